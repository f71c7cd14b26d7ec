#pragma once

#include <vector>

#include "engine/assign/assign.hpp"

namespace echelon {

/// A tabu search of shifts and swaps among the units near a border, in which the sites' loads and the lanes' rows are
/// adaptive penalties, and local supply has its true cost. It starts from an assignment that was made at the costs'
/// prices and at `site_price`, and gives the cheapest one that keeps every limit, or nothing. Without a
/// table of lanes, or where units may go unserved, it mends the assignment where the search has met none. It is content
/// with one that costs less than `tolerated` more than the start.
std::vector<int> meet_limits(const PricedCosts& costs, const std::vector<double>& site_price,
                             const std::vector<int>& site_of, int length, const Assigner& assigner,
                             double tolerated = 0);

/// The exact cost of an assignment that was made at these costs, after `meet_limits` if there are limits or local
/// supply.
SharedSolution complete_within_limits(const PricedCosts& costs, const std::vector<int>& site_of, const Prices& hint,
                                      int length, const Assigner& assigner);

}  // namespace echelon
