#include "engine/bound/ascent.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <vector>

namespace echelon {
namespace {

constexpr double kMostNewWeight = 0.13;  // Of a new subgradient in the running mean.
constexpr double kLeastToMostWeight = 0.2;
constexpr double kStepGrowth = 1.7;
constexpr double kStepShrinkage = 0.66;
constexpr double kLeastStep = 1e-3;    // As a share of the first.
constexpr double kFarthestAim = 0.05;  // As a share of the sum of the values.
constexpr double kNearestAim = 1e-8;
constexpr int kAveragedChoices = 40;

/// Values move in proportion to a unit's load, since what capacity costs does.
std::vector<double> step_scales(const Distribution& distribution) {
  std::vector<double> scales(distribution.units(), 1);
  if (distribution.total_load == 0) return scales;
  for (int at = 0; at < distribution.units(); ++at) {
    scales[at] = 1 + distribution.load[at] * distribution.units() / distribution.total_load;
  }
  return scales;
}

double size_of(const std::vector<double>& values, double target, const PricedCosts& costs) {
  constexpr double kFirstShare = 0.01;
  double size = 0;
  for (const double value : values) size += std::abs(value);
  if (size > 0) return size;
  const double known = std::min(target, costs.dearest_total());
  return known > 0 && known < kInfinity ? kFirstShare * known : 1;
}

}  // namespace

double StepSize::blend(int iteration, double own, double mixed, double mean) {
  const double most = std::max(kMostNewWeight, 1.0 / (iteration + 1));
  const double shortest = (mean - mixed) / std::max(kTiny, own - 2 * mixed + mean);
  const double weight = iteration == 0 || own == 0 ? 1 : std::clamp(shortest, most * kLeastToMostWeight, most);
  length_ = weight * weight * own + 2 * weight * (1 - weight) * mixed + (1 - weight) * (1 - weight) * mean;
  return weight;
}

bool StepSize::adapt(bool improved, bool same_direction) {
  if (improved) {
    fruitless_ = 0;
    if (same_direction) step_ = std::min(longest_, step_ * kStepGrowth);
  } else if (++fruitless_ >= patience_) {
    fruitless_ = 0;
    step_ *= kStepShrinkage;
  }
  return step_ >= kLeastStep * first_step_ && length_ > 10 * tolerance::kLastDigits;
}

double StepSize::stride(double size, double gap) const {
  return step_ * std::clamp(gap, kNearestAim * size, kFarthestAim * size) / length_;
}

Ascent ascend(Relaxation& relaxation, std::vector<double> unit_value, const AscentPlan& plan, Effort& effort) {
  const Distribution& distribution = relaxation.distribution();
  const int units = distribution.units();
  const LaneCore* core = relaxation.core();
  const std::vector<double> scales = core != nullptr ? core->step_scale : step_scales(distribution);
  for (int at = 0; core != nullptr && at < units; ++at) unit_value[at] = std::min(unit_value[at], core->most_value[at]);
  Ascent best{.bound = -kInfinity,
              .unit_value = unit_value,
              .openness = std::vector<double>(distribution.sites()),
              .shares = {},
              .whole_plan = {}};
  std::vector<double> unserved(units);
  std::vector<double> direction(units);
  std::deque<std::vector<Share>> recent;
  StepSize steps(plan.step, plan.patience);
  double size = 0;
  for (int iteration = 0; iteration < plan.iterations && !effort.deadline.passed(); ++iteration) {
    const double bound = relaxation.evaluate(unit_value);
    const bool improved = bound > best.bound;
    if (improved) {
      best.bound = bound;
      best.unit_value = unit_value;
      // No cost is negative, so a bound below 0 is at least that far from the best.
      size = std::max(size_of(unit_value, plan.target, relaxation.costs()), -bound / (2 * kFarthestAim));
    }
    if (best.bound >= plan.cutoff) break;
    std::ranges::fill(unserved, 1);
    for (const Share& row : relaxation.shares()) unserved[row.unit] -= row.share;
    double own = 0;
    double mixed = 0;
    double mean = 0;
    for (int at = 0; at < units; ++at) {
      if (core != nullptr && unserved[at] > 0 && unit_value[at] >= core->most_value[at]) unserved[at] = 0;
      own += scales[at] * unserved[at] * unserved[at];
      mixed += scales[at] * unserved[at] * direction[at];
      mean += scales[at] * direction[at] * direction[at];
    }
    const double weight = steps.blend(iteration, own, mixed, mean);
    for (int at = 0; at < units; ++at) direction[at] += weight * (unserved[at] - direction[at]);
    for (double& openness : best.openness) openness *= 1 - weight;
    for (int at = 0; at < count(relaxation.open()); ++at)
      best.openness[relaxation.open()[at]] += weight * relaxation.weight(at);
    if (plan.average_shares) {
      if (count(recent) == kAveragedChoices) recent.pop_front();
      recent.push_back(relaxation.shares());
    }
    if (own == 0) {
      if (count(relaxation.shares()) == units) best.whole_plan = main_sites(units, relaxation.shares());
      break;
    }
    if (!steps.adapt(improved, mixed >= 0)) break;
    const double stride = steps.stride(size, plan.target - best.bound);
    for (int at = 0; at < units; ++at) {
      unit_value[at] = best.unit_value[at] + stride * scales[at] * direction[at];
      if (core != nullptr) unit_value[at] = std::min(unit_value[at], core->most_value[at]);
    }
    effort.work += Work{6} * units;
  }
  for (const auto& choice : recent) {
    for (const Share& row : choice) best.shares.push_back({row.unit, row.site, row.share / count(recent)});
  }
  effort.work += relaxation.take_work();
  best.step = steps.step();
  return best;
}

std::vector<double> first_unit_values(const PricedCosts& costs) {
  const Distribution& distribution = costs.distribution();
  std::vector<double> values(distribution.units(), kInfinity);
  for (int site = 0; site < distribution.sites(); ++site) {
    if (distribution.status[site] == DcStatus::kClosed) continue;
    const double unit_cost =
        distribution.capacity[site] > 0 ? distribution.fixed_cost[site] / distribution.capacity[site] : 0;
    for (int at = 0; at < distribution.units(); ++at) {
      values[at] = std::min(values[at], costs[site][at] + unit_cost * distribution.load[at]);
    }
  }
  std::ranges::replace(values, kInfinity, 0.0);
  return values;
}

}  // namespace echelon
