#pragma once

#include <vector>

#include "engine/assign/assign.hpp"
#include "engine/assign/design.hpp"

namespace echelon {

/// A plan of this design, from its LP: the large units that are split are settled one by one, and then `meet_limits`
/// settles the rest. Null if the LP reaches the cutoff, or no plan is found.
SharedSolution realise(const Problem& problem, const Design& design, double cutoff, int length,
                       const Assigner& assigner);

/// Whether the units are so large that a search of their own packs them better than a rounding.
bool has_large_units(const Problem& problem, const std::vector<int>& sites);

/// The better of `realise` and such a search. Null if neither finds a plan. If it `keeps_design`, exactly the design's
/// facilities are open, and else the idle ones close.
SharedSolution plan_period(const Problem& problem, const Design& design, bool keeps_design, double cutoff, int length,
                           const Assigner& assigner);

/// Gives a plan to each period in `plans` that has none, as far as it finds one. The cutoff is for the whole horizon.
void plan_periods(const Horizon& horizon, const ValuedSchedule& valued, double cutoff, int length,
                  std::vector<SharedSolution>& plans, const Assigner& assigner);

}  // namespace echelon
