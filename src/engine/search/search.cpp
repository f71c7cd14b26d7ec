// A walk over sets of sites is judged by transport LPs. Units are assigned only where the LP leaves hope, and a draft
// gets its exact cost only if the pool could use it. Each of the three steps costs far more than the one before.

#include "engine/search/search.hpp"

#include <algorithm>
#include <memory>

#include "core/flow/gate_choice.hpp"
#include "engine/search/construction.hpp"
#include "engine/search/limit_search.hpp"
#include "engine/search/region.hpp"
#include "engine/search/repair.hpp"

namespace echelon {
namespace {

/// A longer walk climbs out of deeper valleys, and leaves time for fewer starts.
constexpr int kStepsWithoutGain = 20;
/// Stages of the unit search. A walk meets many sets, so each gets fewer than one that a tree has proposed.
constexpr int kStagesOnAWalk = 2;
constexpr int kStagesOnAdopting = 4;
/// More allows larger regions, and fewer of them.
constexpr Work kRegionWork = 30'000'000;

}  // namespace

Search::Search(std::uint64_t seed, const SearchSettings& settings, bool compound_moves)
    : random_(seed),
      settings_(settings),
      compound_moves_(compound_moves),
      arc_tenure_(settings.sizes.arcs, settings.reactive) {}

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
                         .tenure_closed = walk_ ? walk_->closed_tenure() : settings_.sizes.closed,
                         .tenure_opened = walk_ ? walk_->opened_tenure() : settings_.sizes.opened,
                         .tenure_arcs = arc_tenure_.value(),
                         .feasible = static_cast<std::uint8_t>(feasible || solution ? 1 : 0),
                         .move = kind};
  steps_.push_back({point, std::move(solution)});
}

