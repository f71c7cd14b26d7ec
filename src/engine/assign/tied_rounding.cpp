#include "engine/assign/tied_rounding.hpp"

#include <algorithm>

#include "core/flow/schedule_lp.hpp"
#include "engine/assign/rounding.hpp"

// Where only storage ties the periods, each is rounded by itself at the prices of all, and one LP then finds the flows.
// If that fails, or assignments are fixed, the joined problem is rounded as one.
namespace echelon {
namespace {

SharedSolution round_joined(const JoinedDesign& some, int length, const Assigner& assigner) {
  const Design design = design_of(some.problem(), indices(some.problem().facilities.size()), some.hint);
  return plan_period(some.problem(), design, true, kInfinity, length, assigner);
}

}  // namespace

SharedSolution replan_periods(const Horizon& horizon, Outline outline, const std::vector<int>& periods,
                              const std::vector<Duals>& duals, int length, const Assigner& assigner) {
  const std::uint64_t seed = assigner.random.bits();
  in_parallel(count(periods), assigner.effort, [&](int at, Effort& own) {
    const JoinedDesign one(horizon, problems_of(horizon), outline.schedule, duals, Joined::Content::kDeliveries,
                           {periods[at]}, own);
    Tenure tenure = assigner.tenure;
    Random random(combine(seed, periods[at]));
    if (const SharedSolution plan = round_joined(one, length, {assigner.order, tenure, random, own}))
      one.joined.part(shares_of(*plan), outline.shares);
  });
  return complete_horizon(horizon, std::move(outline), assigner.effort);
}

SharedSolution plan_tied(const Horizon& horizon, const Schedule& schedule, const std::vector<Duals>& duals, int length,
                         const Assigner& assigner) {
  if (!horizon.fixes_assignments) {
    Outline blank{schedule, std::vector<std::vector<Share>>(duals.size()), prices_of(duals)};
    if (SharedSolution plan =
            replan_periods(horizon, std::move(blank), indices(horizon.periods()), duals, length, assigner))
      return plan;
  }
  if (assigner.effort.deadline.passed()) return nullptr;
  const JoinedDesign all(horizon, problems_of(horizon), schedule, duals, Joined::Content::kAll,
                         indices(horizon.periods()), assigner.effort);
  const SharedSolution plan = round_joined(all, length, assigner);
  if (!plan) return nullptr;
  std::vector<Duals> own = duals;
  all.joined.part(Duals{plan->prices}, own);
  Outline outline{schedule, std::vector<std::vector<Share>>(duals.size()), prices_of(own)};
  all.joined.part(shares_of(*plan), outline.shares);
  const std::vector<Joined::Flows> flows = all.joined.parted(plan->flows);
  for (int period = 0; period < horizon.periods(); ++period)
    outline.hints[period].held = holds_for(horizon.problems[period].upstream, flows[period].flows);
  return complete_horizon(horizon, std::move(outline), assigner.effort);
}

}  // namespace echelon
