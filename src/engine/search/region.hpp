#pragma once

#include <vector>

#include "engine/bound/root.hpp"
#include "engine/search/assign.hpp"

namespace echelon {

/// These DCs and these parts of customers as a dense problem without plants or limits, at the priced costs.
Problem cut_out(const PricedCosts& costs, const std::vector<int>& dcs, const std::vector<Pick>& portions,
                const std::vector<int>& open_elsewhere);

struct PartGoal {
  Work budget = 0;
  bool reassign = false;          ///< Search the start's own DCs for a better assignment first.
  bool start_is_feasible = true;  ///< Else only its cost counts, as the one to beat.
};

struct PartResult {
  SharedSolution solution;  ///< Null unless it beats the start.
  bool exhausted = false;   ///< Every DC set was tried or ruled out within the budget.
};

/// Solves a cut-out from these customer values: a tree proposes DC sets, and the customer search assigns them.
PartResult solve_part(const Problem& part, std::vector<double> values, const Solution& start, const PartGoal& goal,
                      const Assigner& assigner);

struct RegionResult {
  std::vector<int> dc_of;  ///< The whole assignment, if the region got cheaper at the solution's own prices.
  bool exhausted = false;  ///< Every DC set of the region was tried or ruled out within the budget.
};

/// Re-solves `size` neighbouring open DCs, their customers and the closed DCs near them as a problem of their own. The
/// guide must come from the relaxation.
RegionResult solve_region(const Guide& guide, const Solution& solution, int size, Work budget,
                          const Assigner& assigner);

}  // namespace echelon
