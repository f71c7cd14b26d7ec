#pragma once

#include <vector>

#include "core/supply/prices.hpp"
#include "engine/assign/assign.hpp"

namespace echelon {

/// Where units go unserved while sites have some room left: serves them there, also in place of smaller ones, while
/// that gains at these costs. Every limit that the assignment keeps on the sites and the lanes still holds.
std::vector<int> fill_spare_room(const PricedCosts& costs, const std::vector<int>& sites, std::vector<int> site_of,
                                 Effort& effort);

}  // namespace echelon
