#include "app/report/report_data.hpp"

#include <algorithm>

#include "app/report/links.hpp"
#include "files/io/plan_files.hpp"

namespace echelon {
namespace {

constexpr int kMostDeliveries = 12'000;
constexpr int kMostFlows = 5'000;
constexpr int kMostSearchesDrawn = 32;
constexpr int kPointsPerCurve = 200;

/// Six digits are all that the page shows of these, and a third of the bytes.
double brief(double value) {
  if (value == 0 || !std::isfinite(value)) return value;
  const double scale = std::pow(10, std::max(0.0, 5 - std::floor(std::log10(std::abs(value)))));
  return std::round(value * scale) / scale;
}

Json place_of(const std::optional<Location>& place) { return place ? Json{place->latitude, place->longitude} : Json(); }

template <class Row, class Size>
std::vector<Row> largest(std::vector<Row> rows, int most, const Size& size) {
  std::ranges::stable_sort(rows, std::greater{}, size);
  rows.resize(std::min(count(rows), most));
  return rows;
}

template <class Named>
Json names_of(const std::vector<Named>& all) {
  Json names = Json::array();
  for (const Named& one : all) names.push_back(one.name);
  return names;
}

void add_sites(const RunView& run, Json& data) {
  const Network& net = run.network();
  const std::vector<double> loads = run.verifier.dc_loads(run.plan());
  const std::vector<double> made = plant_usage(net, run.plan());
  const std::vector<double> bought = supply_usage(net, run.plan());
  std::vector<int> served(net.dcs.size());
  for (const Assignment& row : run.plan().assignments) ++served[row.dc];
  for (const char* key : {"suppliers", "supply", "plants", "dcs"}) data[key] = Json::array();
  for (const Supplier& site : net.suppliers)
    data["suppliers"].push_back({{"name", site.name}, {"at", place_of(site.location)}});
  for (const int at : largest(indices(count(net.supply)), kMostFlows, [&](int row) { return bought[row]; })) {
    data["supply"].push_back({net.supply[at].supplier, net.supply[at].material, bought[at], net.supply[at].capacity});
  }
  for (int at = 0; at < count(net.plants); ++at) {
    data["plants"].push_back({{"name", net.plants[at].name},
                              {"at", place_of(net.plants[at].location)},
                              {"used", made[at]},
                              {"capacity", net.plants[at].capacity}});
  }
  for (int at = 0; at < count(net.dcs); ++at) {
    const Dc& dc = net.dcs[at];
    data["dcs"].push_back({{"name", dc.name},
                           {"at", place_of(dc.location)},
                           {"open", std::ranges::count(run.plan().open_dcs, at) > 0},
                           {"forced", dc.status != DcStatus::kOptional},
                           {"used", loads[at]},
                           {"capacity", dc.capacity},
                           {"minimum", dc.min_throughput},
                           {"fixedCost", dc.fixed_cost},
                           {"customers", served[at]}});
  }
}

double distance_of(const RunView& run, const Assignment& row, const Shipment& shipment) {
  if (shipment.distance != kUnknown) return shipment.distance;
  const std::optional<Location>& from = run.network().dcs[row.dc].location;
  const std::optional<Location>& to = run.network().customers[row.customer].location;
  return from && to ? great_circle_km(*from, *to) : kInfinity;
}

void add_deliveries(const RunView& run, Json& data) {
  const auto load_of = [&](const Assignment& row) { return row.share * run.verifier.load(row.customer); };
  const std::vector<int> before =
      main_dcs(count(run.network().customers),
               run.origin.baseline ? run.origin.baseline->plan.assignments : std::vector<Assignment>{});
  std::map<double, double> load_by_km;
  Json rows = Json::array();
  for (const Assignment& row : largest(run.plan().assignments, count(run.plan().assignments), load_of)) {
    const Shipment shipment = main_shipment(run.verifier, row.dc, row.customer);
    const double km = distance_of(run, row, shipment);
    if (km < kInfinity) load_by_km[std::ceil(km)] += load_of(row);
    if (count(rows) == kMostDeliveries) continue;
    const Customer& site = run.network().customers[row.customer];
    rows.push_back({site.name, place_of(site.location), row.dc, brief(row.share), brief(load_of(row)),
                    brief(row.share * run.verifier.delivery_cost(row.dc, row.customer)), shipment.mode, brief(km),
                    shipment.lead_time == kUnknown ? kInfinity : brief(shipment.lead_time), before[row.customer]});
  }
  data["deliveries"] = {{"rows", std::move(rows)}, {"total", run.plan().assignments.size()}};
  data["loadByKm"] = Json::array();
  for (const auto& [km, load] : load_by_km) data["loadByKm"].push_back({km, brief(load)});
}

Json flow_rows(const std::vector<Flow>& flows) {
  Json rows = Json::array();
  for (const Flow& flow : largest(flows, kMostFlows, &Flow::quantity))
    rows.push_back({flow.origin, flow.destination, flow.item, brief(flow.quantity)});
  return {{"rows", std::move(rows)}, {"total", flows.size()}};
}

Json link_rows(const LinkWeights& links) {
  Json rows = Json::array();
  for (const auto& [ends, weight] : links) rows.push_back({ends.first, ends.second, brief(weight)});
  return rows;
}

/// The first rows, where a log scale has room for them, and an even sample of the rest.
template <class Row, class ToJson>
Json curve(const std::vector<Row>& rows, const ToJson& to_row) {
  Json points = Json::array();
  const int stride = 1 + count(rows) / kPointsPerCurve;
  for (int at = 0; at < count(rows); ++at) {
    if (at < kPointsPerCurve / 4 || at % stride == 0 || at + 1 == count(rows)) points.push_back(to_row(rows[at]));
  }
  return points;
}

}  // namespace

Json make_report_data(const RunView& run) {
  const Network& net = run.network();
  Json data{{"products", names_of(net.products)},
            {"materials", names_of(net.materials)},
            {"modes", net.modes},
            {"supplierLinks", link_rows(supplier_links(run.plan()))},
            {"plantLinks", link_rows(plant_links(net, run.plan()))},
            {"materialFlows", flow_rows(run.plan().material_flows)},
            {"plantFlows", flow_rows(run.plan().plant_flows)},
            {"incumbents", curve(run.record.incumbents.rows(),
                                 [](const IncumbentPoint& point) {
                                   return Json{brief(point.seconds), point.cost, point.lower_bound};
                                 })},
            {"searches", Json::array()}};
  add_sites(run, data);
  add_deliveries(run, data);
  for (int at = 0; at < std::min(kMostSearchesDrawn, count(run.record.searches)); ++at) {
    data["searches"].push_back(curve(run.record.searches[at].trajectory.rows(), [](const TracePoint& point) {
      return Json{brief(point.seconds), point.best_cost, point.tenure_closed, point.tenure_opened, point.tenure_arcs};
    }));
  }
  return data;
}

}  // namespace echelon
