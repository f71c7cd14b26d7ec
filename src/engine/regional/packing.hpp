#pragma once

#include <vector>

#include "core/flow/exact.hpp"

namespace echelon {

/// Assigns every customer to one of `open` by its few nearest lanes, in time linear in the customers. It opens a
/// further DC where that is allowed and is the cheapest way to make room, and closes one that cannot reach its minimum.
/// With `may_add`, it first adds DCs where capacity is dear. Empty if some customer finds no place.
std::vector<Share> pack_customers(const PricedCosts& costs, std::vector<int> open, bool may_add, Effort& effort);

}  // namespace echelon
