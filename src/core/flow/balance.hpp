#pragma once

#include <vector>

#include "core/problem/effort.hpp"
#include "core/supply/prices.hpp"

namespace echelon {

/// Moves each site's price in turn to where the units that prefer it would just fit, with the share `spare` of its
/// capacity left free. That comes near the prices of the transport problem, in time linear in the units.
/// Returns each unit's cheapest site at the new prices, or kNone.
std::vector<int> balance_sites(const PricedCosts& costs, const std::vector<int>& sites, double spare,
                               std::vector<double>& site_price, Effort& effort);

}  // namespace echelon
