#pragma once

#include <vector>

#include "engine/assign/settings.hpp"
#include "engine/relax/guide.hpp"
#include "model/random.hpp"

namespace echelon {

/// Those of `sites` that may open, best first.
std::vector<int> order_sites(const Guide& guide, std::vector<int> sites, DcOrder order, Random& random, Effort& effort);
/// By site: from 1 for the first of the order down toward 0, which the sites have that are not in it.
std::vector<double> odds_by_order(int sites, const std::vector<int>& order);

/// Completes a set of sites from `order` until it has the capacity and reaches every unit, as far as the site limit
/// and the minimum throughputs allow. Forced sites are put in or taken out. The result is sorted.
std::vector<int> complete_sites(const PricedCosts& costs, const std::vector<int>& chosen, std::vector<int> order);

}  // namespace echelon
