#pragma once

#include <vector>

#include "engine/bound/root.hpp"
#include "engine/search/assign.hpp"

namespace echelon {

/// sites spread over the load, in rounds that each add some where a sample of the units is served worst.
std::vector<int> seed_sites(const PricedCosts& costs, Random& random, Effort& effort);

/// sites from the relaxation: in rounds, it fixes those that are nearly open and share no units, and ascends again.
std::vector<int> round_relaxation(const Guide& guide, double known_cost, Random& random, Effort& effort);

/// A plan for a network of any size: from the `given` sites if there are any, from the relaxation once the guide has a
/// core, and else from seeds. After earlier `failures` it takes more trouble to find any plan at all. Null if it finds
/// none.
SharedSolution build_plan(const Guide& guide, const std::vector<int>& given, double known_cost, int failures,
                          const Assigner& assigner);

}  // namespace echelon
