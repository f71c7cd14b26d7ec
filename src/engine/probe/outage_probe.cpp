#include "engine/probe/outage_probe.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/flow/schedule_lp.hpp"
#include "core/problem/translate.hpp"
#include "core/problem/translate_charges.hpp"
#include "core/supply/coarse.hpp"
#include "engine/assign/rounding.hpp"
#include "engine/assign/tied_rounding.hpp"
#include "engine/start/schedule_start.hpp"

namespace echelon {

OutageProbe::OutageProbe(const Network& fined, double fine, const Deadline& deadline)
    : fine_(fine), deadline_(deadline), problem_(make_problem(fined, {}, deadline)), design_(widest_design(problem_)) {
  if (problem_.distribution.units() == 0) return;
  Effort effort{deadline};
  // Prices must rise from nothing to the fine, which takes far fewer steps on bundles.
  if (const Coarse coarse(problem_, count(design_.sites), effort); !coarse.is_the_problem())
    design_ = value_period(coarse.problem(), design_, kInfinity, effort).design;
  PeriodValue lp = value_period(problem_, design_, kInfinity, effort);
  deadline.throw_if_passed();
  if (!lp.feasible) return;
  settle_tangents(problem_, lp, effort);
  design_ = std::move(lp.design);
  unserved_if_split_ = delivered_loads(problem_.distribution, lp.shares)[problem_.upstream.unsupplied_site];
}

std::optional<Plan> OutageProbe::plan(std::uint64_t seed) const {
  if (!unserved_if_split_) return std::nullopt;
  const SharedSolution found = plan_period(problem_, design_, true, kInfinity, 1, LoneAssigner(seed, deadline_).get());
  return found ? std::optional(to_plan(problem_, *found)) : std::nullopt;
}

double OutageProbe::bound(const Network& unfined, double most_unserved) const try {
  if (!unserved_if_split_) return -kInfinity;
  Problem problem = make_problem(unfined, {}, deadline_);
  const int unmet = problem.upstream.unsupplied_site;
  problem.distribution.capacity[unmet] = most_unserved + tolerance::kSliver * problem.distribution.total_load;
  // With the fine as the price of that limit, the LP starts at the solution that it had.
  Duals hint = design_.duals;
  hint.site_price[unmet] = fine_;
  hint.prices.stock = chord_slopes(problem);
  Effort effort{deadline_};
  return DesignLp(problem, design_.sites, std::move(hint), effort).solve().bound;
} catch (const OutOfTime&) {
  return -kInfinity;
}

OutageOverTime probe_outage_over_time(const Verifier& fined, const Plan& before, int period, std::uint64_t seed,
                                      const Deadline& deadline) {
  const Horizon horizon = make_horizon(fined, {}, deadline);
  Effort effort{deadline};
  Ground ground{horizon};
  const ValuedSchedule valued = value_on_bundles(schedule_of(horizon, before), ground, effort);
  deadline.throw_if_passed();
  if (!valued.is_feasible()) return {};

  OutageOverTime found;
  const std::vector<Duals> duals = valued.duals();
  Outline outline{valued.schedule, {}, prices_of(duals)};
  for (int at = 0; at < horizon.periods(); ++at) {
    const Problem& coarse = ground.coarse[at]->problem();
    if (coarse.upstream.unsupplied_site != kNone)
      found.unserved_if_split +=
          delivered_loads(coarse.distribution, valued.periods[at].shares)[coarse.upstream.unsupplied_site];
    const Network& network = *horizon.networks[at];
    const std::vector<int> held = holds_of(network, horizon.problems[at], before.periods[at]);
    outline.hints[at].held = at == period ? with_any_trucks(held) : held;
    outline.shares.push_back(at == period ? std::vector<Share>{}
                                          : to_sketch(network, horizon.problems[at], before.periods[at]).shares);
  }
  LoneAssigner assigner(seed, deadline);
  SharedSolution plan = replan_periods(horizon, std::move(outline), {period}, duals, 1, assigner.get());
  if (!plan) plan = plan_tied(horizon, valued.schedule, duals, 1, assigner.get());
  if (plan) found.plan = to_plan(horizon, *plan);
  return found;
}

}  // namespace echelon
