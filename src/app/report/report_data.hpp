#pragma once

#include "app/report/json.hpp"
#include "app/report/run_view.hpp"
#include "model/cost_to_serve.hpp"

namespace echelon {

/// What report.html shows beyond the summary. Long tables keep their largest rows, so that the page stays small.
Json make_report_data(const RunView& run, const CostToServe& costs);

/// What the map of a plan's last period needs, on a page that has so many maps.
Json make_one_of_maps(const Verifier& verifier, const Plan& plan, int maps);

}  // namespace echelon
