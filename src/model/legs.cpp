#include "model/legs.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/service_levels.hpp"

namespace echelon {
namespace {

template <class AnyNetwork>
auto& select_leg(AnyNetwork& network, LegKind kind) {
  if (kind == LegKind::kSupplier) return network.supplier_leg;
  if (kind == LegKind::kDirect) return network.direct_leg;
  if (kind == LegKind::kTransfer) return network.transfer_leg;
  return kind == LegKind::kPlant ? network.plant_leg : network.customer_leg;
}

}  // namespace

double straight_km(bool planar, const Location& from, const Location& to) {
  if (planar) return std::hypot(to.latitude - from.latitude, to.longitude - from.longitude);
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

bool rates_apply(const Network& network, LegKind kind) {
  const Leg& leg = leg_of(network, kind);
  return !(leg.rates.empty() && leg.tariffs.empty()) &&
         (leg.lanes.empty() || network.unlisted_lanes == UnlistedLanes::kRates);
}

bool tariffs_apply(const Network& network, LegKind kind) {
  const Leg& leg = leg_of(network, kind);
  return !leg.tariffs.empty() && (rates_apply(network, kind) || has_roads(leg));
}

bool tariffs_apply(const Network& network) {
  return std::ranges::any_of(kLastLegs, [&](LegKind kind) { return tariffs_apply(network, kind); });
}

bool prices_by_location(const Network& network, LegKind kind) {
  if (!rates_apply(network, kind)) return false;
  const Leg& leg = leg_of(network, kind);
  const auto goes_by_distance = [](const Tariff& row) { return row.max_distance < kUnlimited || row.co2_per_km > 0; };
  const auto limits_distance = [](const ServiceNeeds& needs) { return needs.of_distance != ServiceNeed::kNothing; };
  return leg.tariffs.empty() || std::ranges::any_of(leg.tariffs, goes_by_distance) ||
         std::ranges::any_of(service_needs(network), limits_distance);
}

bool all_are_located(const Network& network, LegKind kind) {
  const auto are_located = [](const auto& sites) {
    return std::ranges::all_of(sites, [](const auto& site) { return site.location.has_value(); });
  };
  return with_origins(network, kind, are_located) && with_destinations(network, kind, are_located);
}

bool has_all_distances(const Network& network, LegKind kind) {
  return std::ranges::count(leg_of(network, kind).lanes, kUnknown, &Lane::distance) == 0 &&
         (!rates_apply(network, kind) || all_are_located(network, kind));
}

bool charges_shipments(const Leg& leg) {
  const auto charges = [](const auto& row) { return row.shipment_cost > 0 || row.min_charge > 0; };
  return std::ranges::any_of(leg.rates, charges) || std::ranges::any_of(leg.details, charges);
}

bool shipments_matter(const Network& network) {
  return std::ranges::any_of(kLastLegs, [&](LegKind kind) {
    return charges_shipments(leg_of(network, kind)) || !leg_of(network, kind).tariffs.empty();
  });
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

const std::optional<Location>& origin_location(const Network& network, LegKind kind, int origin) {
  return with_origins(
      network, kind, [&](const auto& sites) -> auto& { return sites[origin].location; });
}

const std::optional<Location>& destination_location(const Network& network, LegKind kind, int destination) {
  return with_destinations(
      network, kind, [&](const auto& sites) -> auto& { return sites[destination].location; });
}

}  // namespace echelon
