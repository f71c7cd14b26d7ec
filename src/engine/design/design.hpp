#pragma once

#include <vector>

#include "engine/search/assign.hpp"

namespace echelon {

/// A set of open facilities, with prices that suit it. Those say which gates are shut, and the sites
/// include the hubs.
struct Design {
  std::vector<int> sites;  ///< Rising.
  Duals duals;
};

/// Shuts optional gates, the small ones first, until no more are open than may be.
Prices with_allowed_gates(const Problem& problem, Prices prices, Random& random);

/// Adds sites where the design's LP is dearest, and drops those that cannot reach their minimum, until that LP is
/// feasible. False if nothing is left to try. The design then keeps what was added.
bool open_until_feasible(const Problem& problem, Design& design, Effort& effort);

/// One round of adding sites, whether or not the LP is feasible. False if none is worth adding, or allowed.
bool open_more(const Problem& problem, Design& design, Effort& effort);

/// A plan of this design, from its LP: the large units that are split are settled one by one, and then `meet_limits`
/// settles the rest. Null if the LP reaches the cutoff, or no plan is found.
SharedSolution realise(const Problem& problem, const Design& design, double cutoff, int length,
                       const Assigner& assigner);

}  // namespace echelon
