#pragma once

#include <string>

#include "files/table/table_set.hpp"

namespace echelon {

/// If a table of tariffs or zones is a grid, as carriers send them, the set gets its list instead. Throws InputError.
void unfold_grid(TableSet& set, const std::string& table);

}  // namespace echelon
