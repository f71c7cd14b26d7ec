#pragma once

#include "files/table/schema.hpp"

namespace echelon {

/// Fills in what the reader must know of one of the network's tables beyond its columns' names: what their numbers
/// count, what kind their names are, and which other columns are refused.
void add_meanings(Schema& schema);

}  // namespace echelon
