#pragma once

#include <string>

#include "app/report/json.hpp"
#include "app/report/run_view.hpp"
#include "model/cost_to_serve.hpp"

namespace echelon {

/// report.html: one file that works offline. Users' text reaches it only as JSON, and the scripts show it as text.
std::string make_report(const RunView& run, const Json& summary, const CostToServe& costs);

/// The same page with another summary.
std::string with_summary(std::string report, const Json& summary);

std::string make_comparison_page(const Network& network, const Json& comparison);

/// A page that asks the server it came from for its plans, and has the report's maps and charts to show them with.
std::string make_served_page(const Json& data, std::string_view style, std::initializer_list<std::string_view> scripts);

/// The title and the units that every page speaks in.
Json page_words(const Network& network);

/// explanation.html. The explanation holds its `words`.
std::string make_explanation_page(const Json& explanation);

/// frontier.html: the plans of a sweep, beside the map of each.
std::string make_frontier_page(const Network& network, const Json& frontier);

}  // namespace echelon
