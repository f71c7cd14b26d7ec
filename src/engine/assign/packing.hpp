#pragma once

#include <vector>

#include "core/flow/exact.hpp"

namespace echelon {

/// Assigns every unit to one of `open` by its few nearest lanes, in time linear in the units. It opens a
/// further site where that is allowed and is the cheapest way to make room, and closes one that cannot reach its
/// minimum. With `may_add`, it first adds sites where capacity is dear. Empty if some unit finds no place.
/// `site_price` is by site, or empty: what a unit of load is likely to be worth there.
std::vector<Share> pack_units(const PricedCosts& costs, std::vector<int> open, const std::vector<double>& site_price,
                              bool may_add, Effort& effort);

}  // namespace echelon
