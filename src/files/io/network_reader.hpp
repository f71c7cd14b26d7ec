#pragma once

#include <vector>

#include "echelon/io.hpp"
#include "files/table/workbook.hpp"

namespace echelon {

/// Builds a network from its tables. Throws one InputError for all the faults that it finds.
Network read_tables(const std::string& place, std::vector<NamedSheet> sheets, const ReadOptions& options);

}  // namespace echelon
