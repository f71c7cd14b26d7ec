#include "engine/search/site_search.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace echelon {
namespace {

constexpr int kExtraEntrants = 30;
constexpr double kChargePerMove = 0.01;  // As a share of the mean fixed cost.
constexpr int kSimpleMovesTried = 6;
constexpr int kCompoundMovesTried = 6;

/// The LP pays for service levels at one price for all sets. This is what a set is likely to cost beyond that: it needs
/// a higher price where it misses a level, gains less than the price where it has room, and may be out of reach.
double level_surcharge(const PricedCosts& costs, const std::vector<int>& sites, const Transport& transport,
                       double penalty) {
  constexpr double kPriceError = 0.5;
  const Limits& limits = costs.problem().limits;
  const std::vector<double>& load = costs.distribution().load;
  std::vector<double> missed(limits.levels);
  std::vector<double> unreachable(limits.levels);
  for (const Share& row : transport.shares) {
    int least = limits.levels_missed[sites[row.site]][row.unit];
    for (int level = 0; level < least; ++level) missed[level] += row.share * load[row.unit];
    for (int slot = 0; slot < count(sites) && least > 0; ++slot)
      least = std::min<int>(least, limits.levels_missed[sites[slot]][row.unit]);
    for (int level = 0; level < least; ++level) unreachable[level] += row.share * load[row.unit];
  }
  double surcharge = 0;
  for (int level = 0; level < limits.levels; ++level)
    surcharge += kPriceError * costs.prices().limit[level] * std::abs(missed[level] - limits.most[level]) +
                 penalty * std::max(0.0, unreachable[level] - limits.most[level]);
  return surcharge;
}

}  // namespace

SiteSearch::SiteSearch(const Guide& guide, std::vector<int> sites, const SearchSettings& settings, bool compound_moves)
    : sites_(std::move(sites)),
      price_(guide.net_cost.size(), std::nan("")),
      closed_tenure_(settings.sizes.closed, settings.reactive),
      opened_tenure_(settings.sizes.opened, settings.reactive),
      compound_moves_(compound_moves),
      tabu_until_(price_.size()),
      times_moved_(price_.size()) {}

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
         (costs.problem().limits.levels > 0 ? level_surcharge(costs, sites, transport, penalty_) : 0);
}

void SiteSearch::arrive(const PricedCosts& costs, std::vector<int> sites, Transport transport) {
  sites_ = std::move(sites);
  transport_ = std::move(transport);
  value_ = value_of(costs, sites_, transport_);
  std::ranges::fill(price_, std::nan(""));
  for (int slot = 0; slot < count(sites_) && !transport_.price.empty(); ++slot)
    price_[sites_[slot]] = transport_.price[slot];
  revisit_ = visited_.visit(hash_of(sites_));
  if (!cheaper(value_, best_value_)) return;
  best_value_ = value_;
  best_iteration_ = iteration_;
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

bool SiteSearch::is_tabu(const SiteMove& move) const {
  return std::ranges::any_of(move.sites(), [&](int site) { return tabu_until_[site] >= iteration_; });
}

std::vector<SiteMove> SiteSearch::shortlist(const Guide& guide, const OpenSites& open, Random& random,
                                            Effort& effort) const {
  const SiteScreen screen(guide, open, transport_, penalty_, choose_entrants(guide, random), effort);
  // Frequency memory: sites that keep moving look dearer, so that others get their turn.
  const double step = kChargePerMove * infeasibility_charge_;
  std::vector<double> bias;
  bias.reserve(times_moved_.size());
  for (const int times : times_moved_) bias.push_back(step * (times + random.unit()));
  std::vector<SiteMove> aspiring = screen.best_moves(2, bias, false);
  for (int site = 0; site < count(bias); ++site) {
    if (tabu_until_[site] >= iteration_) bias[site] = kInfinity;
  }
  std::vector<SiteMove> moves = screen.best_moves(kSimpleMovesTried, bias, false);
  if (compound_moves_) {
    for (const SiteMove& move : screen.best_moves(kCompoundMovesTried, bias, true)) {
      if (move.kind() == MoveKind::kCompound) moves.push_back(move);
    }
  }
  std::erase_if(aspiring, [&](const SiteMove& move) { return !is_tabu(move); });
  moves.insert(moves.end(), aspiring.begin(), aspiring.end());
  return moves;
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
  ++iteration_;
  const std::vector<SiteMove> moves = shortlist(guide, space.open, random, effort);
  const bool all_tabu = std::ranges::all_of(moves, [&](const SiteMove& move) { return is_tabu(move); });
  std::optional<SiteMove> chosen;
  Transport chosen_transport;
  double chosen_value = kInfinity;
  for (const SiteMove& move : moves) {
    const bool aspires = is_tabu(move) && !all_tabu;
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
  if (revisit_) {
    closed_tenure_.on_cycle((count(price_) - count(sites_)) / 2);
    opened_tenure_.on_cycle(count(sites_) / 2);
  } else {
    closed_tenure_.on_new_state();
    opened_tenure_.on_new_state();
  }
  for (const int site : chosen->sites()) {
    const bool opened = std::ranges::binary_search(sites_, site);
    tabu_until_[site] = iteration_ + (opened ? opened_tenure_ : closed_tenure_).draw(random);
    ++times_moved_[site];
  }
  return chosen;
}

}  // namespace echelon
