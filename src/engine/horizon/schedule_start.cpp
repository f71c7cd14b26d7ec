// A start need not keep any rule. It is mended stage by stage: first the statuses and counts, and then with more sites
// until every LP is feasible.

#include "engine/horizon/schedule_start.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "engine/horizon/period_value.hpp"
#include "engine/regional/seeding.hpp"
#include "model/periods.hpp"

namespace echelon {
namespace {

/// Where changes are dear the best schedule is near today's sites, and where they are cheap it may be anywhere.
constexpr double kFromExistingChance = 0.5;

/// The nearest facilities that the period's statuses and counts allow, with enough capacity.
std::vector<int> allowed_design(const Problem& problem, const std::vector<int>& open, Random& random) {
  const Distribution& distribution = problem.distribution;
  std::vector<int> sites = sites_among(problem, open);
  std::erase_if(sites, [&](int site) { return distribution.status[site] == DcStatus::kClosed; });
  if (distribution.sites() > 0) {
    std::vector<double> odds(distribution.sites());
    for (double& odd : odds) odd = random.unit();
    sites = allowed_set(distribution, std::move(sites), odds);
  }
  return open_facilities(problem, std::move(sites),
                         with_allowed_gates(problem, with_gates(problem, zero_prices(problem), open), random));
}

}  // namespace

Schedule schedule_of(const Horizon& horizon, const Plan& plan) {
  Schedule schedule;
  for (const Stage& stage : horizon.stages) {
    const int period = stage.periods.front();
    const Problem& problem = horizon.problems[period];
    const Sketch sketch = to_sketch(*horizon.networks[period], problem, plan_in(plan, period));
    const bool names_gates = !sketch.open_gates.empty() || !plan.periods.empty();
    std::vector<int>& open = schedule.emplace_back(sketch.open.value_or(std::vector<int>{}));
    std::ranges::copy(names_gates ? sketch.open_gates : problem.gates(), std::back_inserter(open));
    std::erase_if(open, [&](int facility) { return problem.facilities.status[facility] != DcStatus::kOptional; });
    for (int facility = 0; facility < horizon.facilities(); ++facility) {
      if (problem.facilities.status[facility] == DcStatus::kOpen) open.push_back(facility);
    }
    std::ranges::sort(open);
  }
  return schedule;
}

Schedule fresh_schedule(const Horizon& horizon, const std::vector<const Problem*>& problems, Random& random,
                        Effort& effort) {
  const Problem& problem = *problems[horizon.busiest()];
  std::vector<int> open;
  for (const Asset& asset : horizon.assets) {
    if (asset.changes.existing != kShut && !problem.is_gate(asset.first))
      open.push_back(asset.facility(asset.changes.existing));
  }
  if ((open.empty() || !random.chance(kFromExistingChance)) && problem.distribution.units() > 0)
    open = seed_design(problem, zero_prices(problem), random, effort);
  std::ranges::copy(problem.gates(), std::back_inserter(open));
  return Schedule(horizon.stages.size(), open);
}

Schedule schedule_from_elites(const Horizon& horizon, const std::vector<SharedSolution>& elites, Random& random) {
  const Solution& first = *elites[static_cast<int>(std::pow(random.unit(), 3) * count(elites))];
  const Solution& second = *random.pick(elites);
  const bool mixes = first.open != second.open && random.chance(0.5);
  const double share = mixes ? 0.5 : random.uniform(0.1, 0.3);
  const Problem& any = horizon.problems.front();
  std::vector<bool> is_replaced;
  is_replaced.reserve(horizon.assets.size());
  for (const Asset& asset : horizon.assets)
    is_replaced.push_back((mixes || !any.is_gate(asset.first)) && random.chance(share));
  const auto is_of_second = [&](int opening) {
    const int asset = horizon.asset_of[opening % horizon.facilities()];
    return asset != kNone && is_replaced[asset];
  };
  std::vector<int> open = first.open;
  std::erase_if(open, is_of_second);
  if (mixes) std::ranges::copy_if(second.open, std::back_inserter(open), is_of_second);
  std::ranges::sort(open);
  return horizon.schedule(open);
}

bool keeps_rules(const Horizon& horizon, int stage, const std::vector<int>& open) {
  const std::vector<DcStatus>& status = horizon.status(stage);
  for (int facility = 0; facility < count(status); ++facility) {
    if (status[facility] == (std::ranges::binary_search(open, facility) ? DcStatus::kClosed : DcStatus::kOpen))
      return false;
  }
  return std::ranges::all_of(horizon.stages[stage].periods,
                             [&](int period) { return horizon.problems[period].facilities.quotas.allows(open); });
}

bool mend_schedule(const Horizon& horizon, const std::vector<const Problem*>& problems, Schedule& schedule,
                   std::vector<Duals>& hints, Random& random, Effort& effort) {
  for (int stage = 0; stage < count(schedule); ++stage) {
    std::vector<int>& open = schedule[stage];
    for (const int period : horizon.stages[stage].periods)
      open = allowed_design(horizon.problems[period], open, random);
    if (!keeps_rules(horizon, stage, open)) return false;
    for (const int period : horizon.stages[stage].periods) {
      const Problem& problem = *problems[period];
      if (problem.distribution.units() == 0) continue;
      Design design = design_of(problem, open, hints[period]);
      open_until_feasible(problem, design, effort);
      std::vector<int> wider = open_facilities(problem, design.sites, design.duals.prices);
      if (keeps_rules(horizon, stage, wider)) open = std::move(wider);
      hints[period] = std::move(design.duals);
    }
  }
  return !effort.deadline.passed();
}

}  // namespace echelon
