// Units are assigned only where an LP leaves hope, and a draft gets its exact cost only if the pool could use it.
#include "engine/walk/search.hpp"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>

#include "core/flow/gate_choice.hpp"
#include "engine/assign/limit_search.hpp"

namespace echelon {
namespace {

/// Stages of the unit search.
constexpr int kStagesOnAdopting = 4;

}  // namespace

Search::Search(std::uint64_t seed, const SearchSettings& settings, bool compound_moves)
    : random_(seed),
      settings_(settings),
      compound_moves_(compound_moves),
      arc_tenure_(settings.sizes.arcs, settings.reactive),
      closed_(settings.sizes.closed),
      opened_(settings.sizes.opened) {}

void Search::use(const SearchSettings& settings) {
  settings_ = settings;
  arc_tenure_ = Tenure(settings.sizes.arcs, settings.reactive);
}

void Search::record(MoveKind kind, double cost, bool feasible, SharedSolution solution, const Effort& effort) {
  if (solution) best_cost_ = std::min(best_cost_, solution->cost);
  const TracePoint point{.iteration = ++iteration_,
                         .seconds = effort.deadline.elapsed(),
                         .current_cost = solution ? solution->cost : cost,
                         .best_cost = best_cost_,
                         .tenure_closed = closed_,
                         .tenure_opened = opened_,
                         .tenure_arcs = arc_tenure_.value(),
                         .feasible = static_cast<std::uint8_t>(feasible || solution ? 1 : 0),
                         .move = kind,
                         .pool_event = std::exchange(drawn_, PoolEvent::kNothing)};
  steps_.push_back({point, std::move(solution)});
}

SharedSolution Search::make_exact(const Outlook& outlook, const Draft& draft, Effort& effort) {
  const Prices& hint = outlook.guide.costs->prices();
  const Problem& problem = outlook.guide.costs->problem();
  if (outlook.best_cost == kInfinity && !draft.site_of.empty()) nearest_miss_ = draft.site_of;
  if (draft.cost >= outlook.admission_cost) return nullptr;
  const double best = std::min(outlook.best_cost, best_cost_);
  SharedSolution solution = complete_within_limits(*outlook.guide.costs, draft.site_of, hint, 1, assigner(effort));
  if (best == kInfinity && problem.chooses_gates()) {
    SharedSolution fewer =
        complete_sketch(problem, {.shares = whole_shares(solution ? solution->site_of : draft.site_of)}, hint, effort);
    if (fewer) return fewer;
  }
  // Only the error of the prices stands between this draft and a new best plan, so better prices may find one.
  const bool promised_best = problem.has_upstream() && cheaper(draft.cost, best);
  const bool missed_narrowly = solution && solution->cost >= best && solution->cost - best < best - draft.cost;
  if (!promised_best || (solution && !missed_narrowly)) return solution;
  const SharedSolution repriced =
      assign_at_own_prices(problem, draft.site_of, hint, solution ? 2 : 5, assigner(effort));
  return repriced && (!solution || repriced->cost < solution->cost) ? repriced : solution;
}

double Search::adopt(const Outlook& outlook, const Proposal& proposal, int length, Effort& effort) {
  const Problem& problem = outlook.guide.costs->problem();
  const std::vector<int> sites = sites_among(problem, proposal.open);
  Prices prices = with_hubs(problem, outlook.guide.costs->prices(), sites);
  if (sites != proposal.open) prices = with_gates(problem, std::move(prices), proposal.open);
  if (prices.shut != outlook.guide.costs->prices().shut) {
    const Guide guide = plain_guide(std::make_shared<const PricedCosts>(problem, prices, sites));
    effort.work += guide.costs->work_to_build();
    return adopt({guide, outlook.best_cost, outlook.admission_cost}, proposal, length, effort);
  }
  const PricedCosts& costs = *outlook.guide.costs;
  if (costs.distribution().split) {
    const SplitOptimum split = solve_split(costs, sites, outlook.admission_cost, effort);
    record(MoveKind::kAdopt, split.bound, false, split.solution, effort);
    return kInfinity;  // The LP is exact: there is nothing to try again.
  }
  // The LP has weighed the limits at the prices of this very set, so its rounding lies nearer than a fresh assignment.
  if (!proposal.site_of.empty() && std::ranges::count(proposal.site_of, kNone) == 0) {
    SharedSolution solution = complete_within_limits(costs, proposal.site_of, costs.prices(), length, assigner(effort));
    const double cost = solution ? solution->cost : kInfinity;
    record(MoveKind::kAdopt, cost, false, std::move(solution), effort);
    if (problem.lane_rows > 0 && cost < kInfinity) return cost;
  }
  const AssignGoal goal{outlook.best_cost, proposal.bound, kStagesOnAdopting, length};
  const Draft draft = assign_units(costs, sites, {}, goal, assigner(effort));
  record(MoveKind::kAdopt, draft.cost, draft.cost < kInfinity, make_exact(outlook, draft, effort), effort);
  return draft.cost;
}

}  // namespace echelon
