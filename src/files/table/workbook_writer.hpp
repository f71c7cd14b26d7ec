#pragma once

#include <filesystem>
#include <vector>

#include "files/table/table_writer.hpp"

namespace echelon {

/// One sheet for each table. Text stays text, and numbers keep 16 digits. Throws OutputError.
void stage_workbook(const std::vector<OutputTable>& tables, const std::filesystem::path& file, StagedFiles& files);

}  // namespace echelon
