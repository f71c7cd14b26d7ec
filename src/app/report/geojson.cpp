#include "app/report/geojson.hpp"

#include <algorithm>
#include <cmath>

#include "app/report/json.hpp"
#include "app/report/links.hpp"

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
    add("LineString", Json::array({position(*from.location), position(*to.location)}), kind,
        {{"from", from.name}, {"to", to.name}, {"weight", weight}});
  }

  [[nodiscard]] std::string text() const {
    return rows_.empty() ? "" : "{\"type\":\"FeatureCollection\",\"features\":[\n" + rows_ + "\n]}\n";
  }

 private:
  static Json position(const Location& place) { return {std::remainder(place.longitude, 360.0), place.latitude}; }

  void add(const char* shape, Json coordinates, const char* kind, Json properties) {
    properties["kind"] = kind;
    if (!rows_.empty()) rows_ += ",\n";
    rows_ += to_text({{"type", "Feature"},
                      {"geometry", {{"type", shape}, {"coordinates", std::move(coordinates)}}},
                      {"properties", std::move(properties)}});
  }

  std::string rows_;
};

}  // namespace

std::string make_geojson(const Verifier& verifier, const Plan& plan) {
  const Network& net = verifier.network();
  Features features;
  for (const Supplier& site : net.suppliers) features.add_site("supplier", site);
  for (const Plant& site : net.plants) features.add_site("plant", site);
  const std::vector<double> loads = verifier.dc_loads(plan);
  for (int dc = 0; dc < count(net.dcs); ++dc) {
    features.add_site(
        "dc", net.dcs[dc],
        {{"open", std::ranges::count(plan.open_dcs, dc) > 0}, {"load", loads[dc]}, {"capacity", net.dcs[dc].capacity}});
  }
  for (int at = 0; at < count(net.customers); ++at)
    features.add_site("customer", net.customers[at], {{"load", verifier.load(at)}});
  for (const auto& [ends, weight] : supplier_links(plan))
    features.add_flow("supplier_flow", net.suppliers[ends.first], net.plants[ends.second], weight);
  for (const auto& [ends, weight] : plant_links(net, plan))
    features.add_flow("plant_flow", net.plants[ends.first], net.dcs[ends.second], weight);
  for (const Assignment& row : plan.assignments) {
    features.add_flow("customer_flow", net.dcs[row.dc], net.customers[row.customer],
                      row.share * verifier.load(row.customer));
  }
  return features.text();
}

}  // namespace echelon
