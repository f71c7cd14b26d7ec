#pragma once

#include <vector>

#include "core/problem/problem.hpp"
#include "echelon/plan.hpp"

namespace echelon {

/// Once all else of the problem is there: finds the most that each charge can carry, adds its slope to its arcs, and
/// gathers the inlets.
void add_charge_slopes(Problem& problem);

/// By charge, for the plan's own flows. Empty if it has none.
std::vector<int> holds_of(const Network& network, const Problem& problem, const Plan& plan);

}  // namespace echelon
