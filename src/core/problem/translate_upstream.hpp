#pragma once

#include "core/problem/translate.hpp"
#include "core/problem/translate_rows.hpp"

namespace echelon {

/// Adds the suppliers, recipes, hubs and lanes as nodes and arcs, and the rows of the plants' and suppliers'
/// capacities, which are multiplied by `stretch`. The problem must have all other rows. Throws OutOfTime and
/// InputError.
void add_upstream(const Network& network, const Transfers& transfers, double stretch, const TranslateOptions& options,
                  const Deadline& deadline, Problem& problem);

/// Throws InputError if a table would be too large.
void require_cells(const char* what, double cells);

}  // namespace echelon
