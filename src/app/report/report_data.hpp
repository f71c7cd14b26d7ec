#pragma once

#include "app/report/json.hpp"
#include "app/report/run_view.hpp"

namespace echelon {

/// What report.html shows beyond the summary. Long tables keep their largest rows, so that the page stays small.
Json make_report_data(const RunView& run);

/// The part of it that the map of one period needs, with at most this many deliveries.
Json make_map_data(const PeriodView& run, int most_deliveries);

/// The length of a delivery, from its lane or else as the crow flies. Infinite if neither is known.
double distance_of(const Verifier& verifier, const Assignment& row);

}  // namespace echelon
