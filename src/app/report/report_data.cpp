#include "app/report/report_data.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "app/report/links.hpp"
#include "app/report/service.hpp"
#include "files/io/plan_files.hpp"
#include "model/charges.hpp"
#include "model/distance_unit.hpp"
#include "model/row_groups.hpp"
#include "model/rules.hpp"
#include "model/stock.hpp"
#include "model/storage.hpp"

namespace echelon {
namespace {

constexpr int kMostDeliveries = 12'000;
constexpr int kMostDeliveriesInAllMaps = 30'000;
constexpr int kMostDeliveriesToday = 4'000;
constexpr int kMostRanked = 2'000;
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

void add_sites(const PeriodView& run, Json& data) {
  const Network& net = run.network();
  const std::vector<double> loads = run.verifier.dc_loads(run.plan);
  const std::vector<double> made = run.verifier.plant_usage(run.plan);
  const std::vector<double> bought = supply_usage(net, run.plan);
  const std::vector<int> served = customers_served(net, run.plan);
  const std::vector<bool> open = open_flags(net, run.plan);
  const std::vector<bool> open_plants = open_plant_flags(net, run.plan);
  const std::vector<int> sizes = chosen_sizes(net, run.plan);
  const std::vector<double> kept = stored_loads(net, run.plan.kept);
  const std::vector<double> volumes = limits_volume(net) ? run.verifier.dc_volumes(run.plan) : std::vector<double>{};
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
                              {"capacity", net.plants[at].capacity},
                              {"open", open_plants[at] || !plants_matter(net, run.plan)},
                              {"forced", net.plants[at].status != DcStatus::kOptional},
                              {"fixedCost", net.plants[at].fixed_cost},
                              {"existing", net.plants[at].existing}});
  }
  for (int at = 0; at < count(net.dcs); ++at) {
    const Dc& dc = net.dcs[at];
    const DcSize size = figures_of(dc, sizes[at]);
    data["dcs"].push_back({{"name", dc.name},
                           {"at", place_of(dc.location)},
                           {"open", static_cast<bool>(open[at])},
                           {"forced", dc.status != DcStatus::kOptional},
                           {"used", loads[at]},
                           {"capacity", size.capacity},
                           {"minimum", size.min_throughput},
                           {"fixedCost", size.fixed_cost},
                           {"handlingCost", size.handling_cost},
                           {"customers", served[at]},
                           {"size", size.name},
                           {"group", dc.group},
                           {"stock", open[at] ? brief(stock_curve(net, at).at(loads[at])) : 0},
                           {"existing", dc.existing},
                           {"sizeBefore", name_at(dc.sizes, dc.existing_size)}});
    if (!volumes.empty())
      data["dcs"].back()["volume"] = {{"used", volumes[at]}, {"capacity", volume_capacity(dc, sizes[at])}};
  }
  data["stores"] = Json::array();
  for (int site = 0; site < count(kept); ++site) {
    if (kept[site] > 0)
      data["stores"].push_back({{"name", (is_plant(net, site) ? "Plant " : "") + site_name(net, site)},
                                {"used", kept[site]},
                                {"capacity", storage_at(net, site)}});
  }
}

/// The limits on counts and products, with what the plan makes of each.
void add_rules(const PeriodView& run, Json& data) {
  const Network& net = run.network();
  data["limits"] = {{"min_open_dcs", net.min_open_dcs},
                    {"max_open_dcs", or_null(net.max_open_dcs)},
                    {"max_open_plants", or_null(net.max_open_plants)},
                    {"max_co2", net.max_co2},
                    {"max_mean_distance", in_own_unit(net, net.max_mean_distance)}};
  for (const char* key : {"groups", "productLimits"}) data[key] = Json::array();
  for (const Group& group : net.groups)
    data["groups"].push_back({{"name", group.name}, {"least", group.min_open}, {"most", or_null(group.max_open)}});
  const auto add_limit = [&](int product, const std::string& site, double used, double capacity) {
    if (used > 0 && capacity < kUnlimited && count(data["productLimits"]) < kMostFlows)
      data["productLimits"].push_back(
          {{"name", net.products[product].name + " at " + site}, {"used", brief(used)}, {"capacity", capacity}});
  };
  const std::vector<double> made = run.verifier.production(run.plan);
  for (int at = 0; at < count(made); ++at) {
    const Production& row = net.production[at];
    add_limit(row.product, maker_name(net, row), made[at], row.capacity);
  }
  const Matrix handled = net.dc_products.empty() ? Matrix{} : run.verifier.dc_throughput(run.plan);
  for (const DcProduct& row : net.dc_products)
    add_limit(row.product, net.dcs[row.dc].name, handled[row.dc][row.product], row.capacity);
}

