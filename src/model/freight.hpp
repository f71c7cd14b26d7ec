#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "echelon/network.hpp"
#include "model/basics.hpp"

namespace echelon {

inline constexpr std::array<LegKind, 5> kLegs{LegKind::kSupplier, LegKind::kPlant, LegKind::kCustomer, LegKind::kDirect,
                                              LegKind::kTransfer};

inline bool ends_at_customers(LegKind kind) { return kind == LegKind::kCustomer || kind == LegKind::kDirect; }

inline constexpr double kEarthRadiusKm = 6371.0088;

/// On the great circle, or in the plane.
double straight_km(const Network& network, const Location& from, const Location& to);

/// Each customer's load: the weight of all its demand.
std::vector<double> customer_loads(const Network& network);

/// Each customer's rows of positive demand, by rising product.
std::vector<std::vector<Demand>> demand_by_customer(const Network& network);

/// The price of a unit of weight, where each takes `shipments` of them.
inline double with_shipment_charges(double unit_cost, double shipment_cost, double min_charge, double shipments) {
  return std::max(unit_cost + shipment_cost * shipments, min_charge * shipments);
}

/// By customer: its shipments over its load, or 0 without load.
std::vector<double> shipments_per_load(const Network& network);

/// How one unit of an item travels between two sites.
struct Shipment {
  double unit_cost = kInfinity;  ///< The freight alone. Infinite where no usable lane exists.
  int mode = 0;
  double lead_time = kUnknown;
  double distance = kUnknown;
  double co2 = 0;
  double price = kInfinity;  ///< With that of the CO2.
};

/// A lane as it applies to one pair of sites, with its charges for shipments in its unit cost.
struct Tariff : Lane {
  double co2 = 0;
};

/// The freight rules of one leg: general and per-item lanes, rates, modes and service limits.
class Freight {
 public:
  /// All lanes between two sites.
  class Link {
   public:
    /// By this mode, or else by the cheapest within the service limits; of equals the shorter, then the cleaner, and
    /// then the first by name.
    [[nodiscard]] Shipment ship(int item, int mode = kAbsent) const;
    /// Calls `visit` with a shipment for each usable mode. With kAnyItem, they are of one unit of weight.
    template <class Visit>
    void each_mode(int item, const Visit& visit) const {
      const std::span<const Tariff> own = item == kAnyItem ? std::span<const Tariff>() : own_lanes(item);
      for (const Tariff& lane : own) {
        if (within_limits(lane)) visit(shipment_on(lane, 1));
      }
      const double weight = weighed_ == nullptr || item == kAnyItem ? 1 : (*weighed_)[item].weight;
      for (const Tariff& lane : lanes().first(general_count_)) {
        const bool is_overridden = std::ranges::count(own, lane.mode, &Lane::mode) > 0;
        if (!is_overridden && within_limits(lane)) visit(shipment_on(lane, weight));
      }
    }
    /// Whether every item pays the same per unit of weight.
    [[nodiscard]] bool by_weight_only() const { return general_count_ == count(lanes_); }
    /// Sorted by item, general lanes first.
    [[nodiscard]] std::span<const Tariff> lanes() const { return lanes_; }
    [[nodiscard]] bool within_limits(const Lane& lane) const {
      return lane.lead_time <= max_lead_time_ && lane.distance <= max_distance_;
    }
    void lift_limits() { max_lead_time_ = max_distance_ = kUnlimited; }

   private:
    friend class Freight;
    [[nodiscard]] std::span<const Tariff> own_lanes(int item) const;
    [[nodiscard]] Shipment shipment_on(const Tariff& lane, double units) const {
      return {.unit_cost = lane.unit_cost * units,
              .mode = lane.mode,
              .lead_time = lane.lead_time,
              .distance = lane.distance,
              .co2 = lane.co2 * units,
              .price = (lane.unit_cost + carbon_price_ * lane.co2) * units};
    }

    std::vector<Tariff> lanes_;
    double carbon_price_ = 0;
    int general_count_ = 0;
    const std::vector<Product>* weighed_ = nullptr;
    const std::vector<std::string>* modes_ = nullptr;
    double max_lead_time_ = kUnlimited;
    double max_distance_ = kUnlimited;
  };

  /// The network must be valid and must outlive this object.
  Freight(const Network& network, LegKind kind);

  /// Fills `link`, whose memory is reused from call to call.
  void find(int origin, int destination, Link& link) const;
  [[nodiscard]] Link link(int origin, int destination) const;
  /// Whether the pair has a lane row, so that no rate applies to it.
  [[nodiscard]] bool is_listed(int origin, int destination) const { return !listed(origin, destination).empty(); }
  /// Those with a lane row to the destination, rising.
  [[nodiscard]] std::vector<int> listed_origins(int destination) const;

  /// Positions of lanes that repeat an earlier lane's ends, item and mode, each with that earlier position.
  [[nodiscard]] std::vector<std::pair<int, int>> duplicates(int most) const;

 private:
  /// Positions among the leg's lanes.
  [[nodiscard]] std::span<const int> listed(int origin, int destination) const;
  [[nodiscard]] bool rates_link(int origin, int destination) const;
  void add_rated(int origin, int destination, Link& link) const;

  const Network& network_;
  LegKind kind_;
  const Leg& leg_;
  std::vector<int> order_;            ///< Lanes by destination, origin, item and mode.
  std::vector<int> first_by_target_;  ///< Where each destination starts in `order_`.
  std::vector<double> loads_;         ///< By customer, where rates price a whole load.
  std::vector<double> shipments_;     ///< By customer and per unit of load, where shipments are charged for.
};

const Leg& leg_of(const Network& network, LegKind kind);
Leg& leg_of(Network& network, LegKind kind);
/// Whether the leg's rates price any pair of sites.
bool rates_apply(const Network& network, LegKind kind);
bool charges_shipments(const Leg& leg);
inline bool charges_shipments(const Network& network) {
  return charges_shipments(network.customer_leg) || charges_shipments(network.direct_leg);
}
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
