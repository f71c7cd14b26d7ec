#pragma once

#include "engine/portfolio/board.hpp"

namespace echelon {

/// A plan from outside, in the core's numbers.
struct Arrival {
  SharedSolution solution;  ///< Null if it breaks a limit.
  Start start;
};

/// Costs the plan afresh, so that nothing that is wrong with it can reach the pool. `best` may be null.
Arrival take_in(const Horizon& horizon, const Plan& plan, const Solution* best, Effort& effort);

/// A quick proof leaves the pool nearly empty. This fills it from the designs next to the best one.
void add_alternatives(Board& board, const Deadline& deadline);

}  // namespace echelon
