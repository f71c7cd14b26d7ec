#pragma once

#include <vector>

#include "app/report/json.hpp"
#include "app/run/run_folder.hpp"
#include "files/table/table_writer.hpp"

namespace echelon {

/// site_values, outages and limit_values. They refer to the explanation.
std::vector<OutputTable> explanation_tables(const Json& explanation);

/// Those, explanation.html, and with `workbook` also explanation.xlsx. The explanation must name its `instance`.
void write_explanation(const Json& explanation, bool workbook, const RunFolder& out);

}  // namespace echelon
