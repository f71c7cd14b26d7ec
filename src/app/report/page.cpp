#include "app/report/page.hpp"

#include <algorithm>
#include <string>

#include "app/report/assets.hpp"
#include "app/report/report_data.hpp"
#include "model/distance_unit.hpp"

namespace echelon {
namespace {

constexpr std::string_view kScriptEnd = "</script>\n";

std::string data_start(std::string_view id) {
  return std::string(R"(<script type="application/json" id=")").append(id).append("\">");
}

/// With no `<` in it, no name can end the element.
std::string data_element(std::string_view id, std::string_view json) {
  std::string element = data_start(id);
  for (const char letter : json) {
    if (letter == '<') {
      element += "\\u003c";
    } else {
      element += letter;
    }
  }
  return element.append(kScriptEnd);
}

std::string script_element(std::string_view code) {
  return std::string("<script>\n")
      .append(code.substr(0, code.find("//# sourceMappingURL")))
      .append("\n")
      .append(kScriptEnd);
}

/// The licences ask that their notices go with every copy. The footer shows them.
std::string notice_element(std::string_view work, std::string_view licence) {
  return std::string(R"(<script type="text/plain" class="notice">)")
      .append(work)
      .append("\n\n")
      .append(licence)
      .append(kScriptEnd);
}

std::string fill_page(const std::string& style, const std::string& scripts) {
  std::string page(assets::page_html());
  const auto put = [&](std::string_view mark, const std::string& text) {
    page.replace(page.find(mark), mark.size(), text);
  };
  put("<!-- scripts -->", scripts);
  put("/* style */", style);
  return page;
}

/// The data, and after it the scripts that all pages share.
std::string with_basics(const Json& words, const Json& data) {
  return data_element("words", to_text(words)) + data_element("data", to_text(data)) +
         script_element(assets::words_js()) + script_element(assets::widgets_js()) +
         script_element(assets::charts_js());
}

bool has_places(const Network& network) {
  const auto located = [](const auto& site) { return site.location.has_value(); };
  return network.dcs.empty() ? std::ranges::any_of(network.plants, located) : std::ranges::any_of(network.dcs, located);
}

bool is_on_globe(const Network& network) { return has_places(network) && !network.planar; }

/// What it takes to draw plans as still maps.
std::string map_scripts(bool has_land) {
  std::string scripts;
  if (has_land)
    scripts = data_element("countries", assets::countries_json()) + data_element("atlas", assets::atlas_json()) +
              notice_element("Towns: GeoNames, https://www.geonames.org, shortened to the largest.",
                             "Creative Commons Attribution 4.0, https://creativecommons.org/licenses/by/4.0/\n") +
              notice_element("Countries: Natural Earth (public domain), as packed by world-atlas.",
                             assets::countries_licence());
  for (const std::string_view code :
       {assets::network_js(), assets::geography_js(), assets::labels_js(), assets::still_map_js()})
    scripts += script_element(code);
  return scripts;
}

std::string moving_map_scripts() {
  return notice_element("The map that moves: Leaflet.", assets::leaflet_licence()) +
         script_element(assets::leaflet_js()) + script_element(assets::dots_js()) + script_element(assets::map_js());
}

/// A page on which a network can be explored: on a map if its sites have places, else in a diagram.
std::string network_page(const Network& network, const Json& data, const std::string& own_scripts) {
  const bool has_map = has_places(network);
  const std::string view = has_map ? moving_map_scripts() : script_element(assets::diagram_js());
  return fill_page(std::string(has_map ? assets::leaflet_css() : "").append(assets::page_css()),
                   with_basics(page_words(network), data) + map_scripts(is_on_globe(network)) + view + own_scripts);
}

}  // namespace

Json page_words(const Network& network) {
  Json costs = Json::object();
  for (const CostPart& part : kCostParts) costs[std::string(part.name)] = part.label;
  return {{"distance", distance_word(network)},
          {"title", network.title},
          {"currency", network.currency},
          {"load", network.load_unit},
          {"costs", costs}};
}

std::string make_report(const RunView& run, const Json& summary, const CostToServe& costs) {
  std::string scripts = data_element("summary", to_text(summary));
  for (const std::string_view code :
       {assets::time_js(), assets::recommendation_js(), assets::board_js(), assets::search_js(), assets::report_js()})
    scripts += script_element(code);
  return network_page(run.network(), make_report_data(run, costs), scripts);
}

std::string make_frontier_page(const Network& network, const Json& frontier) {
  return network_page(network, frontier, script_element(assets::frontier_js()));
}

std::string with_summary(std::string report, const Json& summary) {
  const std::size_t begin = report.find(data_start("summary"));
  const std::size_t end = report.find(kScriptEnd, begin);
  if (end != std::string::npos)
    report.replace(begin, end + kScriptEnd.size() - begin, data_element("summary", to_text(summary)));
  return report;
}

std::string make_comparison_page(const Network& network, const Json& comparison) {
  return fill_page(std::string(assets::page_css()),
                   with_basics(page_words(network), comparison) + map_scripts(is_on_globe(network)) +
                       script_element(assets::difference_js()) + script_element(assets::comparison_js()));
}

std::string make_served_page(const Json& data, std::string_view style,
                             std::initializer_list<std::string_view> scripts) {
  std::string all = with_basics(page_words({}), data) + map_scripts(true) + moving_map_scripts() +
                    script_element(assets::difference_js());
  for (const std::string_view code : scripts) all += script_element(code);
  std::string page = fill_page(std::string(assets::leaflet_css()).append(assets::page_css()).append(style), all);
  return page.insert(page.find("img-src"), "connect-src 'self'; ");
}

std::string make_explanation_page(const Json& explanation) {
  return fill_page(std::string(assets::page_css()),
                   with_basics(explanation.at("words"), explanation) + script_element(assets::explanation_js()));
}

}  // namespace echelon
