#pragma once

#include <vector>

#include "core/supply/prices.hpp"
#include "model/deadline.hpp"

namespace echelon {

/// Shifts and swaps customers among the `open` DCs until every load is within its limits, blind to cost. Customers
/// that are elsewhere are placed first, unless no open DC reaches them. On failure `dc_of` is the nearest attempt.
bool repair_loads(const PricedCosts& costs, const std::vector<int>& open, std::vector<int>& dc_of,
                  const Deadline& deadline);

}  // namespace echelon
