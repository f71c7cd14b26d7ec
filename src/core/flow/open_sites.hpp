#pragma once

#include <algorithm>
#include <vector>

#include "core/supply/prices.hpp"

namespace echelon {

/// One set of open sites, numbered by slot, with the costs laid out so that a unit's choices are one short row.
struct OpenSites {
  void assign(const PricedCosts& costs, const std::vector<int>& open);

  [[nodiscard]] int slots() const { return count(sites); }
  [[nodiscard]] int units() const { return cost.rows(); }
  [[nodiscard]] double load(int unit) const { return distribution->load[unit]; }
  /// How far a load at this slot is outside its limits.
  [[nodiscard]] double violation(int slot, double slot_load) const {
    return std::max({0.0, slot_load - capacity[slot], min_load[slot] - slot_load});
  }
  /// By slot, with each unit at its slot.
  [[nodiscard]] std::vector<double> loads(const std::vector<int>& slot_of) const;
  /// Gives kNone for a unit whose site is not in the set.
  [[nodiscard]] std::vector<int> to_slots(const std::vector<int>& site_of) const;
  [[nodiscard]] std::vector<int> to_sites(std::vector<int> slot_of) const;

  const Distribution* distribution = nullptr;
  std::vector<int> sites;
  std::vector<double> capacity;
  std::vector<double> min_load;
  Matrix cost;           ///< By unit and slot, padded for the kernels.
  double base_cost = 0;  ///< Fixed costs and the price offset.
};

}  // namespace echelon