void add_lines(const PeriodView& run, Json& data) {
  const Network& net = run.network();
  const std::vector<LineLoad> loads = line_loads(net, run.verifier.production(run.plan));
  data["lines"] = Json::array();
  for (int at = 0; at < count(loads); ++at) {
    const Line& line = net.lines[at];
    data["lines"].push_back({{"name", net.plants[line.plant].name + ", " + line.name},
                             {"open", loads[at].runs()},
                             {"used", loads[at].used},
                             {"capacity", line.capacity},
                             {"fixedCost", line.fixed_cost}});
  }
}

double load_made(const PeriodView& run) {
  const Network& net = run.network();
  const std::vector<double> made = run.verifier.production(run.plan);
  double load = 0;
  for (int at = 0; at < count(made); ++at) load += made[at] * net.products[net.production[at].product].weight;
  return load;
}

/// The dearest of those with charges or trucks.
Json charged_lane_rows(const PeriodView& run, int most) {
  const Network& net = run.network();
  const std::vector<LaneLoad> lanes = lane_loads(net, run.plan);
  Json rows = Json::array();
  for (const LaneLoad& lane : largest(lanes, most, [](const LaneLoad& one) { return one.cost(); }))
    rows.push_back({{"from", origin_name(net, lane.leg, lane.origin)},
                    {"to", destination_name(net, lane.leg, lane.destination)},
                    {"mode", net.modes[lane.mode]},
                    {"weight", brief(lane.weight)},
                    {"trucks", lane.trucks()},
                    {"truckCapacity", lane.charges.truck_capacity},
                    {"minFlow", lane.charges.min_flow},
                    {"cost", brief(lane.cost())}});
  return {{"rows", std::move(rows)}, {"total", lanes.size()}};
}

void add_shortfalls(const PeriodView& run, int most, Json& data) {
  const std::vector<Shortfall> shortfalls = run.verifier.shortfalls(run.plan);
  Json rows = Json::array();
  for (const Shortfall& row : largest(shortfalls, most, &Shortfall::load)) {
    const Customer& site = run.network().customers[row.customer];
    rows.push_back(
        {site.name, place_of(site.location), row.product, brief(row.share), brief(row.load), brief(row.cost)});
  }
  data["unmet"] = {{"rows", std::move(rows)}, {"total", shortfalls.size()}};
}

/// The load by whole kilometres or miles and by whole days, with the periods by their weights.
Json service_profile(const Verifier& verifier, const Plan& plan) {
  std::map<double, double> load_by_distance;
  std::map<double, double> load_by_days;
  double total = 0;
  for (int period = 0; period < verifier.periods(); ++period) {
    const Verifier& own = verifier.period(period);
    const double weight = period_of(verifier.network(), period).weight;
    total += weight * own.total_load();
    for (const Assignment& row : plan_in(plan, period).assignments) {
      const double distance = in_own_unit(own.network(), distance_of(own, row));
      if (distance < kInfinity) load_by_distance[std::ceil(distance)] += weight * own.load(row);
      load_by_days[std::ceil(own.delivery(row).lead_time)] += weight * own.load(row);
    }
  }
  if (load_by_days.contains(kUnknown)) load_by_days.clear();
  const auto as_rows = [](const std::map<double, double>& loads) {
    Json rows = Json::array();
    for (const auto& [edge, load] : loads) rows.push_back({edge, brief(load)});
    return rows;
  };
  return {{"totalLoad", total}, {"loadByDistance", as_rows(load_by_distance)}, {"loadByDays", as_rows(load_by_days)}};
}

