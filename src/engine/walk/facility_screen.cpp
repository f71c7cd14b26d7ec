// Sites serve units as plants serve sites, so both levels are screened alike: closing costs the takers their step to
// the second source, and opening gains what the takers would bid for its capacity.

#include "engine/walk/facility_screen.hpp"
#include "engine/walk/best_moves.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace echelon {
namespace {

/// Swaps that are extended to compound moves. More find better ones, at the square of the work.
constexpr int kSeedsPerLevel = 30;

}  // namespace

FacilityScreen::FacilityScreen(const TwoStage& stages, const FacilitySet& set, std::vector<int> entrants,
                               Effort& effort)
    : stages_(stages),
      set_(set),
      effort_(effort),
      entrants_(std::move(entrants)),
      flip_(stages.fixed_cost),
      relief_(stages.facilities(), stages.facilities()),
      worth_(flip_.size()),
      spare_(2, count(stages.products)),
      tally_(stages.quotas) {
  for (int facility = 0; facility < stages.facilities(); ++facility) {
    if (!set.open()[facility]) continue;
    flip_[facility] = -flip_[facility];
    tally_.add(facility, 1);
    if (stages.status[facility] == DcStatus::kOptional) leavers_.push_back(facility);
    for (int product = 0; product < spare_.columns(); ++product)
      spare_[stages.is_site(facility) ? 0 : 1][product] += stages.products[product].capacity[facility];
  }
  for (int product = 0; product < spare_.columns(); ++product) {
    for (const int level : {0, 1})
      spare_[level][product] -= stages.products[product].total_demand * (1 - tolerance::kLastDigits);
    screen_product(product);
  }
  price_capacity();
}

void FacilityScreen::add_taker(Takers& takers, double quantity, const double* costs, const double* values,
                               const std::vector<int>& slots, int offset) {
  double first = kInfinity;
  double second = kInfinity;
  int home = 0;
  for (int slot = 0; slot < count(slots); ++slot) {
    const double cost = costs[slot] + values[slot];
    if (cost >= second) continue;
    second = std::max(first, cost);
    if (cost < first) home = slot;
    first = std::min(first, cost);
  }
  if (first == kInfinity) first = quantity = 0;
  if (second == kInfinity) second = 4 * first;
  takers.quantity.push_back(quantity);
  takers.first.push_back(first);
  takers.second.push_back(second);
  flip_[takers.home.emplace_back(std::max(0, slots[home]) + offset)] += quantity * (second - first);
  effort_.work += work_of::following(1) + work_of::scanning(count(slots));
}

void FacilityScreen::add_entrant(int facility, const Takers& takers, const double* costs, double base,
                                 double capacity) {
  const int size = count(takers.first);
  found_.resize(size + 1);
  const int helped =
      kernels().gains_above({takers.second.data(), costs, takers.quantity.data(), size}, 0, base, found_.data());
  gains_.clear();
  for (int at = 0; at < helped; ++at) {
    const int taker = found_[at];
    if (const double gain = takers.first[taker] - costs[taker] - base; gain > 0)
      gains_.emplace_back(gain, takers.quantity[taker]);
  }
  const double price = clearing_price(gains_, capacity);
  flip_[facility] -= price * capacity;
  for (int at = 0; at < helped; ++at) {
    const int taker = found_[at];
    const double cost = costs[taker] + base + price;
    flip_[facility] -= takers.quantity[taker] * std::max(0.0, takers.first[taker] - cost);
    relief_[facility][takers.home[taker]] +=
        takers.quantity[taker] * std::max(0.0, takers.second[taker] - std::max(cost, takers.first[taker]));
  }
  effort_.work += work_of::building(1) + work_of::scanning(size) + work_of::following(helped);
}

void FacilityScreen::screen_product(int product) {
  const TwoStage::Product& data = stages_.products[product];
  const ProductFlow& flow = set_.flow(product);
  const Slots& slots = set_.slots();
  Takers units;
  for (int unit = 0; unit < count(data.demand); ++unit)
    add_taker(units, data.demand[unit], set_.costs(product).outbound[unit], flow.site_values(), slots.sites, 0);
  Takers sites;
  std::vector<int> open_sites;
  for (int slot = 0; slot < count(slots.sites); ++slot) {
    if (slots.sites[slot] == kNone) continue;
    flip_[open_sites.emplace_back(slots.sites[slot])] +=
        std::max(0.0, flow.site_values()[slot] - flow.arrival_value(slot)) * data.capacity[slots.sites[slot]];
    add_taker(sites, flow.throughput(slot), set_.costs(product).inbound[slot], flow.plant_values(), slots.plants,
              stages_.sites);
  }
  for (int slot = 0; slot < count(slots.plants); ++slot) {
    if (slots.plants[slot] != kNone)
      flip_[stages_.sites + slots.plants[slot]] +=
          std::max(0.0, flow.plant_values()[slot]) * data.capacity[stages_.sites + slots.plants[slot]];
  }
  std::vector<double> inbound(open_sites.size());
  for (const int facility : entrants_) {
    if (!stages_.is_site(facility)) {
      for (int at = 0; at < count(open_sites); ++at)
        inbound[at] = data.inbound[facility - stages_.sites][open_sites[at]];
      add_entrant(facility, sites, inbound.data(), 0, data.capacity[facility]);
      continue;
    }
    double arrival = kInfinity;
    for (int slot = 0; slot < count(slots.plants); ++slot) {
      if (slots.plants[slot] != kNone)
        arrival = std::min(arrival, data.inbound[slots.plants[slot]][facility] + flow.plant_values()[slot]);
    }
    add_entrant(facility, units, data.outbound[facility], arrival, data.capacity[facility]);
  }
}

