#pragma once

#include <vector>

#include "engine/search/assign.hpp"

namespace echelon {

/// A tabu search of shifts and swaps in which the service levels and the capacities by product are adaptive penalties,
/// beside the sites' loads, and in which local supply has its true cost. It starts from an assignment that was made at
/// their prices, and gives the cheapest one that keeps them all, or nothing.
std::vector<int> meet_limits(const PricedCosts& costs, const std::vector<int>& site_of, int length,
                             const Assigner& assigner);

/// The exact cost of an assignment that was made at these costs, after `meet_limits` if there are limits or local
/// supply.
SharedSolution complete_within_limits(const PricedCosts& costs, const std::vector<int>& site_of, const Prices& hint,
                                      int length, const Assigner& assigner);

}  // namespace echelon
