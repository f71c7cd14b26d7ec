#include "app/report/geojson.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <vector>

#include "app/report/json.hpp"
#include "app/report/links.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

/// Writes them as text, since a tree of JSON for each of a million takes seconds.
class Features {
 public:
  /// Each of the `properties` ends in a comma.
  template <class Site>
  void add_site(const char* kind, const Site& site, const std::string& properties = "") {
    if (site.location) add("Point", position(*site.location), kind, properties + R"("name":)" + to_text(site.name));
  }

  template <class Origin, class Destination>
  void add_flow(const char* kind, const Origin& from, const Destination& to, double weight) {
    if (!from.location || !to.location) return;
    const std::string properties =
        fmt::format(R"("from":{},"to":{},"weight":{})", to_text(from.name), to_text(to.name), weight);
    const std::string start = position(*from.location);
    const std::string end = position(*to.location);
    const double east = east_of(*from.location);
    const double turn = east_of(*to.location) - east;
    if (std::abs(turn) <= 180) return add("LineString", fmt::format("[{},{}]", start, end), kind, properties);
    // The short way crosses the date line, where GeoJSON wants a line cut.
    const double edge = turn < 0 ? 180 : -180;
    const double span = turn + 2 * edge;
    const double north = from.location->latitude +
                         (to.location->latitude - from.location->latitude) * (span == 0 ? 0 : (edge - east) / span);
    add("MultiLineString", fmt::format("[[{},[{},{}]],[[{},{}],{}]]", start, edge, north, -edge, north, end), kind,
        properties);
  }

  /// For all features from now on.
  void set_period(const std::string& name) { period_ = R"(,"period":)" + to_text(name); }

  [[nodiscard]] std::string text() && { return text_.empty() ? "" : std::move(text_) + "\n]}\n"; }

 private:
  static double east_of(const Location& place) { return std::remainder(place.longitude, 360.0); }
  static std::string position(const Location& place) { return fmt::format("[{},{}]", east_of(place), place.latitude); }

  void add(const char* shape, const std::string& coordinates, const char* kind, const std::string& properties) {
    text_ += text_.empty() ? "{\"type\":\"FeatureCollection\",\"features\":[\n" : ",\n";
    text_ += fmt::format(
        R"({{"type":"Feature","geometry":{{"type":"{}","coordinates":{}}},"properties":{{{},"kind":"{}"{}}}}})", shape,
        coordinates, properties, kind, period_);
  }

  std::string text_;
  std::string period_;
};

void add_features(const Verifier& verifier, const Plan& plan, Features& features) {
  const Network& net = verifier.network();
  const std::vector<bool> open = open_flags(net, plan);
  const std::vector<bool> open_plants = open_plant_flags(net, plan);
  const std::vector<int> sizes = chosen_sizes(net, plan);
  for (const Supplier& site : net.suppliers) features.add_site("supplier", site);
  for (int at = 0; at < count(net.plants); ++at)
    features.add_site("plant", net.plants[at], fmt::format(R"("open":{},)", static_cast<bool>(open_plants[at])));
  const std::vector<double> loads = verifier.dc_loads(plan);
  for (int dc = 0; dc < count(net.dcs); ++dc) {
    const DcSize size = figures_of(net.dcs[dc], sizes[dc]);
    std::string properties = fmt::format(R"("open":{},"load":{},"capacity":{},)", static_cast<bool>(open[dc]),
                                         loads[dc], to_text(size.capacity));
    if (sizes[dc] != kAbsent) properties += fmt::format(R"("size":{},)", to_text(size.name));
    features.add_site("dc", net.dcs[dc], properties);
  }
  for (int at = 0; at < count(net.customers); ++at)
    features.add_site("customer", net.customers[at], fmt::format(R"("load":{},)", verifier.load(at)));
  for (const auto& [ends, weight] : links_on(LegKind::kSupplier, net, plan))
    features.add_flow("supplier_flow", net.suppliers[ends.first], net.plants[ends.second], weight);
  for (const auto& [ends, weight] : links_on(LegKind::kPlant, net, plan))
    features.add_flow("plant_flow", net.plants[ends.first], net.dcs[ends.second], weight);
  for (const auto& [ends, weight] : links_on(LegKind::kTransfer, net, plan))
    features.add_flow("transfer_flow", net.dcs[ends.first], net.dcs[ends.second], weight);
  std::map<std::tuple<int, int, int>, double> deliveries;
  for (const Assignment& row : plan.assignments) deliveries[{row.customer, row.dc, row.plant}] += verifier.load(row);
  for (const auto& [ends, weight] : deliveries) {
    const auto [customer, dc, plant] = ends;
    if (dc != kAbsent) features.add_flow("customer_flow", net.dcs[dc], net.customers[customer], weight);
    if (dc == kAbsent) features.add_flow("direct_flow", net.plants[plant], net.customers[customer], weight);
  }
}

}  // namespace

std::string make_geojson(const Verifier& verifier, const Plan& plan) {
  const Network& net = verifier.network();
  if (net.planar) return "";  // GeoJSON has only degrees.
  Features features;
  for (int period = 0; period < verifier.periods(); ++period) {
    if (!net.periods.empty()) features.set_period(net.periods[period].name);
    add_features(verifier.period(period), plan_in(plan, period), features);
  }
  return std::move(features).text();
}

}  // namespace echelon
