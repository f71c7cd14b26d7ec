#include "model/rules.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "model/changes.hpp"
#include "model/charges.hpp"
#include "model/flow_limits.hpp"
#include "model/periods.hpp"
#include "model/stock.hpp"
#include "model/storage.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

template <class AnyPlan>
auto& select_flows(AnyPlan& plan, LegKind leg) {
  if (leg == LegKind::kTransfer) return plan.transfer_flows;
  return leg == LegKind::kPlant ? plan.plant_flows : plan.material_flows;
}

template <class Row>
bool any_emits(const std::vector<Row>& rows) {
  return std::ranges::any_of(rows, [](const Row& row) { return row.co2 > 0; });
}

}  // namespace

const std::vector<Flow>& flows_of(const Plan& plan, LegKind leg) { return select_flows(plan, leg); }
std::vector<Flow>& flows_of(Plan& plan, LegKind leg) { return select_flows(plan, leg); }

bool emits(const Leg& leg) {
  const auto emits_by_km = [](const auto& row) { return row.co2_per_km > 0; };
  return any_emits(leg.details) || std::ranges::any_of(leg.rates, emits_by_km) ||
         std::ranges::any_of(leg.tariffs, emits_by_km);
}

bool has_co2(const Network& network) {
  return any_emits(network.dcs) || any_emits(network.plants) || any_emits(network.production) ||
         any_emits(network.supply) ||
         std::ranges::any_of(kLegs, [&](LegKind leg) { return emits(leg_of(network, leg)); });
}

bool is_source(const Network& network, int dc) { return network.plants.empty() && tier_of(network, dc) == 1; }

DcSize figures_of(const Dc& dc, int size) {
  return size == kAbsent ? DcSize{"", dc.fixed_cost, dc.capacity, dc.min_throughput, dc.handling_cost, dc.opening_cost}
                         : dc.sizes[size];
}

std::vector<int> all_sizes_of(const Dc& dc) {
  return dc.sizes.empty() ? std::vector{kAbsent} : indices(count(dc.sizes));
}

std::vector<int> sizes_of(const Dc& dc) {
  std::vector<int> sizes = all_sizes_of(dc);
  std::erase_if(sizes, [&](int size) { return size != kAbsent && !dc.sizes[size].is_available; });
  return sizes;
}

int fitting_size(const Dc& dc, double load) {
  return std::ranges::min(sizes_of(dc), {}, [&](int at) {
    const DcSize& size = dc.sizes[at];
    const double breach = exceeds(load, size.capacity) || exceeds(size.min_throughput, load)
                              ? std::max(load - size.capacity, size.min_throughput - load)
                              : 0;
    const double paid = dc.existing ? dc.sizes[dc.existing_size].opening_cost : 0;
    return std::pair(breach, size.fixed_cost + size.handling_cost * load + std::max(0.0, size.opening_cost - paid));
  });
}

bool has_minimum(const Dc& dc) {
  return std::ranges::any_of(sizes_of(dc), [&](int size) { return figures_of(dc, size).min_throughput > 0; });
}

std::vector<int> chosen_sizes(const Network& network, const Plan& plan) {
  std::vector<int> sizes(network.dcs.size(), kAbsent);
  for (int at = 0; at < count(plan.dc_sizes); ++at) sizes[plan.open_dcs[at]] = plan.dc_sizes[at];
  return sizes;
}

std::vector<bool> open_flags(const Network& network, const Plan& plan) {
  std::vector<bool> open(network.dcs.size());
  for (const int dc : plan.open_dcs) open[dc] = true;
  return open;
}

std::vector<bool> open_plant_flags(const Network& network, const Plan& plan) {
  std::vector<bool> open(network.plants.size());
  for (int at = 0; at < count(open); ++at) open[at] = network.plants[at].status == DcStatus::kOpen;
  for (const int plant : plan.closed_plants) open[plant] = false;
  for (const int plant : plan.open_plants) open[plant] = true;
  for (const Flow& flow : plan.plant_flows) open[flow.origin] = true;
  for (const Output& row : plan.output) open[row.plant] = true;
  for (const Assignment& row : plan.assignments) {
    if (row.dc == kAbsent) open[row.plant] = true;
  }
  return open;
}

std::vector<int> customers_served(const Network& network, const Plan& plan) {
  std::vector<std::pair<int, int>> pairs;
  for (const Assignment& row : plan.assignments) {
    if (row.dc != kAbsent) pairs.emplace_back(row.customer, row.dc);
  }
  std::ranges::sort(pairs);
  std::vector<int> served(network.dcs.size());
  for (int at = 0; at < count(pairs); ++at) served[pairs[at].second] += at == 0 || pairs[at] != pairs[at - 1] ? 1 : 0;
  return served;
}

Plan as_start(const Plan& plan) {
  Plan bare{.open_dcs = plan.open_dcs,
            .assignments = plan.assignments,
            .dc_sizes = plan.dc_sizes,
            .open_plants = plan.open_plants,
            .transfer_flows = plan.transfer_flows,
            .output = plan.output,
            .kept = plan.kept,
            .found = plan.found};
  if (states_output(plan)) {
    bare.plant_flows = plan.plant_flows;
    bare.material_flows = plan.material_flows;
  }
  for (const Plan& period : plan.periods) bare.periods.push_back(as_start(period));
  return bare;
}