/// At each level, capacity is worth what the cheapest few entrants charge for it. Scarce products count most.
void FacilityScreen::price_capacity() {
  for (const int level : {0, 1}) {
    const auto is_here = [&](int facility) { return stages_.is_site(facility) == (level == 0); };
    for (int product = 0; product < spare_.columns(); ++product) {
      const TwoStage::Product& data = stages_.products[product];
      const double scarcity = 1 / std::max(kTiny, spare_[level][product] + 0.02 * data.total_demand);
      for (int facility = 0; facility < stages_.facilities(); ++facility)
        worth_[facility] += is_here(facility) ? scarcity * data.capacity[facility] : 0;
    }
    double price = kInfinity;
    for (const int facility : entrants_) {
      if (is_here(facility) && worth_[facility] > 0) price = std::min(price, flip_[facility] / worth_[facility]);
    }
    if (price < 0 || price == kInfinity) price = 0;
    for (int facility = 0; facility < stages_.facilities(); ++facility) {
      if (is_here(facility)) worth_[facility] *= price;
    }
  }
}

double FacilityScreen::estimate(const SiteMove& move, const std::vector<double>& bias) const {
  double total = 0;
  for (const int in : move.opens) total += in == kNone ? 0 : flip_[in] + bias[in];
  for (const int out : move.closes) {
    if (out == kNone) continue;
    total += flip_[out] + bias[out] -
             std::max(move.opens[0] == kNone ? 0 : relief_[move.opens[0]][out],
                      move.opens[1] == kNone ? 0 : relief_[move.opens[1]][out]);
  }
  return total;
}

bool FacilityScreen::is_feasible(const SiteMove& move) {
  const std::array<int, 4> all = move.all();
  for (int product = 0; product < spare_.columns(); ++product) {
    std::array spare{spare_[0][product], spare_[1][product]};
    for (int at = 0; at < 4; ++at) {
      if (all[at] != kNone)
        spare[stages_.is_site(all[at]) ? 0 : 1] += (at < 2 ? 1 : -1) * stages_.products[product].capacity[all[at]];
    }
    if (spare[0] < 0 || spare[1] < 0) return false;
  }
  const auto count_in = [&](int direction) {
    for (const int facility : all) {
      if (facility != kNone) tally_.add(facility, direction * sign(facility));
    }
    return tally_.breaches();
  };
  const int breaches = count_in(1);
  return breaches <= count_in(-1);
}

std::vector<SiteMove> FacilityScreen::best_moves(int most, const std::vector<double>& bias, bool with_compounds) {
  BestMoves<SiteMove> simple(most);
  BestMoves<SiteMove> compound(most);
  const auto consider = [&](BestMoves<SiteMove>& best, SiteMove move) {
    move.estimate = estimate(move, bias);
    if (best.would_take(move.estimate) && is_feasible(move)) best.offer(move);
    effort_.work += work_of::following(1);
    return move.estimate;
  };
  for (const bool of_sites : {true, false}) {
    const auto here = [&](std::vector<int> facilities) {
      std::erase_if(facilities, [&](int facility) { return stages_.is_site(facility) != of_sites; });
      return facilities;
    };
    // Seeds may lack capacity, since a second part can supply it.
    BestMoves<SiteMove> seeds(kSeedsPerLevel);
    each_simple_move<SiteMove>(here(entrants_), here(leavers_), [&](SiteMove move) {
      move.estimate = consider(simple, move);
      if (move.opens[0] == kNone || move.closes[0] == kNone) return;
      move.estimate += worth_[move.closes[0]] - worth_[move.opens[0]];
      seeds.offer(move);
    });
    if (with_compounds)
      each_compound_move(seeds.moves(), here(entrants_), here(leavers_),
                         [&](const SiteMove& move) { consider(compound, move); });
  }
  std::vector<SiteMove> moves = simple.moves();
  moves.insert(moves.end(), compound.moves().begin(), compound.moves().end());
  return moves;
}

}  // namespace echelon
