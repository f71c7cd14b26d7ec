#pragma once

#include <vector>

#include "engine/bound/root.hpp"
#include "engine/search/settings.hpp"
#include "model/random.hpp"

namespace echelon {

/// The sites that may open, best first.
std::vector<int> order_sites(const Guide& guide, DcOrder order, Random& random);

/// Completes a set of sites from `order` until it has the capacity and reaches every unit, as far as the site limit
/// and the minimum throughputs allow. Forced sites are put in or taken out. The result is sorted.
std::vector<int> complete_sites(const PricedCosts& costs, const std::vector<int>& chosen,
                                const std::vector<int>& order);

/// A first assignment with no LP behind it: sites in this order until they have room to spare, and each unit,
/// largest first, at the cheapest that has room. It may leave a unit at kNone, or a site under its minimum.
std::vector<int> assign_greedily(const PricedCosts& costs, const std::vector<int>& order);

}  // namespace echelon
