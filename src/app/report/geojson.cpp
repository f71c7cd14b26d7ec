#include "app/report/geojson.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "app/report/json.hpp"
#include "app/report/links.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

class Features {
 public:
  template <class Site>
  void add_site(const char* kind, const Site& site, Json properties = Json::object()) {
    if (!site.location) return;
    properties["name"] = site.name;
    add("Point", position(*site.location), kind, std::move(properties));
  }

  template <class Origin, class Destination>
  void add_flow(const char* kind, const Origin& from, const Destination& to, double weight) {
    if (!from.location || !to.location) return;
    Json properties{{"from", from.name}, {"to", to.name}, {"weight", weight}};
    const Json start = position(*from.location);
    const Json end = position(*to.location);
    const double east = start[0];
    const double turn = end[0].get<double>() - east;
    if (std::abs(turn) <= 180) return add("LineString", Json::array({start, end}), kind, std::move(properties));
    // The short way crosses the date line, where GeoJSON wants a line cut.
    const double edge = turn < 0 ? 180 : -180;
    const double span = turn + 2 * edge;
    const double north = from.location->latitude +
                         (to.location->latitude - from.location->latitude) * (span == 0 ? 0 : (edge - east) / span);
    add("MultiLineString", Json::array({Json::array({start, {edge, north}}), Json::array({{-edge, north}, end})}), kind,
        std::move(properties));
  }

  /// For all features from now on.
  void set_period(const std::string& name) { period_ = name; }

  [[nodiscard]] std::string text() const {
    return rows_.empty() ? "" : "{\"type\":\"FeatureCollection\",\"features\":[\n" + rows_ + "\n]}\n";
  }

 private:
  static Json position(const Location& place) { return {std::remainder(place.longitude, 360.0), place.latitude}; }

  void add(const char* shape, Json coordinates, const char* kind, Json properties) {
    properties["kind"] = kind;
    if (period_) properties["period"] = *period_;
    if (!rows_.empty()) rows_ += ",\n";
    rows_ += to_text({{"type", "Feature"},
                      {"geometry", {{"type", shape}, {"coordinates", std::move(coordinates)}}},
                      {"properties", std::move(properties)}});
  }

  std::string rows_;
  std::optional<std::string> period_;
};

void add_features(const Verifier& verifier, const Plan& plan, Features& features) {
  const Network& net = verifier.network();
  const std::vector<bool> open = open_flags(net, plan);
  const std::vector<bool> open_plants = open_plant_flags(net, plan);
  const std::vector<int> sizes = chosen_sizes(net, plan);
  for (const Supplier& site : net.suppliers) features.add_site("supplier", site);
  for (int at = 0; at < count(net.plants); ++at)
    features.add_site("plant", net.plants[at], {{"open", static_cast<bool>(open_plants[at])}});
  const std::vector<double> loads = verifier.dc_loads(plan);
  for (int dc = 0; dc < count(net.dcs); ++dc) {
    const DcSize size = figures_of(net.dcs[dc], sizes[dc]);
    Json properties{{"open", static_cast<bool>(open[dc])}, {"load", loads[dc]}, {"capacity", size.capacity}};
    if (sizes[dc] != kAbsent) properties["size"] = size.name;
    features.add_site("dc", net.dcs[dc], std::move(properties));
  }
  for (int at = 0; at < count(net.customers); ++at)
    features.add_site("customer", net.customers[at], {{"load", verifier.load(at)}});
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
  return features.text();
}

}  // namespace echelon
