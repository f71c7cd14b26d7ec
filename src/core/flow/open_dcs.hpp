#pragma once

#include <algorithm>
#include <vector>

#include "core/supply/prices.hpp"

namespace echelon {

/// One set of open DCs, numbered by slot, with the costs laid out so that a customer's choices are one short row.
struct OpenDcs {
  void assign(const PricedCosts& costs, const std::vector<int>& open);

  [[nodiscard]] int slots() const { return count(dcs); }
  [[nodiscard]] int customers() const { return cost.rows(); }
  [[nodiscard]] double load(int customer) const { return sites->load[customer]; }
  /// How far a load at this slot is outside its limits.
  [[nodiscard]] double violation(int slot, double slot_load) const {
    return std::max({0.0, slot_load - capacity[slot], min_load[slot] - slot_load});
  }
  /// Gives kNone for a customer whose DC is not in the set.
  [[nodiscard]] std::vector<int> to_slots(const std::vector<int>& dc_of) const;
  [[nodiscard]] std::vector<int> to_dcs(std::vector<int> slot_of) const;

  const Distribution* sites = nullptr;
  std::vector<int> dcs;
  std::vector<double> capacity;
  std::vector<double> min_load;
  Matrix cost;           ///< By customer and slot, padded for the kernels.
  double base_cost = 0;  ///< Fixed costs and the price offset.
};

}  // namespace echelon
