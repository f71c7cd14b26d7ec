#pragma once

#include <vector>

#include "app/report/json.hpp"
#include "app/run/output_folder.hpp"
#include "files/table/table_writer.hpp"

namespace echelon {

/// site_values, outages and limit_values. They refer to the explanation.
std::vector<OutputTable> explanation_tables(const Json& explanation);

/// Those, explanation.html, and with `workbook` also explanation.xlsx. The explanation must name its `instance`.
void write_explanation(const Json& explanation, bool workbook, OutputFolder& out);

/// It may be the folder of the plan, which then stays. Throws as `OutputFolder` does.
OutputFolder explanation_folder(const std::filesystem::path& path, bool workbook, const Sources& sources);

/// Adds where the network came from, and what was assumed of it.
void add_origin(const std::string& instance, const Sources& sources, Json& explanation);

}  // namespace echelon
