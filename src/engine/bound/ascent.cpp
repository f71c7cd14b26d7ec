#include "engine/bound/ascent.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

namespace echelon {
namespace {

constexpr double kMostNewWeight = 0.13;  // Of a new subgradient in the running mean.
constexpr double kLeastToMostWeight = 0.2;
constexpr double kStepGrowth = 1.7;
constexpr double kStepShrinkage = 0.66;
constexpr int kAveragedChoices = 40;

/// Values move in proportion to a customer's load, since what capacity costs does.
std::vector<double> step_scales(const Distribution& sites) {
  std::vector<double> scales(sites.customers(), 1);
  if (sites.total_load == 0) return scales;
  for (int at = 0; at < sites.customers(); ++at) {
    scales[at] = 1 + sites.load[at] * sites.customers() / sites.total_load;
  }
  return scales;
}

}  // namespace

Ascent ascend(Relaxation& relaxation, std::vector<double> customer_value, const AscentPlan& plan, Effort& effort) {
  const Distribution& sites = relaxation.sites();
  const int customers = sites.customers();
  const std::vector<double> scales = step_scales(sites);
  Ascent best{-kInfinity, customer_value, std::vector<double>(sites.dcs()), {}, {}};
  std::vector<double> unserved(customers);
  std::vector<double> direction(customers);
  std::deque<std::vector<Assignment>> recent;
  double step = plan.step;
  int fruitless = 0;
  for (int iteration = 0; iteration < plan.iterations && !effort.deadline.passed(); ++iteration) {
    const double bound = relaxation.evaluate(customer_value);
    const bool improved = bound > best.bound;
    if (improved) {
      best.bound = bound;
      best.customer_value = customer_value;
    }
    if (best.bound >= plan.cutoff) break;
    std::ranges::fill(unserved, 1);
    for (const Assignment& row : relaxation.shares()) unserved[row.customer] -= row.share;
    double own = 0;
    double mixed = 0;
    double mean = 0;
    for (int at = 0; at < customers; ++at) {
      own += scales[at] * unserved[at] * unserved[at];
      mixed += scales[at] * unserved[at] * direction[at];
      mean += scales[at] * direction[at] * direction[at];
    }
    // The weight that makes the mean shortest, within limits.
    const double most = std::max(kMostNewWeight, 1.0 / (iteration + 1));
    const double shortest = (mean - mixed) / std::max(1e-300, own - 2 * mixed + mean);
    const double weight = iteration == 0 || own == 0 ? 1 : std::clamp(shortest, most * kLeastToMostWeight, most);
    for (int at = 0; at < customers; ++at) direction[at] += weight * (unserved[at] - direction[at]);
    for (double& openness : best.openness) openness *= 1 - weight;
    for (const int dc : relaxation.open()) best.openness[dc] += weight;
    if (plan.average_shares) {
      if (count(recent) == kAveragedChoices) recent.pop_front();
      recent.push_back(relaxation.shares());
    }
    if (own == 0) {
      if (count(relaxation.shares()) == customers) best.whole_plan = main_dcs(customers, relaxation.shares());
      break;
    }
    if (improved) {
      fruitless = 0;
      if (mixed >= 0) step = std::min(2.0, step * kStepGrowth);
    } else if (++fruitless >= plan.patience) {
      fruitless = 0;
      step *= kStepShrinkage;
      if (step < 1e-4) break;
    }
    const double length =
        weight * weight * own + 2 * weight * (1 - weight) * mixed + (1 - weight) * (1 - weight) * mean;
    if (length < 1e-12) break;
    const double size = std::abs(best.bound) > 0 ? std::abs(best.bound) : 1;
    const double gap = std::min(plan.target - best.bound, 0.05 * size);
    const double stride = step * std::max(gap, 1e-7 * size) / length;
    for (int at = 0; at < customers; ++at) {
      customer_value[at] = best.customer_value[at] + stride * scales[at] * direction[at];
    }
    effort.work += Work{6} * customers;
  }
  for (const auto& choice : recent) {
    for (const Assignment& row : choice) best.shares.push_back({row.customer, row.dc, row.share / count(recent)});
  }
  effort.work += relaxation.take_work();
  return best;
}

std::vector<double> first_customer_values(const PricedCosts& costs) {
  const Distribution& sites = costs.sites();
  std::vector<double> values(sites.customers(), kInfinity);
  for (int dc = 0; dc < sites.dcs(); ++dc) {
    if (sites.status[dc] == DcStatus::kClosed) continue;
    const double unit_cost = sites.capacity[dc] > 0 ? sites.fixed_cost[dc] / sites.capacity[dc] : 0;
    for (int at = 0; at < sites.customers(); ++at) {
      values[at] = std::min(values[at], costs[dc][at] + unit_cost * sites.load[at]);
    }
  }
  std::ranges::replace(values, kInfinity, 0.0);
  return values;
}

}  // namespace echelon
