// At fixed site prices each unit goes to its cheapest site. So closing a site costs its units their step to the second
// cheapest, and opening one gains a knapsack. A swap is both, less the relief that the entrant gives the leaver's
// units.

#include "engine/walk/site_moves.hpp"
#include "engine/walk/best_moves.hpp"

#include <algorithm>
#include <iterator>
#include <span>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// In an estimate. More follows the relaxation's view of the whole, and less the prices of the present set.
constexpr double kRelaxationWeight = 0.5;
/// Swaps that are extended to compound moves. More find better ones, at the square of the work.
constexpr int kCompoundSeeds = 30;
/// Each knapsack of a run starts from the price of the one before. Shorter runs suit more cores.
constexpr int kEntrantsInRun = 48;

/// Whether it goes against no status, leaves a site open, and breaks no further count.
bool is_allowed_move(const Distribution& distribution, const std::vector<int>& open, const SiteMove& move) {
  const auto any_is = [&](const std::array<int, 2>& sites, DcStatus status) {
    return std::ranges::any_of(sites, [&](int site) { return site != kNone && distribution.status[site] == status; });
  };
  if (any_is(move.opens, DcStatus::kClosed) || any_is(move.closes, DcStatus::kOpen)) return false;
  const std::vector<int> after = move.applied_to(open);
  return !after.empty() && Tally(distribution.quotas, after).breaches() <= Tally(distribution.quotas, open).breaches();
}

}  // namespace

MoveKind SiteMove::kind() const {
  if (opens[1] != kNone || closes[1] != kNone) return MoveKind::kCompound;
  if (opens[0] == kNone) return MoveKind::kClose;
  return closes[0] == kNone ? MoveKind::kOpen : MoveKind::kSwap;
}

std::vector<int> SiteMove::applied_to(std::vector<int> open) const {
  ECHELON_ASSERT(std::ranges::is_sorted(open));
  for (const int site : closes) std::erase(open, site);
  for (const int site : opens) {
    if (site != kNone) open.insert(std::ranges::lower_bound(open, site), site);
  }
  return open;
}

SiteScreen::SiteScreen(const Guide& guide, const OpenSites& open, const Transport& transport, double penalty,
                       std::vector<int> entrants, Effort& effort)
    : guide_(guide), open_(open), entrants_(std::move(entrants)), relief_(count(entrants_), open.slots()) {
  const Distribution& distribution = *open.distribution;
  const int units = open.units();
  for (int slot = 0; slot < open.slots(); ++slot) {
    const double price = transport.price[slot];
    closing_.push_back(price * (price > 0 ? open.capacity[slot] : open.min_load[slot]) -
                       distribution.fixed_cost[open.sites[slot]]);
  }
  std::vector<double> first(units);
  std::vector<double> second(units);
  std::vector<int> home(units, kNone);
  for (int unit = 0; unit < units; ++unit) {
    first[unit] = second[unit] = unserved_cost(distribution, unit, penalty);
    for (int slot = 0; slot < open.slots(); ++slot) {
      const double priced = open.cost[unit][slot] + transport.price[slot] * open.load(unit);
      second[unit] = std::min(second[unit], std::max(priced, first[unit]));
      if (priced >= first[unit]) continue;
      first[unit] = priced;
      home[unit] = slot;
    }
    if (home[unit] != kNone) closing_[home[unit]] += second[unit] - first[unit];
  }
  opening_.resize(entrants_.size());
  in_parallel_runs(count(entrants_), kEntrantsInRun, effort, [&](int begin, int end, Effort& own) {
    Knapsack knapsack;
    Knapsack::Memory memory;
    std::vector<Pick> picks;
    std::vector<int> helped(units + 1);
    for (int entrant = begin; entrant < end; ++entrant) {
      const int site = entrants_[entrant];
      const GainRow row{first.data(), (*guide.costs)[site], distribution.load.data(), units};
      opening_[entrant] =
          distribution.fixed_cost[site] -
          knapsack.solve(row, {distribution.min_load[site], distribution.capacity[site]}, false, memory, picks);
      const int found =
          kernels().gains_above({second.data(), row.cost, row.load, units}, memory.price, 0, helped.data());
      for (const int unit : std::span(helped).first(found)) {
        const double priced = row.cost[unit] + memory.price * row.load[unit];
        if (home[unit] != kNone) relief_[entrant][home[unit]] += second[unit] - std::max(priced, first[unit]);
      }
      own.work += work_of::scanning(units) + work_of::looping(found);
    }
    own.work += knapsack.take_work();
  });
  effort.work += work_of::looping(Work{units} * open.slots());
}

