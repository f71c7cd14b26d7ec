#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "echelon/network.hpp"
#include "model/basics.hpp"

namespace echelon {

enum class LegKind : std::uint8_t { kSupplier, kPlant, kCustomer, kDirect };

inline bool ends_at_customers(LegKind kind) { return kind == LegKind::kCustomer || kind == LegKind::kDirect; }

inline constexpr double kEarthRadiusKm = 6371.0088;

/// On the great circle, or in the plane.
double straight_km(const Network& network, const Location& from, const Location& to);

/// Each customer's load: the weight of all its demand.
std::vector<double> customer_loads(const Network& network);

/// Each customer's rows of positive demand, by rising product.
std::vector<std::vector<Demand>> demand_by_customer(const Network& network);

/// How one item travels between two sites.
struct Shipment {
  double unit_cost = kInfinity;  ///< Per unit of the item; infinite where no usable lane exists.
  int mode = 0;
  double lead_time = kUnknown;
  double distance = kUnknown;
};

/// The freight rules of one leg: general and per-item lanes, rates, modes and service limits.
class Freight {
 public:
  /// All lanes between two sites.
  class Link {
   public:
    /// The cheapest mode within the service limits, and of those the shortest.
    [[nodiscard]] Shipment ship(int item) const;
    /// Whether every item pays the same per unit of weight.
    [[nodiscard]] bool by_weight_only() const { return general_count_ == count(lanes_); }
    [[nodiscard]] double cost_per_weight() const;
    /// Sorted by item, general lanes first.
    [[nodiscard]] std::span<const Lane> lanes() const { return lanes_; }
    [[nodiscard]] bool within_limits(const Lane& lane) const {
      return lane.lead_time <= max_lead_time_ && lane.distance <= max_distance_;
    }
    void lift_limits() { max_lead_time_ = max_distance_ = kUnlimited; }

   private:
    friend class Freight;
    std::vector<Lane> lanes_;
    int general_count_ = 0;
    const std::vector<Product>* weighed_ = nullptr;
    double max_lead_time_ = kUnlimited;
    double max_distance_ = kUnlimited;
  };

  /// The network must be valid and must outlive this object.
  Freight(const Network& network, LegKind kind);

  /// Fills `link`, whose memory is reused from call to call.
  void find(int origin, int destination, Link& link) const;
  [[nodiscard]] Link link(int origin, int destination) const;
  /// Those with a lane to the destination, rising. Empty on a leg that is priced from rates.
  [[nodiscard]] std::vector<int> listed_origins(int destination) const;
  [[nodiscard]] const std::optional<Location>& origin_location(int origin) const;
  [[nodiscard]] const std::optional<Location>& destination_location(int destination) const;

  /// Positions of lanes that repeat an earlier lane's ends, item and mode, each with that earlier position.
  [[nodiscard]] std::vector<std::pair<int, int>> duplicates(int most) const;

 private:
  const Network& network_;
  LegKind kind_;
  const Leg& leg_;
  std::vector<int> order_;            ///< Lanes by destination, origin, item and mode.
  std::vector<int> first_by_target_;  ///< Where each destination starts in `order_`.
  std::vector<double> loads_;         ///< By customer, where rates price a whole load.
};

const Leg& leg_of(const Network& network, LegKind kind);
Leg& leg_of(Network& network, LegKind kind);
int origin_count(const Network& network, LegKind kind);
int destination_count(const Network& network, LegKind kind);

}  // namespace echelon
