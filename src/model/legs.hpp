// The five legs, the sites at their ends, and what prices them.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "echelon/network.hpp"
#include "model/basics.hpp"

namespace echelon {

inline constexpr std::array<LegKind, 5> kLegs{LegKind::kSupplier, LegKind::kPlant, LegKind::kCustomer, LegKind::kDirect,
                                              LegKind::kTransfer};
inline constexpr std::array<LegKind, 2> kLastLegs{LegKind::kCustomer, LegKind::kDirect};

inline bool ends_at_customers(LegKind kind) { return kind == LegKind::kCustomer || kind == LegKind::kDirect; }

// What is paid for freight by lanes and rates, beside a lane's `unit_cost`.
inline constexpr std::array kPricesOfDetails{&LaneDetails::shipment_cost, &LaneDetails::min_charge};
inline constexpr std::array kPricesOfRates{&Rate::cost_per_km, &Rate::base_cost, &Rate::shipment_cost,
                                           &Rate::min_charge, &Rate::truck_cost_per_km};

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

inline constexpr double kEarthRadiusKm = 6371.0088;

/// In the plane, or else on the great circle.
double straight_km(bool planar, const Location& from, const Location& to);
inline double straight_km(const Network& network, const Location& from, const Location& to) {
  return straight_km(network.planar, from, to);
}

/// Each customer's load: the weight of all its demand.
std::vector<double> customer_loads(const Network& network);

/// Each customer's rows of positive demand, by rising product.
std::vector<std::vector<Demand>> demand_by_customer(const Network& network);

const Leg& leg_of(const Network& network, LegKind kind);
Leg& leg_of(Network& network, LegKind kind);
inline bool has_freight(const Leg& leg) { return !leg.lanes.empty() || !leg.rates.empty() || !leg.tariffs.empty(); }
/// Whether the leg's rates or tariffs price the pairs of sites that have no lane row.
bool rates_apply(const Network& network, LegKind kind);
/// Whether its lanes only give distances, which its tariffs price.
inline bool has_roads(const Leg& leg) { return !leg.lanes.empty() && leg.lanes.front().unit_cost == kUnknown; }
/// Whether its tariffs price any pair.
bool tariffs_apply(const Network& network, LegKind kind);
/// On any leg.
bool tariffs_apply(const Network& network);
/// Whether the sites on the leg need locations.
bool prices_by_location(const Network& network, LegKind kind);
/// Whether all sites at both ends of the leg have a location.
bool all_are_located(const Network& network, LegKind kind);
/// Whether every pair that has a price has a distance.
bool has_all_distances(const Network& network, LegKind kind);
/// By its lanes or rates.
bool charges_shipments(const Leg& leg);
/// Whether any price depends on how large shipments are.
bool shipments_matter(const Network& network);
bool has_transfers(const Network& network);
/// As it counts: 1 without transfers.
inline int tier_of(const Network& network, int dc) { return has_transfers(network) ? network.dcs[dc].tier : 1; }
/// Of one unit of a material, or of a product, as the leg carries it.
double item_weight(const Network& network, LegKind kind, int item);
int item_count(const Network& network, LegKind kind);
const std::string& origin_name(const Network& network, LegKind kind, int origin);
const std::string& destination_name(const Network& network, LegKind kind, int destination);
const std::optional<Location>& origin_location(const Network& network, LegKind kind, int origin);
const std::optional<Location>& destination_location(const Network& network, LegKind kind, int destination);
const std::string& item_name(const Network& network, LegKind kind, int item);
/// The words for the legs, in the order of their values.
const std::vector<std::string>& leg_words();
inline const std::string& leg_word(LegKind kind) { return leg_words()[static_cast<int>(kind)]; }
int origin_count(const Network& network, LegKind kind);
int destination_count(const Network& network, LegKind kind);

}  // namespace echelon
