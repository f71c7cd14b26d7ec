// The units' values in the joint relaxation: where they begin, and how they follow the prices.

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "engine/relax/joint_relaxation.hpp"

namespace echelon {
namespace {

/// How many of the sites nearest to a block give its first values.
constexpr int kNearSites = 8;

}  // namespace

void JointRelaxation::shift_values(Zone& zone, double sign, std::vector<double>& multipliers, Effort& effort) {
  zone.is_at_reference = true;
  for (int block = tiles_.first_block(zone.index); block < tiles_.first_block(zone.index + 1); ++block) {
    Plane saved{};
    find_landed(zone, reference_[block], 0, effort);
    subtract_products(tiles_.blocks()[block], saved, effort);
    if (problem_.lane_rows > 0) subtract_lanes(zone, tiles_.tile(reference_[block], block), 0, saved, effort);
    kernels_.add_scaled(multipliers.data() + std::ptrdiff_t{block} * kTileUnits, saved.data(), -sign, kTileUnits);
  }
  zone.is_at_reference = false;
}

std::vector<double> JointRelaxation::shifted(std::vector<double> multipliers, double sign, Effort& effort) {
  take_prices(multipliers, effort);
  in_parallel(count(zones_), effort, [&](int zone, Effort& own) {
    take_tolls(zones_[zone], own);
    shift_values(zones_[zone], sign, multipliers, own);
  });
  return multipliers;
}

std::vector<double> JointRelaxation::to_relative(std::vector<double> multipliers, const Solution* plan,
                                                 Effort& effort) {
  const std::vector<int> places = indices(count(problem_.places));
  for (int block = 0; block < count(reference_); ++block) {
    const Tiles::Block& own = tiles_.blocks()[block];
    std::map<int, double> served;
    for (int at = 0; plan != nullptr && at < count(own.units); ++at)
      served[tiles_.place_of(plan->site_of[own.units[at]])] += own.load[at];
    const auto distance = [&](int place) {
      return std::pair(!distribution().quotas.counts(first_site(place)), tiles_.floor(place, block));
    };
    reference_[block] = served.empty()
                            ? std::ranges::min(places, {}, distance)
                            : std::ranges::max_element(served, {}, [](const auto& one) { return one.second; })->first;
  }
  for (Zone& zone : zones_)
    zone.centre = reference_[(tiles_.first_block(zone.index) + tiles_.first_block(zone.index + 1)) / 2];
  return shifted(std::move(multipliers), -1, effort);
}

std::vector<double> JointRelaxation::to_absolute(std::vector<double> multipliers, Effort& effort) {
  return shifted(std::move(multipliers), 1, effort);
}

void JointRelaxation::spread_fixed_costs(std::vector<double>& multipliers) const {
  // That of one which serves no unit begins as a price on its capacity, or else on all that it gates.
  for (const int gate : layout_.linked) {
    if (status_[gate] != DcStatus::kOptional || (!problem_.is_gate(gate) && distribution().capacity[gate] > 0))
      continue;
    const double fixed_cost = problem_.facilities.fixed_cost[gate];
    if (const int row = problem_.upstream.capacity_row[gate]; row != kNone && problem_.gate_capacity(gate) > 0) {
      // Of several sizes, the one that is cheapest for its room sets the price.
      const double spread = fixed_cost * problem_.rows[row].most / problem_.gate_capacity(gate);
      double& multiplier = multipliers[layout_.of_row[row]];
      multiplier = multiplier > 0 ? std::min(multiplier, spread) : spread;
      continue;
    }
    std::vector<Term> paying = layout_.gated_by[gate];
    std::erase_if(paying, [](const Term& room) { return room.amount <= 0; });
    for (const Term& room : paying) multipliers[room.row] = fixed_cost / count(paying);
  }
  for (int site = 0; site < distribution().sites(); ++site) {
    const bool has_room_price = problem_.upstream.capacity_row[site] != kNone || distribution().capacity[site] > 0;
    for (const Term& link : layout_.passing[site]) {
      const double most = problem_.most_load(site);
      const double rent =
          has_room_price || status_[site] != DcStatus::kOptional ? 0 : problem_.facilities.fixed_cost[site];
      multipliers[link.row] =
          most > 0 ? link.amount * ((rent + problem_.stock[site].at(most)) / most - prices_.stock[site]) : 0;
    }
  }
  // So does that of a site which only its rows limit.
  for (int row = 0; row < problem_.lane_rows; ++row) {
    const LimitRow& own = problem_.rows[row];
    const bool is_limit =
        count(own.gates) == 1 && !own.is_signed && distribution().capacity[own.gates[0]] >= distribution().total_load;
    if (is_limit && layout_.of_row[row] != kNone && status_[own.gates[0]] == DcStatus::kOptional)
      multipliers[layout_.of_row[row]] = own.breadth * problem_.facilities.fixed_cost[own.gates[0]];
  }
}

std::vector<double> JointRelaxation::first_multipliers(const Solution* plan, Effort& effort) {
  std::vector<double> multipliers(layout_.size());
  for (int row = 0; plan != nullptr && row < count(problem_.rows); ++row) {
    const bool is_chosen =
        std::ranges::any_of(problem_.rows[row].gates, [&](int gate) { return status_[gate] == DcStatus::kOptional; });
    if (layout_.of_row[row] != kNone && !is_chosen)
      multipliers[layout_.of_row[row]] = plan->prices.row[row] * layout_.row_size[layout_.of_row[row]];
  }
  spread_fixed_costs(multipliers);
  take_prices(multipliers, effort);
  // Costs from a table need not follow distance, so any site may be the best for some unit of a block.
  const int seen = problem_.is_dense() ? distribution().sites() : kNearSites;
  std::vector<int> usable = plan != nullptr ? plan->open : indices(distribution().sites());
  std::erase_if(usable, [&](int site) {
    return status_[site] == DcStatus::kClosed || tiles_.is_without_lanes(tiles_.place_of(site));
  });
  const auto value_block = [&](int block, std::vector<int>& sites, Effort& own_effort) {
    const Tiles::Block& own = tiles_.blocks()[block];
    const auto rent = [&](int site) { return rent_per_load(site); };
    const auto key = [&](int site) { return std::pair(tiles_.floor(tiles_.place_of(site), block) + rent(site), site); };
    const auto last = sites.begin() + std::min(count(sites), seen);
    std::ranges::partial_sort(sites, last, {}, key);
    Plane least;
    least.fill(kInfinity);
    for (const int site : std::span(sites.begin(), last)) {
      Plane saved{};
      find_landed(zones_[own.zone], tiles_.place_of(site), kUnreachable, own_effort);
      subtract_products(own, saved, own_effort);
      subtract_lanes(zones_[own.zone], tiles_.tile(tiles_.place_of(site), block), 1, saved, own_effort);
      for (int at = 0; at < kTileUnits; ++at)
        least[at] = std::min(least[at], own.load[at] * (surcharge(site) + rent(site)) - saved[at]);
    }
    for (int at = 0; at < kTileUnits; ++at)
      multipliers[block * kTileUnits + at] = least[at] < std::sqrt(kUnreachable) ? least[at] : 0;
  };
  in_parallel(count(zones_), effort, [&](int zone, Effort& own) {
    take_tolls(zones_[zone], own);
    std::vector<int> sites = usable;
    for (int block = tiles_.first_block(zone); block < tiles_.first_block(zone + 1); ++block)
      value_block(block, sites, own);
  });
  return multipliers;
}

}  // namespace echelon