SharedSolution Search::make_exact(const Outlook& outlook, const Draft& draft, const Prices& hint, Effort& effort) {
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

void Search::construct_quickly(const Outlook& outlook, Effort& effort) {
  const PricedCosts& costs = *outlook.guide.costs;
  std::vector<int> site_of = assign_greedily(costs, order_sites(outlook.guide, DcOrder::kUcrF, random_));
  std::vector<Share> placed = whole_shares(site_of);
  std::erase_if(placed, [](const Share& row) { return row.site == kNone; });
  const bool fits = repair_loads(costs, sites_in_use(costs.distribution(), placed), site_of, effort.deadline);
  effort.work += work_of::looping(costs.distribution().lanes());
  record(MoveKind::kConstruct, kInfinity, false,
         fits ? complete_solution(costs.problem(), site_of, costs.prices(), effort) : nullptr, effort);
}

void Search::begin_walk(const Outlook& outlook, const std::vector<int>& sites, std::vector<int> site_of, MoveKind kind,
                        Effort& effort) {
  const Guide& guide = outlook.guide;
  const Distribution& distribution = guide.costs->distribution();
  const std::vector<int> order = order_sites(guide, settings_.dc_order, random_);
  effort.work += work_of::looping(distribution.lanes());
  SiteSearch& walk = walk_.emplace(guide, complete_sites(*guide.costs, sites, order), settings_, compound_moves_);
  site_of_ = std::move(site_of);
  lp_site_of_.clear();
  walk_value_ = walk_cost_ = least_lp_gap_ = kInfinity;
  SiteSearch::Workspace space;
  if (walk.settle(guide, space, effort)) visit(outlook, walk, space.open, kind, effort);
}

void Search::walk(const Outlook& outlook, Work budget, Effort& effort) {
  if (!walk_) return;
  SiteSearch& walk = *walk_;
  const Work end = effort.work + budget;
  SiteSearch::Workspace space;
  if (!walk.settle(outlook.guide, space, effort)) return;
  while (effort.work < end && !effort.deadline.passed()) {
    const std::optional<SiteMove> move = walk.step(outlook.guide, space, random_, effort);
    if (move) visit(outlook, walk, space.open, move->kind(), effort);
    if (move && walk.steps_since_best() <= kStepsWithoutGain) continue;
    walk_.reset();
    return;
  }
}

/// Assigns units to the walk's current sites, if their LP leaves hope of a plan worth having.
void Search::visit(const Outlook& outlook, const SiteSearch& walk, const OpenSites& open, MoveKind kind,
                   Effort& effort) {
  const PricedCosts& costs = *outlook.guide.costs;
  const Transport& transport = walk.transport();
  const double best = std::min(outlook.best_cost, best_cost_);
  walk_value_ = std::min(walk_value_, walk.value());
  const double to_beat = std::min(walk_cost_, outlook.admission_cost);
  const double hope = transport.value + (least_lp_gap_ < kInfinity ? least_lp_gap_ / 2 : 0);
  const bool is_worth_assigning = transport.feasible && !walk.is_revisit() && hope < std::max(best, to_beat);
  if (!is_worth_assigning) {
    if (best == kInfinity && nearest_miss_.empty())
      nearest_miss_ = open.to_sites(main_sites(open.units(), transport.shares));
    record(kind, walk.value(), false, nullptr, effort);
    return;
  }
  if (costs.distribution().split) {
    SharedSolution solution = solve_split(costs, walk.sites(), std::max(best, to_beat), effort).solution;
    if (solution) walk_cost_ = std::min(walk_cost_, solution->cost);
    record(kind, walk.value(), false, std::move(solution), effort);
    return;
  }
  // Units stay where they are unless the move has changed their place in the LP.
  std::vector<int> lp_site_of = open.to_sites(main_sites(open.units(), transport.shares));
  for (int unit = 0; unit < count(lp_site_of_); ++unit) {
    if (lp_site_of[unit] != lp_site_of_[unit]) site_of_[unit] = kNone;
  }
  const int stages = best == kInfinity || hope < best ? kStagesOnAWalk : 1;
  const Draft draft = assign_units(open, transport, site_of_, {.to_beat = best, .stages = stages}, assigner(effort));
  site_of_ = draft.site_of;
  lp_site_of_ = std::move(lp_site_of);
  least_lp_gap_ = std::min(least_lp_gap_, draft.cost - transport.value);
  SharedSolution solution;
  if (draft.cost < std::max(best, to_beat) || best == kInfinity)
    solution = make_exact(outlook, draft, costs.prices(), effort);
  if (solution) walk_cost_ = std::min(walk_cost_, draft.cost);
  record(kind, draft.cost < kInfinity ? draft.cost : walk.value(), draft.cost < kInfinity, std::move(solution), effort);
}

double Search::adopt(const Outlook& outlook, const Proposal& proposal, int length, Effort& effort) {
  const Problem& problem = outlook.guide.costs->problem();
  Prices prices = with_hubs(problem, outlook.guide.costs->prices(), proposal.open);
  if (!proposal.gates.empty()) prices = with_gates(problem, std::move(prices), proposal.gates);
  if (prices.shut != outlook.guide.costs->prices().shut) {
    const Guide guide = plain_guide(std::make_shared<const PricedCosts>(problem, prices, proposal.open));
    effort.work += guide.costs->work_to_build();
    return adopt({guide, outlook.best_cost, outlook.admission_cost}, proposal, length, effort);
  }
  const PricedCosts& costs = *outlook.guide.costs;
  if (costs.distribution().split) {
    const SplitOptimum split = solve_split(costs, proposal.open, outlook.admission_cost, effort);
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
  const Draft draft = assign_units(costs, proposal.open, {}, goal, assigner(effort));
  record(MoveKind::kAdopt, draft.cost, draft.cost < kInfinity, make_exact(outlook, draft, costs.prices(), effort),
         effort);
  return draft.cost;
}

void Search::improve_region(const Outlook& outlook, const Solution& elite, Effort& effort) {
  const int size = static_cast<int>(region_size_ * random_.uniform(0.6, 1.3));
  const RegionResult result = solve_region(outlook.guide, elite, std::max(2, size), kRegionWork, assigner(effort));
  // Settle on the size at which about half of the regions are solved to the end.
  region_size_ = std::clamp(region_size_ * (result.exhausted ? 1.1 : 0.9), 3.0, std::max(3.0, 0.8 * count(elite.open)));
  SharedSolution solution;
  if (!result.site_of.empty())
    solution = complete_solution(outlook.guide.costs->problem(), result.site_of, elite.prices, effort);
  record(MoveKind::kRegion, elite.cost, true, std::move(solution), effort);
}

}  // namespace echelon
