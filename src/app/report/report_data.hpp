#pragma once

#include "app/report/json.hpp"
#include "app/report/run_view.hpp"

namespace echelon {

/// What report.html shows beyond the summary. Long tables keep their largest rows, so that the page stays small.
Json make_report_data(const RunView& run);

}  // namespace echelon
