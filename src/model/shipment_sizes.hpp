#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "echelon/network.hpp"

namespace echelon {

/// Shipments of one size.
struct ShipmentSize {
  double weight = 1;
  double volume = 0;
  double count = 1;

  bool operator==(const ShipmentSize&) const = default;
};

/// By customer, the load that its `shipments` divide unless another is kept: that of its rows without a period, or if
/// that is 0, its mean load in the periods in which it has any.
std::vector<double> shipped_loads(const Network& network);

/// Before a change of demand: more of it is to come in more shipments, not in larger ones.
void keep_shipment_sizes(Network& network);

class OrderBook;

/// The shipments that each customer gets: its own orders, or so many alike, or the mix of the orders without a
/// customer.
class ShipmentSizes {
 public:
  explicit ShipmentSizes(const Network& network);

  /// By rising weight. Together they weigh something.
  [[nodiscard]] std::span<const ShipmentSize> of(int customer) const;
  [[nodiscard]] bool has_orders(int customer) const { return lists_[customer] != kAlike; }
  [[nodiscard]] bool has_usual_mix(int customer) const { return lists_[customer] == kUsualMix; }

  /// Of a unit of weight, where a shipment of weight w costs max(shipment_cost + unit_cost w, min_charge).
  [[nodiscard]] double unit_price(int customer, double unit_cost, double shipment_cost, double min_charge) const {
    if (has_orders(customer)) return unit_price_of_orders(customer, unit_cost, shipment_cost, min_charge);
    return std::max(unit_cost + shipment_cost * shipments_per_load_[customer],
                    min_charge * shipments_per_load_[customer]);
  }

  bool operator==(const ShipmentSizes&) const = default;

 private:
  static constexpr int kAlike = -1;
  static constexpr int kUsualMix = 0;

  [[nodiscard]] double unit_price_of_orders(int customer, double unit_cost, double shipment_cost,
                                            double min_charge) const;

  std::shared_ptr<const OrderBook> book_;  ///< Null without orders.
  std::vector<int> lists_;                 ///< By customer, like the next two: its list in the book, or kAlike.
  std::vector<ShipmentSize> alike_;
  std::vector<double> shipments_per_load_;
};

}  // namespace echelon