bool same_sites(const Plan& a, const Plan& b) {
  return a.open_dcs == b.open_dcs && a.dc_sizes == b.dc_sizes && a.open_plants == b.open_plants &&
         std::ranges::equal(a.periods, b.periods, same_sites);
}

double unmet_cost(const Network& network, int customer) {
  return network.customers[customer].unmet_cost.value_or(network.unmet_cost.value_or(kInfinity));
}

bool has_direct_leg(const Network& network) { return !network.plants.empty() && has_freight(network.direct_leg); }

bool has_own_figures(const Dc& dc) {
  return dc.fixed_cost > 0 || dc.capacity < kUnlimited || dc.min_throughput > 0 || dc.handling_cost > 0 ||
         dc.opening_cost > 0;
}

bool limits_mean_distance(const Network& network) {
  return network.max_mean_distance < kUnlimited || std::ranges::any_of(network.periods, [](const Period& period) {
           return period.max_mean_distance.value_or(kUnlimited) < kUnlimited;
         });
}

bool has_carbon_rule(const Network& network) {
  return network.carbon_price > 0 || network.max_co2 < kUnlimited ||
         std::ranges::any_of(network.periods, [](const Period& period) {
           return period.carbon_price.value_or(0) > 0 || period.max_co2.value_or(kUnlimited) < kUnlimited;
         });
}

bool may_leave_unmet(const Network& network) {
  return network.unmet_cost || is_set_by_period(network, &Period::unmet_cost) ||
         std::ranges::any_of(network.customers, [](const Customer& site) { return site.unmet_cost.has_value(); });
}

double volume_capacity(const Dc& dc, int size) {
  return size == kAbsent ? dc.volume_capacity : dc.sizes[size].volume_capacity.value_or(dc.volume_capacity);
}

bool limits_volume(const Network& network) {
  return std::ranges::any_of(network.dcs, [](const Dc& dc) {
    return std::ranges::any_of(all_sizes_of(dc), [&](int size) { return volume_capacity(dc, size) < kUnlimited; });
  });
}

bool fixes_assignments(const Network& network) {
  return network.assignments == AssignmentKind::kFixed && count(network.periods) > 1;
}

bool has_sizes(const Network& network) {
  return std::ranges::any_of(network.dcs, [](const Dc& dc) { return !dc.sizes.empty(); });
}

bool has_plant_rules(const Network& network) {
  const bool is_counted = network.max_open_plants || is_set_by_period(network, &Period::max_open_plants);
  return (is_counted && !network.plants.empty()) || !network.plant_periods.empty() ||
         std::ranges::any_of(network.plants, [](const Plant& plant) {
           return plant.fixed_cost > 0 || plant.co2 > 0 || plant.status != DcStatus::kOptional ||
                  plant.opening_cost > 0 || plant.closing_cost > 0;
         });
}

bool plants_matter(const Network& network, const Plan& plan) {
  return has_plant_rules(network) || !plan_in(plan, 0).closed_plants.empty();
}

std::vector<std::string> further_rules(const Network& network) {
  const auto limited = [](const auto& row) { return row.capacity < kUnlimited; };
  const auto counts = [](const Group& group) { return group.min_open > 0 || group.max_open; };
  std::vector<std::string> rules;
  const auto note = [&](bool used, const char* name) {
    if (used) rules.emplace_back(name);
  };
  note(has_sizes(network), "DC sizes");
  note(std::ranges::any_of(network.groups, counts), "groups");
  note(network.min_open_dcs > 0, "min_open_dcs");
  note(network.source_by == SourceBy::kProduct, "sourcing by product");
  note(has_direct_leg(network), "direct lanes");
  note(may_leave_unmet(network), "unmet demand");
  note(!network.service_levels.empty(), "service levels");
  note(has_plant_rules(network), "plant opening");
  note(std::ranges::any_of(network.production, limited) || std::ranges::any_of(network.dc_products, limited),
       "capacity by product");
  note(has_transfers(network), "transfers");
  note(!all_flow_limits(network).empty(), "flow limits");
  note(network.carbon_price > 0, "carbon_price");
  note(network.max_co2 < kUnlimited, "max_co2");
  note(network.max_mean_distance < kUnlimited, "max_mean_distance");
  note(has_stock(network), "stock");
  note(has_change_costs(network), "costs of change");
  note(!network.periods.empty(), "periods");
  note(tariffs_apply(network), "tariffs");
  note(!network.duties.empty(), "duties");
  note(has_lane_charges(network), "lane charges and trucks");
  note(!network.lines.empty(), "lines");
  note(has_storage(network), "storage");
  note(fixes_assignments(network), "fixed assignments");
  note(limits_volume(network), "volume");
  note(has_budget(network), "a budget");
  note(network.years > 1, "years");
  return rules;
}

}  // namespace echelon
