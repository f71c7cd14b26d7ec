#pragma once

#include <vector>

#include "engine/assign/assign.hpp"
#include "engine/relax/guide.hpp"

namespace echelon {

/// These sites and these parts of units as a dense problem without plants or limits, at the priced costs.
Problem cut_out(const PricedCosts& costs, const std::vector<int>& sites, const std::vector<Pick>& portions,
                const std::vector<int>& open_elsewhere);

struct PartGoal {
  Work budget = 0;
  bool reassign = false;          ///< Search the start's own sites for a better assignment first.
  bool start_is_feasible = true;  ///< Else only its cost counts, as the one to beat.
};

struct PartResult {
  SharedSolution solution;  ///< Null unless it beats the start.
  bool exhausted = false;   ///< Every site set was tried or ruled out within the budget.
};

/// Solves a cut-out from these unit values: a tree proposes site sets, and the unit search assigns them.
PartResult solve_part(const Problem& part, std::vector<double> values, const Solution& start, const PartGoal& goal,
                      const Assigner& assigner);

struct RegionResult {
  std::vector<int> site_of;  ///< The whole assignment, if the region got cheaper at the solution's own prices.
  bool exhausted = false;    ///< Every site set of the region was tried or ruled out within the budget.
};

/// Re-solves `size` neighbouring open sites, their units and the closed sites near them as a problem of their own. The
/// guide must come from the relaxation, with the solution's gates.
RegionResult solve_region(const Guide& guide, const Solution& solution, int size, Work budget,
                          const Assigner& assigner);

}  // namespace echelon
