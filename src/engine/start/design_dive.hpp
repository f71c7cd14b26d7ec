#pragma once

#include <vector>

#include "engine/relax/horizon_relaxation.hpp"
#include "model/random.hpp"

namespace echelon {

/// On the coarse level, from absolute multipliers of its root. Empty if that fails.
std::vector<int> dive_for_design(const Ground& ground, const std::vector<double>& multipliers, Random& random,
                                 Effort& effort);

}  // namespace echelon
