// A start need not keep any rule. It is mended stage by stage: first the statuses and counts, and then with more sites
// until every LP is feasible.

#include "engine/start/schedule_start.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "engine/assign/packing.hpp"
#include "engine/assign/tied_rounding.hpp"
#include "engine/start/mending.hpp"
#include "engine/start/seeding.hpp"
#include "model/periods.hpp"

namespace echelon {
namespace {

/// Where changes are dear the best schedule is near today's sites, and where they are cheap it may be anywhere.
constexpr double kFromExistingChance = 0.5;
/// More rescue tighter networks, and delay the next start.
constexpr int kMostWidenings = 6;

/// The nearest facilities that the period's statuses and counts allow, with enough capacity.
std::vector<int> allowed_design(const Problem& problem, const std::vector<int>& open, const std::vector<double>& odds,
                                Random& random) {
  const Distribution& distribution = problem.distribution;
  std::vector<int> sites = sites_among(problem, open);
  std::erase_if(sites, [&](int site) { return distribution.status[site] == DcStatus::kClosed; });
  if (distribution.sites() > 0) sites = allowed_set(distribution, std::move(sites), odds);
  return open_facilities(problem, std::move(sites),
                         with_allowed_gates(problem, with_gates(problem, zero_prices(problem), open), random));
}

/// Packing opens a site wherever a unit finds no room. If that gives a plan, the design becomes the plan's.
SharedSolution packed_plan(const Horizon& horizon, int period, Design& design, Effort& effort) {
  const Problem& problem = horizon.problems[period];
  const PricedCosts costs(problem, design.duals.prices);
  const std::vector<Share> shares = pack_units(costs, design.sites, design.duals.site_price, false, effort);
  if (shares.empty()) return nullptr;
  const std::vector<int> sites = sites_in_use(costs.distribution(), shares);
  const std::vector<int> open = open_facilities(problem, sites, costs.prices());
  SharedSolution plan = complete_period(horizon, period, open, shares, costs.prices(), effort);
  if (plan) design.sites = sites;
  return plan;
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

bool keeps_rules(const Horizon& horizon, int stage, const std::vector<int>& open) {
  const std::vector<DcStatus>& status = horizon.status(stage);
  for (int facility = 0; facility < count(status); ++facility) {
    if (status[facility] == (std::ranges::binary_search(open, facility) ? DcStatus::kClosed : DcStatus::kOpen))
      return false;
  }
  return std::ranges::all_of(horizon.stages[stage].periods,
                             [&](int period) { return horizon.problems[period].facilities.quotas.allows(open); });
}

namespace {

/// Undoes changes until each stage keeps its budget: first the closings, and then the openings of the lowest odds.
void cut_to_budget(const Horizon& horizon, Schedule& schedule, const std::vector<double>& odds, Random& random) {
  std::vector<int> before = horizon.existing_states();
  for (int stage = 0; stage < count(schedule); ++stage) {
    std::vector<int> states = horizon.states(schedule[stage]);
    const auto with_state = [&](std::vector<int> open, int asset) {
      std::erase_if(open, [&](int facility) { return horizon.asset_of[facility] == asset; });
      if (before[asset] != kShut) open.push_back(horizon.assets[asset].facility(before[asset]));
      std::ranges::sort(open);
      return open;
    };
    const auto undo = [&](std::initializer_list<int> assets) {
      std::vector<int> open = schedule[stage];
      for (const int asset : assets) open = with_state(std::move(open), asset);
      if (!keeps_rules(horizon, stage, open)) return;
      schedule[stage] = std::move(open);
      for (const int asset : assets) states[asset] = before[asset];
    };
    const auto is_to_undo = [&](int asset) {
      if (states[asset] == before[asset]) return false;
      const Spending& budget = horizon.stages[stage].budget;
      const Spending spent = horizon.spending(before, states);
      const Spending own = horizon.assets[asset].spending(before[asset], states[asset]);
      return (spent.money > budget.money && own.money > 0) || (spent.dcs > budget.dcs && own.dcs > 0);
    };
    std::vector<int> changed = indices(count(states));
    std::erase_if(changed, [&](int asset) { return !is_to_undo(asset); });
    random.shuffle(changed);
    std::ranges::stable_sort(changed, {}, [&](int asset) {
      if (states[asset] == kShut) return -1.0;
      return horizon.assets[asset].is_dc ? odds[horizon.assets[asset].facility(states[asset])] : 2;
    });
    for (const int asset : changed) {
      if (is_to_undo(asset)) undo({asset});
    }
    // Under a tight count, a closing can be undone only with an opening.
    for (const int asset : changed) {
      for (const int other : changed) {
        if (is_to_undo(asset) && other != asset && states[other] != before[other]) undo({asset, other});
      }
    }
    before = std::move(states);
  }
}

}  // namespace

bool mend_schedule(const Horizon& horizon, const std::vector<const Problem*>& problems, Schedule& schedule,
                   std::vector<Duals>& hints, const std::vector<double>& odds, Random& random, Effort& effort) {
  for (int stage = 0; stage < count(schedule); ++stage) {
    for (const int period : horizon.stages[stage].periods)
      schedule[stage] = allowed_design(horizon.problems[period], schedule[stage], odds, random);
    if (!keeps_rules(horizon, stage, schedule[stage])) return false;
  }
  in_parallel(count(schedule), effort, [&](int stage, Effort& own) {
    for (const int period : horizon.stages[stage].periods) {
      const Problem& problem = *problems[period];
      if (problem.distribution.units() == 0) continue;
      // By itself, a period may take what it likes from storage.
      Design design =
          design_of(problem, schedule[stage], problem.has_stores() ? Duals{zero_prices(problem)} : hints[period]);
      open_until_feasible(problem, design, own);
      std::vector<int> wider = open_facilities(problem, design.sites, design.duals.prices);
      if (keeps_rules(horizon, stage, wider)) schedule[stage] = std::move(wider);
      if (!horizon.is_tied()) hints[period] = std::move(design.duals);
    }
  });
  if (horizon.has_budget()) cut_to_budget(horizon, schedule, odds, random);
  return !effort.deadline.passed() && horizon.change_cost(schedule) < kInfinity;
}

namespace {

void widen_until_planned(const Horizon& horizon, const std::vector<const Problem*>& problems, ValuedSchedule valued,
                         std::vector<SharedSolution>& plans, const Assigner& assigner) {
  for (int left = kMostWidenings + count(horizon.stages); left > 0 && !assigner.effort.deadline.passed(); --left) {
    const auto failed = static_cast<int>(std::ranges::find(plans, nullptr) - plans.begin());
    if (failed == horizon.periods()) break;
    const Problem& problem = *problems[failed];
    const int stage = horizon.stage_of[failed];
    Design design = valued.periods[failed].design;
    if (problem.distribution.units() == 0) break;
    const SharedSolution packed = packed_plan(horizon, failed, design, assigner.effort);
    if (!packed && !open_more(problem, design, assigner.effort)) break;
    valued.schedule[stage] = open_facilities(problem, design.sites, design.duals.prices);
    if (!keeps_rules(horizon, stage, valued.schedule[stage])) break;
    for (const int period : horizon.stages[stage].periods) {
      valued.periods[period].design =
          design_of(*problems[period], valued.schedule[stage], valued.periods[period].design.duals);
      plans[period] = nullptr;
    }
    plans[failed] = packed;
    plan_periods(horizon, valued, kInfinity, 2, plans, assigner);
  }
}

SharedSolution plan_tied_schedule(const Ground& ground, ValuedSchedule valued, int length, bool widens,
                                  const Assigner& assigner) {
  const Horizon& horizon = ground.horizon;
  const std::vector<const Problem*> problems = ground.coarse_problems();
  const int busiest = horizon.busiest();
  for (int left = widens ? kMostWidenings : 0;; --left) {
    std::vector<Duals> duals = ground.of_whole(valued.duals());
    for (int period = 0; period < count(duals); ++period) {
      const Horizon& whole = ground.whole();
      duals[period] =
          design_of(whole.problems[period], valued.schedule[whole.stage_of[period]], std::move(duals[period])).duals;
    }
    if (SharedSolution plan = plan_tied(ground.whole(), valued.schedule, duals, length, assigner)) return plan;
    Design design = valued.periods[busiest].design;
    if (left == 0 || assigner.effort.deadline.passed() || !open_more(*problems[busiest], design, assigner.effort))
      return nullptr;
    Schedule wider = valued.schedule;
    for (int stage = 0; stage < count(wider); ++stage) {
      std::vector<int> open = open_facilities(*problems[busiest], design.sites, design.duals.prices);
      if (keeps_rules(horizon, stage, open)) wider[stage] = std::move(open);
    }
    if (wider == valued.schedule || horizon.change_cost(wider) == kInfinity) return nullptr;
    valued = value_schedule(horizon, problems, std::move(wider), valued.duals(), false, assigner.effort);
    if (!valued.is_solved()) return nullptr;
  }
}

}  // namespace

ValuedSchedule value_on_bundles(Schedule schedule, Ground& ground, Effort& effort) {
  ground.coarsen(count(schedule.front()), effort);
  std::vector<Duals> hints;
  hints.reserve(ground.horizon.periods());
  for (const Problem& problem : ground.horizon.problems) hints.push_back({zero_prices(problem)});
  return value_schedule(ground.horizon, ground.coarse_problems(), std::move(schedule), hints, false, effort);
}

SharedSolution plan_schedule(const Ground& ground, ValuedSchedule valued, std::vector<SharedSolution> plans,
                             double cutoff, int length, bool widens, const Assigner& assigner) {
  const Horizon& horizon = ground.whole();
  if (horizon.is_tied()) return plan_tied_schedule(ground, std::move(valued), length, widens, assigner);
  plan_periods(horizon, valued, cutoff, length, plans, assigner);
  if (widens) widen_until_planned(horizon, ground.coarse_problems(), std::move(valued), plans, assigner);
  return join_periods(horizon, std::move(plans));
}

}  // namespace echelon
