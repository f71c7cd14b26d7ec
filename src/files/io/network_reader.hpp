#pragma once

#include <filesystem>
#include <vector>

#include "echelon/io.hpp"
#include "files/table/workbook.hpp"

namespace echelon {

/// Builds a network from its tables. Throws one InputError for all the faults that it finds.
Network read_tables(const std::string& place, std::vector<NamedSheet> sheets, const ReadOptions& options,
                    bool dcs_optional = false);

/// Like `read_network`, but the tables need have no DCs.
Network read_demand_side(const std::filesystem::path& instance, const ReadOptions& options);

}  // namespace echelon
