#pragma once

#include <algorithm>
#include <cmath>

#include "echelon/network.hpp"

namespace echelon {

/// What a DC's stock costs at each load. It is concave, and 0 without load.
struct StockCurve {
  double cost = 0;  ///< At `load`.
  double load = 1;
  double exponent = 1;

  [[nodiscard]] double at(double own_load) const {
    if (cost == 0 || own_load <= 0) return 0;
    return cost * (exponent == 0.5 ? std::sqrt(own_load / load) : std::pow(own_load / load, exponent));
  }
  /// The load must be above 0.
  [[nodiscard]] double slope(double own_load) const { return exponent * at(own_load) / own_load; }
  /// Of the chord between two loads, which lies below the curve between them.
  [[nodiscard]] double chord_slope(double low, double high) const {
    return high > low ? (at(high) - at(low)) / (high - low) : 0;
  }
};

/// The network must have no periods.
inline StockCurve stock_curve(const Network& network, int dc) {
  return {network.dcs[dc].stock_cost.value_or(network.stock_cost), network.stock_load.value_or(1),
          network.stock_exponent};
}

/// In any period.
inline bool has_stock(const Network& network) {
  const auto costs = [](const auto& row) { return row.stock_cost.value_or(0) > 0; };
  return network.stock_cost > 0 || std::ranges::any_of(network.dcs, costs) ||
         std::ranges::any_of(network.periods, costs);
}

}  // namespace echelon
