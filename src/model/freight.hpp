#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/duties.hpp"
#include "model/legs.hpp"
#include "model/rated_lanes.hpp"
#include "model/shipment_sizes.hpp"
#include "model/tolerance.hpp"

namespace echelon {

/// How one unit of an item travels between two sites.
struct Shipment {
  double unit_cost = kInfinity;  ///< The freight alone. Infinite where no usable lane exists.
  int mode = 0;
  double lead_time = kUnknown;
  double distance = kUnknown;
  double co2 = 0;
  double price = kInfinity;  ///< With that of the CO2, but no duty.
};

/// A lane as it applies to one pair of sites, with its charges for shipments in its unit cost.
struct PricedLane : Lane {
  double co2 = 0;
};

/// The freight rules of one leg: general and per-item lanes, rates, tariffs, modes, service limits and duties.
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
      const std::span<const PricedLane> own = item == kAnyItem ? std::span<const PricedLane>() : own_lanes(item);
      for (const PricedLane& lane : own) {
        if (within_limits(lane)) visit(shipment_on(lane, 1));
      }
      const double weight = weighed_ == nullptr || item == kAnyItem ? 1 : (*weighed_)[item].weight;
      for (const PricedLane& lane : lanes().first(general_count_)) {
        const bool is_overridden = std::ranges::count(own, lane.mode, &Lane::mode) > 0;
        if (!is_overridden && within_limits(lane)) visit(shipment_on(lane, weight));
      }
    }
    /// Whether every item pays the same per unit of weight.
    [[nodiscard]] bool by_weight_only() const { return general_count_ == count(lanes_); }
    /// Sorted by item, general lanes first.
    [[nodiscard]] std::span<const PricedLane> lanes() const { return lanes_; }
    [[nodiscard]] bool within_limits(const Lane& lane) const {
      return lane.lead_time <= max_lead_time_ && lane.distance <= max_distance_;
    }
    void lift_limits() { max_lead_time_ = max_distance_ = kUnlimited; }

   private:
    friend class Freight;
    [[nodiscard]] std::span<const PricedLane> own_lanes(int item) const;
    [[nodiscard]] Shipment shipment_on(const PricedLane& lane, double units) const {
      return {.unit_cost = lane.unit_cost * units,
              .mode = lane.mode,
              .lead_time = lane.lead_time,
              .distance = lane.distance,
              .co2 = lane.co2 * units,
              .price = (lane.unit_cost + carbon_price_ * lane.co2) * units};
    }

    std::vector<PricedLane> lanes_;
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

  /// Those of the pair's general lane by this mode, or of its rate. The pair must have a lane.
  [[nodiscard]] LaneCharges charges(int origin, int destination, int mode) const;
  [[nodiscard]] const Duties& duties() const { return duties_; }

  /// A unit of weight's price to this destination, with what a rate or a lane's details charge for shipments.
  template <class Charges>
  [[nodiscard]] double with_charges(int destination, double unit_cost, const Charges& row) const {
    return sizes_ ? sizes_->unit_price(destination, unit_cost, row.shipment_cost, row.min_charge) : unit_cost;
  }

  /// Null unless tariffs apply.
  [[nodiscard]] const RatedLanes* rated() const { return rated_.get(); }
  [[nodiscard]] bool is_by_tariffs(int origin, int customer) const {
    return rated_ && (leg_.lanes.empty() || has_roads(leg_) || !is_listed(origin, customer));
  }
  /// For those who will ask for most pairs. Throws OutOfTime.
  void rate_all(int threads, const Deadline& deadline) const {
    if (rated_) rated_->rate_all(threads, deadline);
  }
  /// Of a pair that `is_by_tariffs`, whatever the customer's limits and whether the origin serves customers.
  [[nodiscard]] RatedLane by_tariffs(int origin, int customer) const;

  /// Positions of lanes that repeat an earlier lane's ends, item and mode, each with that earlier position.
  [[nodiscard]] std::vector<std::pair<int, int>> duplicates(int most) const;

 private:
  /// Positions among the leg's lanes.
  [[nodiscard]] std::span<const int> listed(int origin, int destination) const;
  [[nodiscard]] bool rates_link(int origin, int destination) const;
  void add_listed(int origin, int destination, Link& link) const;
  void add_rated(int origin, int destination, Link& link) const;
  void add_by_tariffs(int origin, int customer, Link& link) const;

  const Network& network_;
  LegKind kind_;
  const Leg& leg_;
  std::vector<int> order_;            ///< Lanes by destination, origin, item and mode.
  std::vector<int> first_by_target_;  ///< Where each destination starts in `order_`.
  std::vector<double> loads_;         ///< By customer, where rates price a whole load.
  Duties duties_;
  std::optional<ShipmentSizes> sizes_;  ///< Where lanes or rates charge for shipments.
  std::shared_ptr<const RatedLanes> rated_;
};

}  // namespace echelon
