#pragma once

#include "engine/assign/design.hpp"
#include "model/random.hpp"

namespace echelon {

/// Shuts optional gates, the small ones first, until no more are open than may be.
Prices with_allowed_gates(const Problem& problem, Prices prices, Random& random);

/// Adds sites where the design's LP is dearest, and drops those that cannot reach their minimum, until that LP is
/// feasible. False if nothing is left to try. The design then keeps what was added.
bool open_until_feasible(const Problem& problem, Design& design, Effort& effort);

/// One round of adding sites, whether or not the LP is feasible. False if none is worth adding, or allowed.
bool open_more(const Problem& problem, Design& design, Effort& effort);

}  // namespace echelon
