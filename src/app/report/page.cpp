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

std::string fill_page(const std::string& style, const std::string& scripts) {
  std::string page(assets::page_html());
  const auto put = [&](std::string_view mark, const std::string& text) {
    page.replace(page.find(mark), mark.size(), text);
  };
  put("<!-- scripts -->", scripts);
  put("/* style */", style);
  return page;
}

/// A page with a view of the network: a map if its sites have places, else a diagram.
std::string network_page(const Network& network, std::string scripts, std::string_view own_code) {
  const auto located = [](const auto& site) { return site.location.has_value(); };
  const bool has_map =
      !assets::leaflet_js().empty() &&
      (network.dcs.empty() ? std::ranges::any_of(network.plants, located) : std::ranges::any_of(network.dcs, located));
  scripts += data_element("words", to_text({{"distance", distance_word(network)}}));
  if (has_map && !network.planar) scripts += data_element("countries", assets::countries_json());
  if (has_map) scripts += script_element(assets::leaflet_js());
  for (const std::string_view code :
       {assets::widgets_js(), assets::charts_js(), has_map ? assets::map_js() : assets::diagram_js(), own_code})
    scripts += script_element(code);
  return fill_page(std::string(has_map ? assets::leaflet_css() : "").append(assets::page_css()), scripts);
}

}  // namespace

std::string make_report(const RunView& run, const Json& summary) {
  return network_page(run.network(),
                      data_element("summary", to_text(summary)) + data_element("data", to_text(make_report_data(run))) +
                          script_element(assets::time_js()),
                      assets::report_js());
}

std::string make_frontier_page(const Network& network, const Json& frontier) {
  return network_page(network, data_element("data", to_text(frontier)), assets::frontier_js());
}

std::string with_summary(std::string report, const Json& summary) {
  const std::size_t begin = report.find(data_start("summary"));
  const std::size_t end = report.find(kScriptEnd, begin);
  if (end != std::string::npos)
    report.replace(begin, end + kScriptEnd.size() - begin, data_element("summary", to_text(summary)));
  return report;
}

std::string make_comparison_page(const Json& comparison) {
  return fill_page(std::string(assets::page_css()), data_element("data", to_text(comparison)) +
                                                        script_element(assets::widgets_js()) +
                                                        script_element(assets::comparison_js()));
}

}  // namespace echelon
