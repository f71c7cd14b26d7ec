#pragma once

#include <string>

#include "app/report/json.hpp"
#include "app/report/run_view.hpp"

namespace echelon {

/// report.html: one file that works offline. Users' text reaches it only as JSON, and the scripts show it as text.
std::string make_report(const RunView& run, const Json& summary);

/// The same page with another summary.
std::string with_summary(std::string report, const Json& summary);

std::string make_comparison_page(const Json& comparison);

/// frontier.html: the plans of a sweep, beside the map of each.
std::string make_frontier_page(const Network& network, const Json& frontier);

}  // namespace echelon
