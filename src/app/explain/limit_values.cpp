#include "app/explain/limit_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "engine/probe/limit_probe.hpp"
#include "model/changes.hpp"
#include "model/charges.hpp"
#include "model/distance_unit.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/service_levels.hpp"
#include "model/storage.hpp"
#include "model/words.hpp"
#include "solver/side_by_side.hpp"

namespace echelon {
namespace {

Json limit_row(const char* limit, std::string_view site, std::string_view item, double at, const std::string& unit) {
  return {{"limit", limit}, {"site", site}, {"item", item}, {"at", at}, {"unit", unit}};
}

Json describe_limit(const Verifier& verifier, const Plan& plan, const RowMeaning& meaning) {
  using enum RowMeaning::Kind;
  const Network& net = verifier.network();
  const int at = meaning.entry;
  const auto size = [&] { return figures_of(net.dcs[at], chosen_sizes(net, plan)[at]); };
  const auto flow = [&](const char* limit, double FlowLimit::*end) {
    const FlowLimit& own = verifier.flow_limits().all()[at];
    return limit_row(limit, flow_limit_name(net, own), "", own.*end, own.item == kAnyItem ? "load" : "units");
  };
  switch (meaning.kind) {
    case kHubCapacity:
      return limit_row("dc_capacity", net.dcs[at].name, "", size().capacity, "load");
    case kHubMinimum:
      return limit_row("min_throughput", net.dcs[at].name, "", size().min_throughput, "load");
    case kDcProduct:
      return limit_row("dc_product_capacity", net.dcs[net.dc_products[at].dc].name,
                       net.products[net.dc_products[at].product].name, net.dc_products[at].capacity, "units");
    case kPlantCapacity:
      return limit_row("plant_capacity", net.plants[at].name, "", net.plants[at].capacity, "capacity");
    case kProduction:
      return limit_row("production_capacity", maker_name(net, net.production[at]),
                       net.products[net.production[at].product].name, net.production[at].capacity, "units");
    case kLineCapacity:
      return limit_row("line_capacity", net.plants[net.lines[at].plant].name, net.lines[at].name,
                       net.lines[at].capacity, "capacity");
    case kSupply:
      return limit_row("supply_capacity", net.suppliers[net.supply[at].supplier].name,
                       net.materials[net.supply[at].material].name, net.supply[at].capacity, "units");
    case kServiceLevel:
      return limit_row("service_level", "", level_words(net, net.service_levels[at]),
                       100 * net.service_levels[at].share, "percent");
    case kMeanDistance:
      return limit_row("max_mean_distance", "", "", in_own_unit(net, net.max_mean_distance), distance_word(net));
    case kCo2:
      return limit_row("max_co2", "", "", net.max_co2, "co2");
    case kVolume:
      return limit_row("volume_capacity", net.dcs[at].name, "",
                       volume_capacity(net.dcs[at], chosen_sizes(net, plan)[at]), "volume");
    case kStorage:
      return limit_row("storage", site_name(net, at), "", storage_at(net, at), "load");
    case kFlowMax:
      return flow("flow_max", &FlowLimit::max);
    case kFlowMin:
      return flow("flow_min", &FlowLimit::min);
  }
  return {};
}

}  // namespace

Json limit_value_rows(const Verifier& verifier, const Plan& plan, int threads, const Deadline& deadline,
                      bool& is_whole) {
  Json rows = Json::array();
  const Network& network = verifier.network();
  const bool is_tied = has_storage(network) || fixes_assignments(network);
  const int probes = is_tied ? 1 : verifier.periods();
  for (int first = 0; first < probes; ++first) {
    std::optional<LimitProbe> probe;
    try {
      probe.emplace(is_tied ? verifier : verifier.period(first), is_tied ? plan : plan_in(plan, first), deadline);
    } catch (const OutOfTime&) {
      is_whole = false;
      break;
    }
    const std::vector<LimitProbe::Limit>& limits = probe->limits();
    std::vector<std::optional<double>> values(limits.size());
    // The second LPs get this period's share of the time, so that every period has at least its prices.
    const double end = deadline.elapsed() + deadline.left() / (probes - first);
    side_by_side(count(limits), threads, [&](int at) {
      if (deadline.elapsed() < end) values[at] = probe->value(limits[at]);
    });
    for (int at = 0; at < count(limits); ++at) {
      const int priced_in = first + limits[at].period;
      // The row of a store is on what it finds, and its limit on what it has kept.
      const bool is_of_store = limits[at].meaning.kind == RowMeaning::Kind::kStorage;
      const int period = is_of_store ? period_before(network, priced_in) : priced_in;
      const double factor = is_of_store ? discount_of(network, priced_in) / discount_of(network, period) : 1;
      Json& row = rows.emplace_back(describe_limit(verifier.period(period), plan_in(plan, period), limits[at].meaning));
      row["value"] = values[at] ? Json(factor * *values[at]) : Json();
      row["upper_bound"] = factor * limits[at].most_value;
      if (!network.periods.empty()) row["period"] = network.periods[period].name;
    }
  }
  return rows;
}

}  // namespace echelon
