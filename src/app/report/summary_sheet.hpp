#pragma once

#include "app/report/json.hpp"
#include "files/table/table_writer.hpp"

namespace echelon {

/// The first sheet of plan.xlsx: the main figures of summary.json, beside the baseline's. It refers to `summary`.
OutputTable summary_sheet(const Json& summary);

}  // namespace echelon
