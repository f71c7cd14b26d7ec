// A step screens all moves by the present prices, and solves the transport LP of the best few. Each LP starts from the
// last prices and stops once it cannot beat the best move so far, so most end early.

#include "engine/search/site_search.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace echelon {
namespace {

/// Closed sites that a step screens, beyond one for each open site. More miss fewer moves, and slow the step.
constexpr int kExtraEntrants = 30;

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

SiteSearch::SiteSearch(const Guide& guide, std::vector<int> sites, const SearchSettings& settings, bool compound_moves)
    : sites_(std::move(sites)),
      price_(guide.net_cost.size(), std::nan("")),
      tabu_(count(price_), settings, compound_moves) {}

bool SiteSearch::settle(const Guide& guide, Workspace& space, Effort& effort) {
  if (priced_at_.lock() == guide.costs && transport_.complete) {
    space.open.assign(*guide.costs, sites_);
    return true;
  }
  priced_at_ = guide.costs;
  known_bounds_.clear();
  best_value_ = kInfinity;
  const Distribution& distribution = guide.costs->distribution();
  const double scale = guide.costs->dearest_total() > 0 ? guide.costs->dearest_total() : 1;
  penalty_ = distribution.total_load > 0 ? 3 * scale / distribution.total_load : scale;
  infeasibility_charge_ = sum(distribution.fixed_cost) / distribution.sites();
  arrive(*guide.costs, sites_, solve(guide, sites_, kInfinity, space, effort));
  return transport_.complete;
}

Transport SiteSearch::solve(const Guide& guide, const std::vector<int>& sites, double cutoff, Workspace& space,
                            Effort& effort) const {
  space.open.assign(*guide.costs, sites);
  double usual = 0;
  for (int slot = 0; slot < count(sites_) && !transport_.price.empty(); ++slot)
    usual += transport_.price[slot] / count(sites_);
  std::vector<double> start;
  start.reserve(sites.size());
  for (const int site : sites) start.push_back(std::isnan(price_[site]) ? usual : price_[site]);
  Transport transport = space.solver.solve(space.open, std::move(start), {cutoff, penalty_}, effort.deadline);
  effort.work += transport.work;
  return transport;
}

double SiteSearch::value_of(const PricedCosts& costs, const std::vector<int>& sites, const Transport& transport) const {
  if (!transport.complete) return transport.value;
  return transport.value + (transport.feasible ? 0 : infeasibility_charge_) +
         (costs.problem().lane_rows > 0 ? shared_rows_surcharge(costs, sites, transport, penalty_) : 0);
}

void SiteSearch::arrive(const PricedCosts& costs, std::vector<int> sites, Transport transport) {
  sites_ = std::move(sites);
  transport_ = std::move(transport);
  value_ = value_of(costs, sites_, transport_);
  std::ranges::fill(price_, std::nan(""));
  for (int slot = 0; slot < count(sites_) && !transport_.price.empty(); ++slot)
    price_[sites_[slot]] = transport_.price[slot];
  tabu_.visit(sites_);
  if (!cheaper(value_, best_value_)) return;
  best_value_ = value_;
  best_iteration_ = tabu_.iteration();
}

/// All closed sites where there are few. Else those that the relaxation likes, and a few others.
std::vector<int> SiteSearch::choose_entrants(const Guide& guide, Random& random) const {
  const Distribution& distribution = guide.costs->distribution();
  std::vector<int> closed = indices(distribution.sites());
  std::erase_if(closed, [&](int site) {
    return distribution.status[site] == DcStatus::kClosed || std::ranges::binary_search(sites_, site);
  });
  const int most = kExtraEntrants + count(sites_);
  if (count(closed) <= most || !transport_.feasible) return closed;
  random.shuffle(closed);
  std::stable_sort(closed.begin() + most / 5, closed.end(),
                   [&](int a, int b) { return guide.reduced_cost(a) < guide.reduced_cost(b); });
  closed.resize(most);
  return closed;
}

std::vector<std::vector<int>> SiteSearch::neighbours(const Guide& guide, const Workspace& space, int most,
                                                     Random& random, Effort& effort) const {
  const SiteScreen screen(guide, space.open, transport_, penalty_, choose_entrants(guide, random), effort);
  std::vector<std::vector<int>> sets;
  for (const bool compound : {false, true}) {
    for (const SiteMove& move : screen.best_moves(most / 2, std::vector<double>(price_.size()), compound)) {
      if (compound == (move.kind() == MoveKind::kCompound)) sets.push_back(move.applied_to(sites_));
    }
  }
  return sets;
}

std::optional<SiteMove> SiteSearch::step(const Guide& guide, Workspace& space, Random& random, Effort& effort) {
  tabu_.begin_step();
  const SiteScreen screen(guide, space.open, transport_, penalty_, choose_entrants(guide, random), effort);
  const std::vector<SiteMove> moves = tabu_.shortlist(screen, infeasibility_charge_, random);
  const bool all_tabu = std::ranges::all_of(moves, [&](const SiteMove& move) { return tabu_.is_tabu(move); });
  std::optional<SiteMove> chosen;
  Transport chosen_transport;
  double chosen_value = kInfinity;
  for (const SiteMove& move : moves) {
    const bool aspires = tabu_.is_tabu(move) && !all_tabu;
    const double cutoff =
        aspires ? std::min(chosen_value, best_value_ - tolerance::kProof * std::abs(best_value_)) : chosen_value;
    const std::vector<int> sites = move.applied_to(sites_);
    double& known = known_bounds_.try_emplace(hash_of(sites), -kInfinity).first->second;
    if (known >= cutoff || effort.deadline.passed()) continue;
    Transport transport = solve(guide, sites, cutoff, space, effort);
    known = value_of(*guide.costs, sites, transport);
    if (!transport.complete || known >= cutoff) continue;
    chosen = move;
    chosen_value = known;
    chosen_transport = std::move(transport);
  }
  if (!chosen) return chosen;
  arrive(*guide.costs, chosen->applied_to(sites_), std::move(chosen_transport));
  space.open.assign(*guide.costs, sites_);
  tabu_.forbid_undoing(*chosen, count(sites_), random);
  return chosen;
}

}  // namespace echelon
