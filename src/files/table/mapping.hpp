#pragma once

#include <vector>

#include "files/table/table_set.hpp"

namespace echelon {

/// Renames the sheets and their columns as the mapping says: the one in the options, or else the sheet "mapping".
/// Throws InputError.
std::vector<NamedSheet> apply_mapping(std::vector<NamedSheet> sheets, const std::vector<Schema>& schemas,
                                      const ReadOptions& options);

}  // namespace echelon
