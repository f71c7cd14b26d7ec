#pragma once

/// The files of src/app/report/page, and Leaflet, as they were at build time. Leaflet's are empty if it was not found.
extern "C" {
// NOLINTBEGIN(modernize-avoid-c-arrays): the assembler defines them
extern const char echelon_page_html[];
extern const char echelon_page_css[];
extern const char echelon_widgets_js[];
extern const char echelon_charts_js[];
extern const char echelon_map_js[];
extern const char echelon_diagram_js[];
extern const char echelon_time_js[];
extern const char echelon_report_js[];
extern const char echelon_comparison_js[];
extern const char echelon_frontier_js[];
extern const char echelon_countries_json[];
extern const char echelon_leaflet_js[];
extern const char echelon_leaflet_css[];
// NOLINTEND(modernize-avoid-c-arrays)
}
