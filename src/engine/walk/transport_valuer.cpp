// A step screens all moves by the present prices, and solves the transport LP of the best few. Each LP starts from the
// last prices and stops once it cannot beat the best move so far, so most end early.
#include "engine/walk/transport_valuer.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/flow/exact.hpp"
#include "core/supply/lane_finder.hpp"
#include "engine/start/construction.hpp"

namespace echelon {
namespace {

/// Closed sites that a step screens, beyond one for each open site. More miss fewer moves, and slow the step.
constexpr int kExtraEntrants = 30;
/// As a share of the usual rent. More spreads the walk wider, and overrules more good moves.
constexpr double kChargePerMove = 0.01;
/// Of simple moves, and of compound ones. More find better moves, and take more LPs.
constexpr int kMovesTried = 6;
/// Stages of the unit search. A walk meets many sets, so each gets fewer than one that a tree has proposed.
constexpr int kStagesOnAWalk = 2;

/// The least that the unit takes of the term's row at any of the sites.
double least_taken(const Problem& problem, const std::vector<int>& sites, int unit, Term term) {
  for (int at = 0; at < count(sites) && term.amount > 0; ++at) {
    const std::span<const Term> terms = problem.terms(sites[at], unit);
    const auto own = std::ranges::find(terms, term.row, &Term::row);
    if (own != terms.end() || problem.lane_cost(sites[at], unit) < kInfinity)
      term.amount = own == terms.end() ? 0 : std::min(term.amount, own->amount);
  }
  return term.amount;
}

/// The LP pays for a row that all sites share at one price for all sets. This is what a set is likely to cost beyond
/// that: it needs a higher price where it breaks the row, gains less than the price where it has room, and may be
/// unable to keep it at all.
double shared_rows_surcharge(const PricedCosts& costs, const std::vector<int>& sites, const Transport& transport,
                             double penalty) {
  constexpr double kPriceError = 0.5;
  const Problem& problem = costs.problem();
  std::vector<double> used(problem.lane_rows);
  std::vector<double> unavoidable(problem.lane_rows);
  for (const Share& share : transport.shares) {
    for (const Term& term : problem.terms(sites[share.site], share.unit)) {
      if (!problem.rows[term.row].gates.empty() || problem.rows[term.row].on_arcs) continue;
      used[term.row] += share.share * term.amount;
      unavoidable[term.row] += share.share * least_taken(problem, sites, share.unit, term);
    }
  }
  double surcharge = 0;
  for (int at = 0; at < problem.lane_rows; ++at) {
    const LimitRow& row = problem.rows[at];
    if (!row.gates.empty() || row.on_arcs) continue;
    surcharge += kPriceError * costs.prices().row[at] * std::abs(used[at] - row.most) +
                 penalty * problem.distribution.total_load / row.reach * std::max(0.0, unavoidable[at] - row.most);
  }
  return surcharge;
}

}  // namespace

std::optional<int> TransportValuer::begin(const Start& start, Turn& turn) {
  const Guide& guide = turn.outlook.guide;
  const Distribution& distribution = guide.costs->distribution();
  *this = {};
  costs_ = guide.costs;
  site_of_ = start.site_of;
  const double scale = costs_->dearest_total() > 0 ? costs_->dearest_total() : 1;
  penalty_ = distribution.total_load > 0 ? 3 * scale / distribution.total_load : scale;
  usual_rent_ = sum(distribution.fixed_cost) / distribution.sites();
  const std::vector<int> sites =
      complete_sites(*costs_, start.open,
                     order_sites(guide, indices(distribution.sites()), turn.host.settings().dc_order,
                                 turn.host.random(), turn.effort));
  turn.effort.work += work_of::looping(distribution.lanes());
  move_to(sites, solve(sites, kInfinity, turn.effort));
  return transport_.complete ? std::optional(distribution.sites()) : std::nullopt;
}

/// From the present prices, and their mean at a new site.
Transport TransportValuer::solve(const std::vector<int>& sites, double cutoff, Effort& effort) {
  std::vector<double> start(sites.size(), transport_.price.empty() ? 0 : sum(transport_.price) / open_.slots());
  for (int at = 0; at < count(sites) && !transport_.price.empty(); ++at) {
    const auto slot = std::ranges::lower_bound(open_.sites, sites[at]) - open_.sites.begin();
    if (slot < open_.slots() && open_.sites[slot] == sites[at]) start[at] = transport_.price[slot];
  }
  return solve_transport(*costs_, sites, std::move(start), {cutoff, penalty_}, effort);
}

double TransportValuer::value_of(const std::vector<int>& sites, const Transport& transport) const {
  if (!transport.complete) return transport.value;
  return transport.value + (transport.feasible ? 0 : usual_rent_) +
         (costs_->problem().lane_rows > 0 ? shared_rows_surcharge(*costs_, sites, transport, penalty_) : 0);
}

void TransportValuer::move_to(const std::vector<int>& sites, Transport transport) {
  open_.assign(*costs_, sites);
  transport_ = std::move(transport);
  value_ = value_of(sites, transport_);
}

/// It sees all closed sites where there are few. Else those that the relaxation likes, and a few others.
SiteScreen TransportValuer::screen(Turn& turn) const {
  const Guide& guide = turn.outlook.guide;
  std::vector<int> closed = usable_sites(costs_->distribution());
  std::erase_if(closed, [&](int site) { return std::ranges::binary_search(open_.sites, site); });
  if (const int most = kExtraEntrants + open_.slots(); count(closed) > most && transport_.feasible) {
    turn.host.random().shuffle(closed);
    std::stable_sort(closed.begin() + most / 5, closed.end(),
                     [&](int a, int b) { return guide.reduced_cost(a) < guide.reduced_cost(b); });
    closed.resize(most);
  }
  return {guide, open_, transport_, penalty_, std::move(closed), turn.effort};
}

std::vector<std::vector<int>> TransportValuer::neighbours(int most, Turn& turn) const {
  const SiteScreen estimates = screen(turn);
  const std::vector<double> unbiased(costs_->distribution().sites());
  std::vector<std::vector<int>> sets;
  for (const SiteMove& move : estimates.best_moves(most / 2, unbiased, true, turn.effort))
    sets.push_back(move.applied_to(open_.sites));
  return sets;
}

/// The best allowed moves, and after them the best tabu ones, which may aspire.
std::vector<SiteMove> TransportValuer::shortlist(const SiteTabu& tabu, Turn& turn) const {
  const SiteScreen estimates = screen(turn);
  const std::vector<double> charges = tabu.charges(kChargePerMove * usual_rent_, turn.host.random());
  std::vector<SiteMove> moves =
      estimates.best_moves(kMovesTried, tabu.barring(charges), turn.host.has_compound_moves(), turn.effort);
  std::ranges::copy_if(estimates.best_moves(2, charges, false, turn.effort), std::back_inserter(moves),
                       [&](const SiteMove& move) { return tabu.is_tabu(move); });
  return moves;
}

std::optional<SiteMove> TransportValuer::step(SiteTabu& tabu, Turn& turn) {
  if (turn.outlook.guide.costs != costs_) return std::nullopt;
  const std::vector<SiteMove> moves = shortlist(tabu, turn);
  const bool all_tabu = std::ranges::all_of(moves, [&](const SiteMove& move) { return tabu.is_tabu(move); });
  std::optional<SiteMove> chosen;
  Transport chosen_transport;
  double chosen_value = kInfinity;
  for (const SiteMove& move : moves) {
    const double cutoff = tabu.is_tabu(move) && !all_tabu ? std::min(chosen_value, tabu.to_aspire()) : chosen_value;
    const std::vector<int> sites = move.applied_to(open_.sites);
    double& known = known_bounds_.try_emplace(hash_of(sites), -kInfinity).first->second;
    if (known >= cutoff || turn.effort.deadline.passed()) continue;
    Transport transport = solve(sites, cutoff, turn.effort);
    known = value_of(sites, transport);
    if (!transport.complete || known >= cutoff) continue;
    chosen = move;
    chosen_value = known;
    chosen_transport = std::move(transport);
  }
  if (chosen) move_to(chosen->applied_to(open_.sites), std::move(chosen_transport));
  return chosen;
}

/// Assigns units to the sites, if their LP leaves hope of a plan worth having.
void TransportValuer::arrive(const SiteTabu& tabu, MoveKind kind, Turn& turn) {
  const Outlook& outlook = turn.outlook;
  Search& host = turn.host;
  Effort& effort = turn.effort;
  const double best = std::min(outlook.best_cost, host.best_cost());
  const double to_beat = std::min(walk_cost_, outlook.admission_cost);
  const double hope = transport_.value + (least_lp_gap_ < kInfinity ? least_lp_gap_ / 2 : 0);
  const bool is_worth_assigning = transport_.feasible && !tabu.is_revisit() && hope < std::max(best, to_beat);
  if (!is_worth_assigning) {
    if (best == kInfinity && host.nearest_miss().empty())
      host.nearest_miss() = open_.to_sites(main_sites(open_.units(), transport_.shares));
    host.record(kind, value_, false, nullptr, effort);
    return;
  }
  if (costs_->distribution().split) {
    SharedSolution solution = solve_split(*costs_, open_.sites, std::max(best, to_beat), effort).solution;
    if (solution) walk_cost_ = std::min(walk_cost_, solution->cost);
    host.record(kind, value_, false, std::move(solution), effort);
    return;
  }
  // Units stay where they are unless the move has changed their place in the LP.
  std::vector<int> lp_site_of = open_.to_sites(main_sites(open_.units(), transport_.shares));
  for (int unit = 0; unit < count(lp_site_of_); ++unit) {
    if (lp_site_of[unit] != lp_site_of_[unit]) site_of_[unit] = kNone;
  }
  const int stages = best == kInfinity || hope < best ? kStagesOnAWalk : 1;
  const Draft draft =
      assign_units(open_, transport_, site_of_, {.to_beat = best, .stages = stages}, host.assigner(effort));
  site_of_ = draft.site_of;
  lp_site_of_ = std::move(lp_site_of);
  least_lp_gap_ = std::min(least_lp_gap_, draft.cost - transport_.value);
  SharedSolution solution;
  if (draft.cost < std::max(best, to_beat) || best == kInfinity) solution = host.make_exact(outlook, draft, effort);
  if (solution) walk_cost_ = std::min(walk_cost_, draft.cost);
  host.record(kind, draft.cost < kInfinity ? draft.cost : value_, draft.cost < kInfinity, std::move(solution), effort);
}

}  // namespace echelon
