#pragma once

#include <vector>

#include "core/flow/exact.hpp"

namespace echelon {

/// Assigns every unit to one of `open` by its few nearest lanes, in time linear in the units. It opens a
/// further site where that is allowed and is the cheapest way to make room, and closes one that cannot reach its
/// minimum. With `may_add`, it first adds sites where capacity is dear. Empty if some unit finds no place.
std::vector<Share> pack_units(const PricedCosts& costs, std::vector<int> open, bool may_add, Effort& effort);

}  // namespace echelon
