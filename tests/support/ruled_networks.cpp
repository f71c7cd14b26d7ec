#include "support/ruled_networks.hpp"

#include <algorithm>
#include <cstdint>

#include "model/freight.hpp"
#include "model/random.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

double demand_for(const Network& net, int product) {
  double total = 0;
  for (const Demand& row : net.demand) total += row.product == product ? row.quantity : 0;
  return total;
}

void add_sizes(Network& net, Random& random) {
  const double load = sum(customer_loads(net));
  for (Dc& dc : net.dcs) {
    dc.sizes = {{"small", dc.fixed_cost / 2, load * random.uniform(0.1, 0.3), 0, dc.handling_cost + 0.3},
                {"large", dc.fixed_cost, dc.capacity, dc.min_throughput, dc.handling_cost}};
    dc.fixed_cost = dc.min_throughput = dc.handling_cost = 0;
    dc.capacity = kUnlimited;
  }
}

void add_direct_lanes(Network& net, Random& random) {
  for (int customer = 0; customer < count(net.customers); ++customer)
    net.direct_leg.lanes.push_back(
        {customer % 2, customer, random.uniform(1, 6), kAnyItem, 0, 1, random.uniform(0, 300)});
}

}  // namespace

void add_rule(Network& net, Rule rule, std::uint64_t seed) {
  Random random(seed);
  switch (rule) {
    case Rule::kSizes:
      return add_sizes(net, random);
    case Rule::kGroups:
      net.groups = {{"few", 0, 1}, {"all", 1 + random.below(2)}};
      for (int dc = 0; dc < count(net.dcs); ++dc) net.dcs[dc].group = dc / 2;
      break;
    case Rule::kMinOpen:
      net.min_open_dcs = std::min(net.max_open_dcs.value_or(4), random.between(3, 4));
      break;
    case Rule::kByProduct:
      net.source_by = SourceBy::kProduct;
      break;
    case Rule::kDirect:
      return add_direct_lanes(net, random);
    case Rule::kUnmet:
      for (Customer& site : net.customers) site.unmet_cost = random.uniform(5, 20);
      break;
    case Rule::kLevels:
      for (Lane& lane : net.customer_leg.lanes) lane.distance = random.uniform(0, 300);
      net.service_levels = {{100, random.uniform(0.3, 0.6)}, {200, random.uniform(0.6, 0.9)}};
      break;
    case Rule::kPlantCosts:
      for (Plant& plant : net.plants) plant.fixed_cost = random.uniform(5, 120);
      break;
    case Rule::kPlantLimit:
      net.max_open_plants = 1;
      break;
    case Rule::kLineCapacity:
      for (Production& row : net.production) row.capacity = demand_for(net, row.product) * random.uniform(0.5, 0.9);
      break;
    case Rule::kDcProducts:
      for (int dc = 0; dc < count(net.dcs); ++dc)
        net.dc_products.push_back({dc, dc % 2, demand_for(net, dc % 2) * random.uniform(0.1, 0.5)});
  }
}

Network ruled_network(std::uint64_t seed) {
  Random random(seed);
  Network net = tiny_network(seed, static_cast<Twist>(random.below(kTwists)));
  net.sourcing = random.chance(0.3) ? Sourcing::kSplit : Sourcing::kSingle;
  for (int rule = 0; rule < kRules; ++rule) {
    if (random.chance(0.22)) add_rule(net, static_cast<Rule>(rule), random.bits());
  }
  return net;
}

Network in_other_units(Network net, double money, double quantity) {
  const double per_unit = money / quantity;
  const auto convert = [&](auto& dc) {
    dc.fixed_cost *= money;
    dc.capacity *= quantity;
    dc.min_throughput *= quantity;
    dc.handling_cost *= per_unit;
  };
  for (Dc& dc : net.dcs) {
    convert(dc);
    for (DcSize& size : dc.sizes) convert(size);
  }
  for (Plant& plant : net.plants) {
    plant.fixed_cost *= money;
    plant.capacity *= quantity;
  }
  const auto convert_rows = [&](auto& rows) {
    for (auto& row : rows) {
      row.unit_cost *= per_unit;
      row.capacity *= quantity;
    }
  };
  convert_rows(net.production);
  convert_rows(net.supply);
  for (Demand& row : net.demand) row.quantity *= quantity;
  for (DcProduct& row : net.dc_products) row.capacity *= quantity;
  for (Customer& site : net.customers) {
    if (site.unmet_cost) *site.unmet_cost *= per_unit;
  }
  for (Leg* leg : {&net.supplier_leg, &net.plant_leg, &net.customer_leg, &net.direct_leg}) {
    for (Lane& lane : leg->lanes) lane.unit_cost *= per_unit;
  }
  return net;
}

}  // namespace echelon::test
