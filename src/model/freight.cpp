#include "model/freight.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>
#include <utility>
#include <vector>

namespace echelon {
namespace {

template <class AnyNetwork>
auto& select_leg(AnyNetwork& network, LegKind kind) {
  if (kind == LegKind::kSupplier) return network.supplier_leg;
  if (kind == LegKind::kDirect) return network.direct_leg;
  if (kind == LegKind::kTransfer) return network.transfer_leg;
  return kind == LegKind::kPlant ? network.plant_leg : network.customer_leg;
}

/// What `read` gives for the sites that the leg starts at.
template <class Read>
decltype(auto) with_origins(const Network& network, LegKind kind, const Read& read) {
  if (kind == LegKind::kSupplier) return read(network.suppliers);
  return kind == LegKind::kPlant || kind == LegKind::kDirect ? read(network.plants) : read(network.dcs);
}

template <class Read>
decltype(auto) with_destinations(const Network& network, LegKind kind, const Read& read) {
  if (kind == LegKind::kSupplier) return read(network.plants);
  return ends_at_customers(kind) ? read(network.customers) : read(network.dcs);
}

/// Prices that differ only by the rounding of their sums are equal.
bool is_better(const Shipment& one, const Shipment& other, const std::vector<std::string>& modes) {
  constexpr double kSamePrice = 1e-12;
  if (std::abs(one.price - other.price) > kSamePrice * one.price) return one.price < other.price;
  return std::tie(one.distance, one.co2, modes[one.mode]) < std::tie(other.distance, other.co2, modes[other.mode]);
}

auto lane_key(const Lane& lane) { return std::tie(lane.destination, lane.origin, lane.item, lane.mode); }

}  // namespace

double straight_km(const Network& network, const Location& from, const Location& to) {
  if (network.planar) return std::hypot(to.latitude - from.latitude, to.longitude - from.longitude);
  constexpr double kRadians = std::numbers::pi / 180;
  const double north = std::sin((to.latitude - from.latitude) * kRadians / 2);
  const double east = std::sin((to.longitude - from.longitude) * kRadians / 2);
  const double haversine =
      north * north + std::cos(from.latitude * kRadians) * std::cos(to.latitude * kRadians) * east * east;
  return 2 * kEarthRadiusKm * std::asin(std::sqrt(std::min(1.0, haversine)));
}

std::vector<double> customer_loads(const Network& network) {
  std::vector<double> loads(network.customers.size());
  for (const Demand& row : network.demand) {
    if (row.period == kAbsent) loads[row.customer] += row.quantity * network.products[row.product].weight;
  }
  return loads;
}

std::vector<std::vector<Demand>> demand_by_customer(const Network& network) {
  std::vector<std::vector<Demand>> rows(network.customers.size());
  for (const Demand& row : network.demand) {
    if (row.quantity > 0 && row.period == kAbsent) rows[row.customer].push_back(row);
  }
  for (auto& wanted : rows) std::ranges::sort(wanted, {}, &Demand::product);
  return rows;
}

const Leg& leg_of(const Network& network, LegKind kind) { return select_leg(network, kind); }
Leg& leg_of(Network& network, LegKind kind) { return select_leg(network, kind); }

std::vector<double> shipments_per_load(const Network& network) {
  std::vector<double> shares = customer_loads(network);
  for (int at = 0; at < count(shares); ++at)
    shares[at] = shares[at] > 0 ? network.customers[at].shipments / shares[at] : 0;
  return shares;
}

bool rates_apply(const Network& network, LegKind kind) {
  const Leg& leg = leg_of(network, kind);
  return !leg.rates.empty() && (leg.lanes.empty() || network.unlisted_lanes == UnlistedLanes::kRates);
}

bool charges_shipments(const Leg& leg) {
  const auto charges = [](const auto& row) { return row.shipment_cost > 0 || row.min_charge > 0; };
  return std::ranges::any_of(leg.rates, charges) || std::ranges::any_of(leg.details, charges);
}

bool has_transfers(const Network& network) {
  return !network.transfer_leg.lanes.empty() || !network.transfer_leg.rates.empty();
}

double item_weight(const Network& network, LegKind kind, int item) {
  return kind == LegKind::kSupplier ? 1 : network.products[item].weight;
}

int item_count(const Network& network, LegKind kind) {
  return kind == LegKind::kSupplier ? count(network.materials) : count(network.products);
}

const std::string& origin_name(const Network& network, LegKind kind, int origin) {
  return with_origins(
      network, kind, [&](const auto& sites) -> auto& { return sites[origin].name; });
}

const std::string& destination_name(const Network& network, LegKind kind, int destination) {
  return with_destinations(
      network, kind, [&](const auto& sites) -> auto& { return sites[destination].name; });
}

const std::string& item_name(const Network& network, LegKind kind, int item) {
  return kind == LegKind::kSupplier ? network.materials[item].name : network.products[item].name;
}

const std::vector<std::string>& leg_words() {
  static const std::vector<std::string> words{"supplier", "plant", "customer", "direct", "transfer"};
  return words;
}

int origin_count(const Network& network, LegKind kind) {
  return with_origins(network, kind, [](const auto& sites) { return count(sites); });
}

int destination_count(const Network& network, LegKind kind) {
  return with_destinations(network, kind, [](const auto& sites) { return count(sites); });
}

std::span<const Tariff> Freight::Link::own_lanes(int item) const {
  return rows_with(lanes().subspan(general_count_), &Lane::item, item);
}

Shipment Freight::Link::ship(int item, int mode) const {
  Shipment best;
  each_mode(item, [&](const Shipment& one) {
    if (mode == kAbsent ? is_better(one, best, *modes_) : one.mode == mode) best = one;
  });
  return best;
}

Freight::Freight(const Network& network, LegKind kind)
    : network_(network),
      kind_(kind),
      leg_(leg_of(network, kind)),
      order_(leg_.lanes.size()),
      first_by_target_(destination_count(network, kind) + 1) {
  if (leg_.per_customer) loads_ = customer_loads(network);
  if (ends_at_customers(kind) && charges_shipments(leg_)) shipments_ = shipments_per_load(network);
  const std::vector<Lane>& lanes = leg_.lanes;
  for (const Lane& lane : lanes) ++first_by_target_[lane.destination + 1];
  std::partial_sum(first_by_target_.begin(), first_by_target_.end(), first_by_target_.begin());
  std::vector<int> next = first_by_target_;
  for (int at = 0; at < count(lanes); ++at) order_[next[lanes[at].destination]++] = at;
  const auto before = [&](int a, int b) { return lane_key(lanes[a]) < lane_key(lanes[b]); };
  for (int target = 0; target + 1 < count(first_by_target_); ++target) {
    const auto begin = order_.begin() + first_by_target_[target];
    const auto end = order_.begin() + first_by_target_[target + 1];
    if (!std::is_sorted(begin, end, before)) std::stable_sort(begin, end, before);
  }
}

const std::optional<Location>& origin_location(const Network& network, LegKind kind, int origin) {
  return with_origins(
      network, kind, [&](const auto& sites) -> auto& { return sites[origin].location; });
}

const std::optional<Location>& destination_location(const Network& network, LegKind kind, int destination) {
  return with_destinations(
      network, kind, [&](const auto& sites) -> auto& { return sites[destination].location; });
}

std::span<const int> Freight::listed(int origin, int destination) const {
  const auto end = order_.begin() + first_by_target_[destination + 1];
  const auto first = std::partition_point(order_.begin() + first_by_target_[destination], end,
                                          [&](int lane) { return leg_.lanes[lane].origin < origin; });
  return {first, std::find_if(first, end, [&](int lane) { return leg_.lanes[lane].origin != origin; })};
}

bool Freight::rates_link(int origin, int destination) const {
  if (!rates_apply(network_, kind_)) return false;
  if (kind_ == LegKind::kTransfer) return tier_of(network_, origin) < tier_of(network_, destination);
  return kind_ != LegKind::kPlant || tier_of(network_, destination) == 1;
}

void Freight::add_rated(int origin, int destination, Link& link) const {
  const std::optional<Location>& from = origin_location(network_, kind_, origin);
  const std::optional<Location>& to = destination_location(network_, kind_, destination);
  if (!from || !to) return;
  const double direct = straight_km(network_, *from, *to);
  const double units = leg_.per_customer && loads_[destination] > 0 ? loads_[destination] : 1;
  const double shipments = shipments_.empty() ? 0 : shipments_[destination];
  for (const Rate& rate : leg_.rates) {
    const double km = direct * rate.circuity;
    const double unit_cost = (rate.base_cost + rate.cost_per_km * km) / units;
    const Lane lane{.origin = origin,
                    .destination = destination,
                    .unit_cost = with_shipment_charges(unit_cost, rate.shipment_cost, rate.min_charge, shipments),
                    .item = kAnyItem,
                    .mode = rate.mode,
                    .lead_time = rate.km_per_day > 0 ? km / rate.km_per_day : kUnknown,
                    .distance = km};
    link.lanes_.push_back({lane, rate.co2_per_km * km / units});
  }
}

void Freight::find(int origin, int destination, Link& link) const {
  link.lanes_.clear();
  link.general_count_ = 0;
  link.carbon_price_ = network_.carbon_price;
  link.weighed_ = kind_ == LegKind::kSupplier ? nullptr : &network_.products;
  link.modes_ = &network_.modes;
  link.lift_limits();
  if (ends_at_customers(kind_)) {
    link.max_lead_time_ = network_.customers[destination].max_lead_time;
    link.max_distance_ = network_.customers[destination].max_distance;
  }
  if (kind_ == LegKind::kCustomer && !network_.dcs[origin].serves_customers) return;
  for (const int at : listed(origin, destination)) {
    Tariff& lane = link.lanes_.emplace_back(Tariff{leg_.lanes[at]});
    if (leg_.details.empty()) continue;
    const LaneDetails& details = leg_.details[at];
    lane.co2 = details.co2;
    if (!shipments_.empty())
      lane.unit_cost =
          with_shipment_charges(lane.unit_cost, details.shipment_cost, details.min_charge, shipments_[destination]);
  }
  if (link.lanes_.empty() && rates_link(origin, destination)) add_rated(origin, destination, link);
  while (link.general_count_ < count(link.lanes_) && link.lanes_[link.general_count_].item == kAnyItem) {
    ++link.general_count_;
  }
}

Freight::Link Freight::link(int origin, int destination) const {
  Link found;
  find(origin, destination, found);
  return found;
}

std::vector<int> Freight::listed_origins(int destination) const {
  std::vector<int> origins;
  for (int at = first_by_target_[destination]; at < first_by_target_[destination + 1]; ++at) {
    const int origin = leg_.lanes[order_[at]].origin;
    if (origins.empty() || origins.back() != origin) origins.push_back(origin);
  }
  return origins;
}

std::vector<std::pair<int, int>> Freight::duplicates(int most) const {
  std::vector<std::pair<int, int>> found;
  for (int at = 1; at < count(order_) && count(found) < most; ++at) {
    if (lane_key(leg_.lanes[order_[at]]) == lane_key(leg_.lanes[order_[at - 1]])) {
      found.emplace_back(order_[at], order_[at - 1]);
    }
  }
  return found;
}

}  // namespace echelon
