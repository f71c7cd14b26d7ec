#include "app/report/assets.hpp"

#define ECHELON_EMBED(symbol, path)                                                                   \
  asm(".pushsection .rodata\n.global " #symbol "\n.hidden " #symbol "\n" #symbol ":\n.incbin \"" path \
      "\"\n.byte 0\n.popsection")

ECHELON_EMBED(echelon_page_html, ECHELON_PAGE_DIR "/page.html");
ECHELON_EMBED(echelon_page_css, ECHELON_PAGE_DIR "/page.css");
ECHELON_EMBED(echelon_widgets_js, ECHELON_PAGE_DIR "/widgets.js");
ECHELON_EMBED(echelon_charts_js, ECHELON_PAGE_DIR "/charts.js");
ECHELON_EMBED(echelon_map_js, ECHELON_PAGE_DIR "/map.js");
ECHELON_EMBED(echelon_diagram_js, ECHELON_PAGE_DIR "/diagram.js");
ECHELON_EMBED(echelon_time_js, ECHELON_PAGE_DIR "/time.js");
ECHELON_EMBED(echelon_report_js, ECHELON_PAGE_DIR "/report.js");
ECHELON_EMBED(echelon_comparison_js, ECHELON_PAGE_DIR "/comparison.js");
ECHELON_EMBED(echelon_frontier_js, ECHELON_PAGE_DIR "/frontier.js");
ECHELON_EMBED(echelon_countries_json, ECHELON_PAGE_DIR "/countries-50m.json");

#ifdef ECHELON_LEAFLET_JS
ECHELON_EMBED(echelon_leaflet_js, ECHELON_LEAFLET_JS);
ECHELON_EMBED(echelon_leaflet_css, ECHELON_LEAFLET_CSS);
#else
const char echelon_leaflet_js[] = "";   // NOLINT(modernize-avoid-c-arrays)
const char echelon_leaflet_css[] = "";  // NOLINT(modernize-avoid-c-arrays)
#endif
