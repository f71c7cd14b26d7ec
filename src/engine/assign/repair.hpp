#pragma once

#include <vector>

#include "core/supply/prices.hpp"
#include "model/deadline.hpp"

namespace echelon {

/// Shifts and swaps units among the `open` sites until every load is within its limits, blind to cost. Units
/// that are elsewhere are placed first, unless no open site reaches them. On failure `site_of` is the nearest attempt.
bool repair_loads(const PricedCosts& costs, const std::vector<int>& open, std::vector<int>& site_of,
                  const Deadline& deadline);

}  // namespace echelon
