#include "app/report/assets.hpp"

#include "model/embed.hpp"

namespace echelon::assets {

ECHELON_EMBED(page_html, ECHELON_PAGE_DIR "/page.html")
ECHELON_EMBED(page_css, ECHELON_PAGE_DIR "/page.css")
ECHELON_EMBED(widgets_js, ECHELON_PAGE_DIR "/widgets.js")
ECHELON_EMBED(charts_js, ECHELON_PAGE_DIR "/charts.js")
ECHELON_EMBED(dots_js, ECHELON_PAGE_DIR "/dots.js")
ECHELON_EMBED(map_js, ECHELON_PAGE_DIR "/map.js")
ECHELON_EMBED(diagram_js, ECHELON_PAGE_DIR "/diagram.js")
ECHELON_EMBED(time_js, ECHELON_PAGE_DIR "/time.js")
ECHELON_EMBED(search_js, ECHELON_PAGE_DIR "/search.js")
ECHELON_EMBED(report_js, ECHELON_PAGE_DIR "/report.js")
ECHELON_EMBED(difference_js, ECHELON_PAGE_DIR "/difference.js")
ECHELON_EMBED(comparison_js, ECHELON_PAGE_DIR "/comparison.js")
ECHELON_EMBED(frontier_js, ECHELON_PAGE_DIR "/frontier.js")
ECHELON_EMBED(words_js, ECHELON_PAGE_DIR "/words.js")
ECHELON_EMBED(network_js, ECHELON_PAGE_DIR "/network.js")
ECHELON_EMBED(geography_js, ECHELON_PAGE_DIR "/geography.js")
ECHELON_EMBED(labels_js, ECHELON_PAGE_DIR "/labels.js")
ECHELON_EMBED(still_map_js, ECHELON_PAGE_DIR "/still_map.js")
ECHELON_EMBED(recommendation_js, ECHELON_PAGE_DIR "/recommendation.js")
ECHELON_EMBED(board_js, ECHELON_PAGE_DIR "/board.js")
ECHELON_EMBED(explanation_js, ECHELON_PAGE_DIR "/explanation.js")
ECHELON_EMBED(atlas_json, ECHELON_PAGE_DIR "/atlas.json")
ECHELON_EMBED(countries_json, ECHELON_PAGE_DIR "/countries-50m.json")
ECHELON_EMBED(countries_licence, ECHELON_PAGE_DIR "/countries-50m.LICENSE")
ECHELON_EMBED(leaflet_licence, ECHELON_PAGE_DIR "/leaflet.LICENSE")
ECHELON_EMBED(leaflet_js, ECHELON_LEAFLET_JS)
ECHELON_EMBED(leaflet_css, ECHELON_LEAFLET_CSS)

}  // namespace echelon::assets
