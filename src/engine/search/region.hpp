#pragma once

#include <vector>

#include "engine/bound/root.hpp"
#include "engine/search/assign.hpp"

namespace echelon {

struct RegionResult {
  std::vector<int> dc_of;  ///< The whole assignment, if the region got cheaper at the solution's own prices.
  bool exhausted = false;  ///< Every DC set of the region was tried or ruled out within the budget.
};

/// Re-solves `size` neighbouring open DCs, their customers and the closed DCs near them as a problem of their own:
/// a tree proposes DC sets, and the customer search assigns them. The guide must come from the relaxation.
RegionResult solve_region(const Guide& guide, const Solution& solution, int size, Work budget,
                          const Assigner& assigner);

}  // namespace echelon
