// Each iteration solves the relaxation, and raises the value of the units that it left unserved and lowers that of
// those served twice. `Climb` chooses the steps.

#include "engine/relax/ascent.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <vector>

#include "engine/relax/climb.hpp"

namespace echelon {
namespace {

/// More give smoother shares to branch on, which lag behind the values.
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

/// Of the costs, for the length of a step.
double size_of(const Climb& climb, double target, const PricedCosts& costs) {
  constexpr double kFirstShare = 0.01;
  double size = climb.magnitude();
  if (size == 0) {
    const double known = std::min(target, costs.dearest_total());
    size = known > 0 && known < kInfinity ? kFirstShare * known : 1;
  }
  // No cost is negative, so a bound below 0 is at least that far from the best.
  return std::max(size, -climb.bound() / (2 * Climb::kFarthestAim));
}

}  // namespace

Ascent ascend(Relaxation& relaxation, std::vector<double> unit_value, const AscentPlan& plan, Effort& effort) {
  const Distribution& distribution = relaxation.distribution();
  const int units = distribution.units();
  const LaneCore* core = relaxation.core();
  const std::vector<double> scales = core != nullptr ? core->step_scale : step_scales(distribution);
  Climb::Terrain terrain{.scales = scales, .values = units, .facilities = distribution.sites()};
  if (core != nullptr) terrain.ceilings = core->most_value;
  Climb climb(terrain, std::move(unit_value),
              {.iterations = plan.iterations, .first_step = plan.step, .patience = plan.patience});
  std::vector<double> unserved(units);
  std::vector<double> openings;
  std::deque<std::vector<Share>> recent;
  for (bool goes_on = true; goes_on && !effort.deadline.passed();) {
    climb.note(relaxation.evaluate(climb.trial(), effort));
    if (climb.bound() >= plan.cutoff) break;
    std::ranges::fill(unserved, 1);
    for (const Share& row : relaxation.shares()) unserved[row.unit] -= row.share;
    openings.assign(distribution.sites(), 0);
    for (int at = 0; at < count(relaxation.open()); ++at) openings[relaxation.open()[at]] = relaxation.weight(at);
    if (plan.average_shares) {
      if (count(recent) == kAveragedChoices) recent.pop_front();
      recent.push_back(relaxation.shares());
    }
    goes_on = climb.step(unserved, openings, size_of(climb, plan.target, relaxation.costs()), plan.target, effort);
    effort.work += work_of::looping(units);
  }
  Ascent ascent{.bound = climb.bound(),
                .unit_value = climb.best(),
                .openness = climb.openness(),
                .shares = {},
                .whole_plan = {},
                .step = climb.step_share()};
  if (climb.is_on_top() && count(relaxation.shares()) == units)
    ascent.whole_plan = main_sites(units, relaxation.shares());
  for (const auto& choice : recent) {
    for (const Share& row : choice) ascent.shares.push_back({row.unit, row.site, row.share / count(recent)});
  }
  return ascent;
}

std::vector<double> first_unit_values(const PricedCosts& costs) {
  const Distribution& distribution = costs.distribution();
  std::vector<double> values(distribution.units(), kInfinity);
  for (int site = 0; site < distribution.sites(); ++site) {
    if (distribution.status[site] == DcStatus::kClosed) continue;
    const double unit_cost = distribution.rent_per_load(site);
    for (int at = 0; at < distribution.units(); ++at) {
      values[at] = std::min(values[at], costs[site][at] + unit_cost * distribution.load[at]);
    }
  }
  std::ranges::replace(values, kInfinity, 0.0);
  return values;
}

}  // namespace echelon
