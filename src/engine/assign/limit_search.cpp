// Rows on lanes, such as a service level, tie units at different sites together, which the unit search cannot see. Here
// every limit is a penalty, whose weight rises while it is broken and falls while all hold.

#include "engine/assign/limit_search.hpp"

#include <algorithm>
#include <optional>

#include "core/flow/shedding.hpp"
#include "engine/assign/limit_state.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// For each unit of `length`. More find cheaper plans within the limits, and leave less time for other designs.
constexpr int kLimitIterations = 150;
/// Faster changes of a weight reach feasible ground sooner, and overshoot it more.
constexpr double kLimitWeightRise = 1.3;
constexpr double kLimitWeightFall = 0.9;
/// Against the usual weight, as are the next three. Beyond these, a weight would take too many steps to come back.
constexpr double kLightestLimit = 0.01;
constexpr double kHeaviestLimit = 1e9;
/// A heavier start mends in fewer visits, with dearer moves.
constexpr double kFirstMendingWeight = 5;
/// A row that cannot be mended must not grow to infinity.
constexpr double kHeaviestMending = 1e100;
/// More work saves more designs that are nearly full, and wastes more on those that have no plan.
constexpr Work kMendingWorkPerSite = 3'000'000;
/// After this much, what is still over has no room nearby, and goes wherever there is some.
constexpr Work kNearMendingWorkPerSite = 300'000;

/// True if no row is broken.
bool adapt_weights(LimitState& state) {
  const bool feasible = std::ranges::none_of(state.rows(), &LimitState::Row::is_broken);
  for (int at = 0; at < count(state.rows()); ++at) {
    double weight = state.rows()[at].extra_weight;
    if (feasible) weight = std::max(kLightestLimit * state.usual_weight(), weight * kLimitWeightFall);
    if (state.rows()[at].violation() > 0)
      weight = std::min(kHeaviestLimit * state.usual_weight(), weight * kLimitWeightRise);
    state.set_weight(at, weight);
  }
  return feasible;
}

/// The cheapest assignment on the way that keeps every limit, or nothing.
std::vector<int> search_within_limits(LimitState& state, int iterations, double tolerated, const Deadline& deadline) {
  const double good_enough = tolerated > 0 ? state.cost() + tolerated : -kInfinity;
  std::vector<int> best;
  double best_cost = kInfinity;
  state.begin_iteration();
  for (int done = 0; done < iterations && !deadline.passed(); ++done) {
    const bool feasible = adapt_weights(state);
    if (feasible && state.cost() < best_cost) {
      best_cost = state.cost();
      best = state.site_of();
      if (best_cost < good_enough && done >= iterations / 10) break;
    }
    state.make(state.best_move(state.movable_lanes(), kInfinity));
    state.begin_iteration();
  }
  return best;
}

/// Visits the broken rows in turn, and makes a move only if it gains. A row weighs more with each visit, until its
/// excess moves on to a neighbour.
std::vector<int> mend_limits(LimitState& state, const Effort& effort) {
  const std::vector<LimitState::Row>& rows = state.rows();
  for (int row = 0; row < count(rows); ++row) state.set_weight(row, kFirstMendingWeight * state.usual_weight());
  const Work end = effort.work + kMendingWorkPerSite * state.slots();
  const Work near_end = effort.work + kNearMendingWorkPerSite * state.slots();
  int sound_in_a_row = 0;
  for (int row = 0; sound_in_a_row < count(rows); row = (row + 1) % count(rows)) {
    if (!rows[row].is_broken()) {
      ++sound_in_a_row;
      continue;
    }
    sound_in_a_row = 0;
    state.begin_iteration();
    if (effort.work > end || effort.deadline.passed()) return {};
    const bool may_go_far = effort.work > near_end && row < state.slots();
    if (may_go_far && state.send_away(row)) continue;
    state.make(state.best_move(state.lanes_that_mend(row), 0));
    if (rows[row].is_broken())
      state.set_weight(row,
                       std::min(kHeaviestMending * state.usual_weight(), rows[row].extra_weight * kLimitWeightRise));
  }
  return state.site_of();
}

}  // namespace

std::vector<int> meet_limits(const PricedCosts& costs, const std::vector<double>& site_price,
                             const std::vector<int>& site_of, int length, const Assigner& assigner, double tolerated) {
  LimitState state(costs, site_price, site_of, assigner);
  const bool is_searched = state.slots() <= kMostSitesSearchedWhole;
  std::vector<int> best;
  if (is_searched) best = search_within_limits(state, length * kLimitIterations, tolerated, assigner.effort.deadline);
  // A small network gets many more tries, but a large one would lose a design that took long to find. Where units may
  // go unserved, mending is quick.
  const Problem& problem = costs.problem();
  const bool is_worth_mending =
      assigner.insists || !is_searched || !problem.is_dense() || problem.upstream.unsupplied_site != kNone;
  if (best.empty() && is_worth_mending) best = mend_limits(state, assigner.effort);
  ECHELON_ASSERT(keeps_capacities(problem.distribution, whole_shares(best)));
  return best;
}

SharedSolution complete_within_limits(const PricedCosts& costs, const std::vector<int>& site_of, const Prices& hint,
                                      int length, const Assigner& assigner) {
  const Problem& problem = costs.problem();
  Effort& effort = assigner.effort;
  if (!problem.is_priced()) return complete_solution(problem, site_of, hint, effort);
  const std::vector<int> open = priced_sites_in_use(costs, site_of);
  const auto is_local = [](const std::optional<LocalSupply>& supply) { return supply.has_value(); };
  if (problem.lane_rows == 0 && std::ranges::none_of(LocalSupply::of(costs, open), is_local))
    return complete_or_shed(problem, site_of, hint, effort).plan;
  std::vector<double> site_price(costs.distribution().sites());
  // Without a table the sites' prices are too dear to find, and the search raises its own.
  if (costs.has_rows()) {
    const Transport transport = solve_transport(costs, open, {}, {}, effort);
    if (!transport.feasible) return nullptr;
    for (int slot = 0; slot < count(open); ++slot) site_price[open[slot]] = transport.price[slot];
  }
  const std::vector<int> within = meet_limits(costs, site_price, site_of, length, assigner);
  return within.empty() ? nullptr : complete_or_shed(problem, within, hint, effort).plan;
}

}  // namespace echelon
