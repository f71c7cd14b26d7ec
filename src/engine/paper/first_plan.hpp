#pragma once

#include <vector>

#include "core/supply/prices.hpp"
#include "model/deadline.hpp"

namespace echelon {

/// The paper's construction: sites open by rising UCR-F, and each takes the largest units that fit. What that leaves
/// broken is repaired. False, with the nearest attempt in `site_of`, if the repair fails.
bool construct_by_ucr_f(const PricedCosts& costs, std::vector<int>& site_of, const Deadline& deadline);

}  // namespace echelon