void add_deliveries(const PeriodView& run, int most, Json& data) {
  const auto load_of = [&](const Assignment& row) { return run.verifier.load(row); };
  const auto before = main_sources(run.network(), run.baseline != nullptr ? *run.baseline : Plan{});
  Json rows = Json::array();
  for (const Assignment& row : largest(run.plan.assignments, most, load_of)) {
    const Shipment shipment = main_shipment(run.verifier, row);
    const Customer& site = run.network().customers[row.customer];
    const auto earlier = before.find({row.customer, row.product});
    const Assignment was = earlier == before.end() ? Assignment{.dc = kAbsent} : earlier->second;
    rows.push_back({site.name, place_of(site.location), row.dc, brief(row.share), brief(load_of(row)),
                    brief(row.share * run.verifier.delivery(row).cost), shipment.mode,
                    brief(in_own_unit(run.network(), distance_of(run.verifier, row))),
                    shipment.lead_time == kUnknown ? kInfinity : brief(shipment.lead_time), was.dc, row.product,
                    row.plant, was.plant});
  }
  std::vector<double> direct_load(run.network().plants.size());
  for (const Assignment& row : run.plan.assignments) {
    if (row.dc == kAbsent) direct_load[row.plant] += load_of(row);
  }
  for (int plant = 0; plant < count(direct_load); ++plant) data["plants"][plant]["direct"] = brief(direct_load[plant]);
  data["deliveries"] = {{"rows", std::move(rows)}, {"total", run.plan.assignments.size()}};
}

Json flow_rows(const PeriodView& run, LegKind leg, int most) {
  const std::vector<Flow>& flows = flows_of(run.plan, leg);
  Json rows = Json::array();
  for (const Flow& flow : largest(flows, most, &Flow::quantity)) {
    const Shipment way = run.verifier.shipment(leg, flow);
    rows.push_back({flow.origin, flow.destination, flow.item, brief(flow.quantity), way.mode,
                    way.distance == kUnknown ? kInfinity : brief(in_own_unit(run.network(), way.distance)),
                    brief(flow.quantity * way.co2)});
  }
  return {{"rows", std::move(rows)}, {"total", flows.size()}};
}

/// Those that bind come first, and then the fullest.
Json flow_limit_rows(const PeriodView& run, int most) {
  const std::vector<FlowLimit>& limits = run.verifier.flow_limits().all();
  const std::vector<double> moved = run.verifier.limited_flows(run.plan);
  const auto rank = [&](int at) {
    return std::pair(binds(limits[at], moved[at]), moved[at] / (limits[at].max + kTiny));
  };
  Json rows = Json::array();
  for (const int at : largest(indices(count(limits)), most, rank))
    rows.push_back({flow_limit_name(run.network(), limits[at]), brief(moved[at]), limits[at].min, limits[at].max,
                    binds(limits[at], moved[at])});
  return {{"rows", std::move(rows)}, {"total", limits.size()}};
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

/// Each new best plan but the smallest gains, and the cores' seconds by activity and span of time.
void add_search(const RunRecord& record, Json& data) {
  std::vector<std::pair<IncumbentPoint, double>> gains;
  double before = kInfinity;
  for (const IncumbentPoint& point : record.incumbents.rows()) {
    if (point.cost < before) gains.emplace_back(point, std::exchange(before, point.cost) - point.cost);
  }
  data["gains"] = Json::array();
  for (const auto& [point, gain] : largest(gains, kPointsPerCurve, [](const auto& one) { return one.second; })) {
    data["gains"].push_back({{"seconds", brief(point.seconds)},
                             {"cost", point.cost},
                             {"gain", gain},
                             {"activity", kActivityNames[static_cast<int>(point.activity)]},
                             {"search", point.search},
                             {"tenures", {point.tenures.closed, point.tenures.opened, point.tenures.arcs}}});
  }
  data["busy"] = {{"span", record.span_seconds}, {"activities", Json::object()}};
  for (const ActivityRecord& activity : record.activities) {
    for (const double seconds : activity.busy) data["busy"]["activities"][activity.name].push_back(brief(seconds));
  }
}

/// Rows of name, amount and cost a unit, dearest first. Of very many, the dearest and the cheapest are kept.
template <class Named>
Json ranking(const std::vector<Named>& all, const std::vector<double>& amounts, const std::vector<double>& costs) {
  std::vector<int> ranked = indices(count(all));
  std::erase_if(ranked, [&](int at) { return amounts[at] == 0; });
  const int total = count(ranked);
  ranked = largest(ranked, total, [&](int at) { return costs[at] / amounts[at]; });
  if (total > kMostRanked) ranked.erase(ranked.begin() + kMostRanked / 2, ranked.end() - kMostRanked / 2);
  Json rows = Json::array();
  for (const int at : ranked) rows.push_back({all[at].name, brief(amounts[at]), brief(costs[at] / amounts[at])});
  return {{"rows", std::move(rows)}, {"total", total}};
}

/// A customer's cost is taken per unit of load, since it buys a mix. The periods count as they do in the cost.
Json cost_to_serve_json(const Network& net, const CostToServe& costs) {
  std::vector<double> customer_loads(net.customers.size());
  std::vector<double> customer_costs(net.customers.size());
  std::vector<double> product_units(net.products.size());
  std::vector<double> product_costs(net.products.size());
  for (const CostToServe::Row& row : costs.rows()) {
    if (row.customer == kAbsent) continue;
    const double units = row.quantity * running_factor(net, row.period);
    customer_loads[row.customer] += units * net.products[row.product].weight;
    customer_costs[row.customer] += row.cost;
    product_units[row.product] += units;
    product_costs[row.product] += row.cost;
  }
  return {{"customers", ranking(net.customers, customer_loads, customer_costs)},
          {"products", ranking(net.products, product_units, product_costs)},
          {"mean", sum(customer_costs) / sum(customer_loads)}};
}

Json make_map_data(const PeriodView& run, int most_deliveries) {
  const Network& net = run.network();
  Json data{{"products", names_of(net.products)},
            {"materials", names_of(net.materials)},
            {"modes", net.modes},
            {"planar", net.planar},
            {"supplierLinks", link_rows(links_on(LegKind::kSupplier, net, run.plan))},
            {"plantLinks", link_rows(links_on(LegKind::kPlant, net, run.plan))},
            {"transferLinks", link_rows(links_on(LegKind::kTransfer, net, run.plan))}};
  add_sites(run, data);
  add_deliveries(run, most_deliveries, data);
  add_shortfalls(run, most_deliveries, data);
  return data;
}

}  // namespace