SiteScreen::Totals SiteScreen::totals(const SiteMove& sketch, const std::vector<double>& bias) const {
  const Distribution& distribution = *open_.distribution;
  const double blend = guide_.count_price.empty() ? 0 : kRelaxationWeight;
  Totals total;
  const auto add = [&](int site, int sign, double local) {
    total.estimate += (1 - blend) * local + blend * sign * guide_.net_cost[site] + bias[site];
    total.capacity += sign * distribution.capacity[site];
    total.min_load += sign * distribution.min_load[site];
    total.sites += sign;
  };
  for (const int entrant : sketch.opens) {
    if (entrant != kNone) add(entrants_[entrant], 1, opening_[entrant]);
  }
  for (const int slot : sketch.closes) {
    if (slot == kNone) continue;
    double relief = 0;
    for (const int entrant : sketch.opens) {
      if (entrant != kNone) relief = std::max(relief, relief_[entrant][slot]);
    }
    add(open_.sites[slot], -1, closing_[slot] - relief);
  }
  return total;
}

std::vector<SiteMove> SiteScreen::best_moves(int most, const std::vector<double>& bias, bool compound,
                                             Effort& effort) const {
  const Distribution& distribution = *open_.distribution;
  const double spare_capacity = sum(open_.capacity) - distribution.load_to_cover();
  const double spare_load = distribution.load_to_share() - sum(open_.min_load);
  Tally tally(distribution.quotas, open_.sites);
  const auto count_in = [&](const SiteMove& sketch, int sign) {
    for (int at = 0; at < 2; ++at) {
      if (sketch.opens[at] != kNone) tally.add(entrants_[sketch.opens[at]], sign);
      if (sketch.closes[at] != kNone) tally.add(open_.sites[sketch.closes[at]], -sign);
    }
    return tally.breaches();
  };
  BestMoves<SiteMove> best(most);
  // Seeds may lack capacity, since a second part can supply it. They are ranked with capacity at its price.
  BestMoves<SiteMove> seeds(kCompoundSeeds);
  const auto consider = [&](SiteMove sketch) {
    const Totals total = totals(sketch, bias);
    sketch.estimate = total.estimate;
    const bool keeps_capacity = total.capacity >= std::min(0.0, -spare_capacity);
    const bool can_fill_minimums = total.min_load <= std::max(0.0, spare_load);
    const bool leaves_a_site = open_.slots() + total.sites >= 1;
    if (keeps_capacity && can_fill_minimums && leaves_a_site && best.would_take(total.estimate)) {
      const int breaches = count_in(sketch, 1);
      if (breaches <= count_in(sketch, -1)) best.offer(sketch);
    }
    effort.work += work_of::following(1);
    return total;
  };
  std::vector<int> leavers = indices(open_.slots());
  std::erase_if(leavers, [&](int slot) { return distribution.status[open_.sites[slot]] == DcStatus::kOpen; });
  const std::vector<int> entrants = indices(count(entrants_));
  each_simple_move<SiteMove>(entrants, leavers, [&](SiteMove sketch) {
    const Totals total = consider(sketch);
    sketch.estimate = total.estimate - guide_.capacity_price * total.capacity;
    if (compound && sketch.kind() == MoveKind::kSwap) seeds.offer(sketch);
  });
  std::vector<SiteMove> sketches = best.moves();
  each_compound_move(seeds.moves(), entrants, leavers, consider);
  std::ranges::copy_if(best.moves(), std::back_inserter(sketches),
                       [](const SiteMove& sketch) { return sketch.kind() == MoveKind::kCompound; });
  std::vector<SiteMove> moves;
  for (const SiteMove& sketch : sketches) {
    SiteMove& move = moves.emplace_back();
    move.estimate = sketch.estimate;
    for (int at = 0; at < 2; ++at) {
      if (sketch.opens[at] != kNone) move.opens[at] = entrants_[sketch.opens[at]];
      if (sketch.closes[at] != kNone) move.closes[at] = open_.sites[sketch.closes[at]];
    }
    ECHELON_ASSERT(is_allowed_move(distribution, open_.sites, move));
  }
  return moves;
}

}  // namespace echelon
