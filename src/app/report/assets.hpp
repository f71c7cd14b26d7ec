#pragma once

#include <string_view>

/// The files of src/app/report/page, and Leaflet, as they were at build time.
namespace echelon::assets {

std::string_view page_html();
std::string_view page_css();
std::string_view widgets_js();
std::string_view charts_js();
std::string_view dots_js();
std::string_view map_js();
std::string_view diagram_js();
std::string_view time_js();
std::string_view search_js();
std::string_view report_js();
std::string_view difference_js();
std::string_view comparison_js();
std::string_view frontier_js();
std::string_view words_js();
std::string_view network_js();
std::string_view geography_js();
std::string_view labels_js();
std::string_view still_map_js();
std::string_view recommendation_js();
std::string_view board_js();
std::string_view explanation_js();
std::string_view atlas_json();
std::string_view countries_json();
std::string_view countries_licence();
std::string_view leaflet_licence();
std::string_view leaflet_js();
std::string_view leaflet_css();

}  // namespace echelon::assets
