#include "model/rules.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "model/basics.hpp"

namespace echelon {

DcSize figures_of(const Dc& dc, int size) {
  return size == kAbsent ? DcSize{"", dc.fixed_cost, dc.capacity, dc.min_throughput, dc.handling_cost} : dc.sizes[size];
}

std::vector<int> sizes_of(const Dc& dc) { return dc.sizes.empty() ? std::vector{kAbsent} : indices(count(dc.sizes)); }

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
  for (const int plant : plan.open_plants) open[plant] = true;
  for (const Flow& flow : plan.plant_flows) open[flow.origin] = true;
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

Plan without_flows(const Plan& plan) {
  return {.open_dcs = plan.open_dcs,
          .assignments = plan.assignments,
          .dc_sizes = plan.dc_sizes,
          .open_plants = plan.open_plants};
}

bool same_sites(const Plan& a, const Plan& b) {
  return a.open_dcs == b.open_dcs && a.dc_sizes == b.dc_sizes && a.open_plants == b.open_plants;
}

double unmet_cost(const Network& network, int customer) {
  return network.customers[customer].unmet_cost.value_or(network.unmet_cost.value_or(kInfinity));
}

bool has_direct_leg(const Network& network) {
  return !network.plants.empty() && !(network.direct_leg.lanes.empty() && network.direct_leg.rates.empty());
}

bool may_leave_unmet(const Network& network) {
  return network.unmet_cost ||
         std::ranges::any_of(network.customers, [](const Customer& site) { return site.unmet_cost.has_value(); });
}

bool has_sizes(const Network& network) {
  return std::ranges::any_of(network.dcs, [](const Dc& dc) { return !dc.sizes.empty(); });
}

bool has_plant_rules(const Network& network) {
  return (network.max_open_plants && !network.plants.empty()) ||
         std::ranges::any_of(network.plants, [](const Plant& plant) {
           return plant.fixed_cost > 0 || plant.status != DcStatus::kOptional;
         });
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
  return rules;
}

}  // namespace echelon
