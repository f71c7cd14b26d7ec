#pragma once

#include <vector>

#include "core/flow/exact.hpp"

namespace echelon {

/// The paper's supply step: each need goes to the plant with the cheapest production plus freight, and each material
/// to the cheapest supplier, as capacity allows. Where that strands a need, the LP decides. Null if nothing fits.
SharedSolution supply_greedily(const Problem& problem, const std::vector<int>& site_of, Effort& effort);

}  // namespace echelon
