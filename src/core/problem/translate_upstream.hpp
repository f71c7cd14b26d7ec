#pragma once

#include "core/problem/problem.hpp"

namespace echelon {

/// Adds the plants as gates, and the suppliers, recipes and lanes as nodes, arcs and rows. The problem must have its
/// sites and units. Capacities are multiplied by `stretch`. Throws OutOfTime and InputError.
void add_upstream(const Network& network, double stretch, const Deadline& deadline, Problem& problem);

/// Throws InputError if a table would be too large.
void require_cells(const char* what, double cells);

}  // namespace echelon