Json make_one_of_maps(const Verifier& verifier, const Plan& plan, int maps) {
  return make_map_data({verifier.period(verifier.periods() - 1), last_of(plan)}, 1 + kMostDeliveriesInAllMaps / maps);
}

Json make_report_data(const RunView& run, const CostToServe& costs) {
  const int periods = run.verifier.periods();
  Json data{{"periods", Json::array()},
            {"incumbents", curve(run.record.incumbents.rows(),
                                 [](const IncumbentPoint& point) {
                                   return Json{brief(point.seconds), point.cost, point.lower_bound};
                                 })},
            {"searches", Json::array()},
            {"costToServe", cost_to_serve_json(run.network(), costs)},
            {"service", {{"plan", service_profile(run.verifier, run.plan())}}}};
  if (const PeriodView last = run.in(periods - 1); last.baseline != nullptr) {
    data["today"] = make_map_data({last.verifier, *last.baseline}, kMostDeliveriesToday);
    data["service"]["today"] = service_profile(run.verifier, run.origin.baseline->plan);
    data["service"]["today"]["areas"] = service_by_area(run.verifier, run.origin.baseline->plan);
  }
  data["service"]["plan"]["areas"] = service_by_area(run.verifier, run.plan());
  const std::vector<SiteChange> changes = run.verifier.changes(run.plan());
  for (int period = 0; period < periods; ++period) {
    const PeriodView own = run.in(period);
    const int most_flows = kMostFlows / periods;
    Json part = make_map_data(own, std::min(kMostDeliveries, kMostDeliveriesInAllMaps / periods));
    part.update(Json{{"materialFlows", flow_rows(own, LegKind::kSupplier, most_flows)},
                     {"plantFlows", flow_rows(own, LegKind::kPlant, most_flows)},
                     {"transferFlows", flow_rows(own, LegKind::kTransfer, most_flows)},
                     {"flowLimits", flow_limit_rows(own, most_flows)},
                     {"chargedLanes", charged_lane_rows(own, most_flows)}});
    add_lines(own, part);
    part.update(service_profile(own.verifier, own.plan));
    add_rules(own, part);
    const Spending budget = budget_in(run.network(), period);
    const Spending spent = spending_of(run.network(), rows_with(changes, &SiteChange::period, period));
    part["investment"] = {{"used", spent.money}, {"capacity", budget.money}};
    part["changes"] = {{"used", spent.dcs}, {"capacity", budget.dcs}};
    part["loadMade"] = load_made(own);
    data["periods"].push_back(std::move(part));
  }
  for (int at = 0; at < std::min(kMostSearchesDrawn, count(run.record.searches)); ++at) {
    data["searches"].push_back(curve(run.record.searches[at].trajectory.rows(), [](const TracePoint& point) {
      return Json{brief(point.seconds), point.best_cost, point.tenure_closed, point.tenure_opened, point.tenure_arcs};
    }));
  }
  add_search(run.record, data);
  return data;
}

}  // namespace echelon
