#include "support/ruled_networks.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>

#include "model/freight.hpp"
#include "model/periods.hpp"
#include "model/random.hpp"
#include "model/rules.hpp"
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

void give_distances(Network& net, Random& random) {
  for (Lane& lane : net.customer_leg.lanes) lane.distance = random.uniform(0, 300);
}

void add_lane(Leg& leg, const Lane& lane, const LaneDetails& details = {}) {
  leg.details.resize(leg.lanes.size());
  leg.lanes.push_back(lane);
  leg.details.push_back(details);
}

/// Plants reach the first two DCs cheaply. On a circle each DC may send to each other.
void add_transfers(Network& net, bool circles, Random& random) {
  if (has_transfers(net)) return;
  for (Lane& lane : net.plant_leg.lanes) lane.unit_cost += lane.destination < 2 ? 0 : 6;
  for (int from = 0; from < 4; ++from) {
    Dc& dc = net.dcs[from];
    dc.tier = from < 2 ? 1 : from;
    dc.serves_customers = from > 0 || circles || random.chance(0.5);
    const auto widen = [&](auto& figures) {
      figures.capacity *= from < 2 ? 2 : 1;
      figures.min_throughput *= circles ? 0 : 1;
    };
    widen(dc);
    std::ranges::for_each(dc.sizes, widen);
    for (int to = circles ? 0 : std::max(2, from + 1); to < 4; ++to) {
      if (to != from) add_lane(net.transfer_leg, {from, to, random.uniform(0, 1)});
    }
  }
  if (net.max_open_dcs) ++*net.max_open_dcs;
}

/// A second mode on the legs, for some lanes or one of their products, of which some have a capacity.
void add_mode(Network& net, const char* name, std::initializer_list<LegKind> legs, Random& random) {
  const double load = sum(customer_loads(net));
  net.modes.emplace_back(name);
  for (const LegKind kind : legs) {
    Leg& leg = leg_of(net, kind);
    for (Lane lane : std::vector(leg.lanes)) {
      if (random.chance(0.4)) continue;
      lane.mode = count(net.modes) - 1;
      lane.unit_cost *= random.uniform(0.3, 1.3);
      lane.distance *= lane.distance == kUnknown ? 1 : random.uniform(0.8, 1.5);
      lane.item = random.chance(0.4) ? random.below(2) : kAnyItem;
      add_lane(leg, lane, {.capacity = random.chance(0.5) ? load * random.uniform(0.05, 0.3) : kUnlimited});
    }
  }
}

void add_contracts(Network& net, Random& random) {
  const double load = sum(customer_loads(net));
  const int last_mode = count(net.modes) > 1 ? count(net.modes) - 1 : kAbsent;
  const std::vector<FlowLimit> limits{
      {.leg = LegKind::kPlant, .origin = random.below(2), .min = load * random.uniform(0.3, 0.6)},
      {.leg = LegKind::kPlant, .destination = random.below(4), .max = load * random.uniform(0.1, 0.4)},
      {.leg = LegKind::kSupplier, .origin = 0, .item = 1, .min = 0.2 * demand_for(net, 0)},
      {.leg = LegKind::kCustomer, .origin = random.between(1, 3), .item = 0, .min = 0.2 * demand_for(net, 0)},
      {.leg = LegKind::kCustomer, .mode = last_mode, .max = load * (last_mode == kAbsent ? 1 : 0.3)},
      {.leg = LegKind::kTransfer, .max = load * random.uniform(0.2, 0.6)}};
  std::ranges::copy_if(limits, std::back_inserter(net.flow_limits),
                       [&](const FlowLimit&) { return random.chance(0.5); });
}

/// What is cheap is dirty, so that a price or a cap has something to change.
void add_emissions(Network& net, Random& random) {
  for (const LegKind kind : kLegs) {
    Leg& leg = leg_of(net, kind);
    leg.details.resize(leg.lanes.size());
    for (int at = 0; at < count(leg.lanes); ++at)
      leg.details[at].co2 = random.uniform(1, 3) / (1 + leg.lanes[at].unit_cost);
  }
  for (Production& row : net.production) row.co2 = random.unit();
  for (Supply& row : net.supply) row.co2 = random.unit() / 2;
  for (Dc& dc : net.dcs) dc.co2 = random.chance(0.5) ? random.uniform(0, 10) : 0;
  net.plants[0].co2 = random.chance(0.5) ? 10 : 0;
}

void add_shipments(Network& net, Random& random) {
  for (Customer& site : net.customers) site.shipments = random.between(1, 5);
  Leg& leg = net.customer_leg;
  leg.details.resize(leg.lanes.size());
  for (int at = 0; at < count(leg.lanes); ++at) {
    if (leg.lanes[at].item != kAnyItem) continue;
    leg.details[at].shipment_cost = random.uniform(0, 5);
    leg.details[at].min_charge = random.uniform(0, 30);
  }
}

/// North and South lie in one country, and Abroad in another.
void add_places(Network& net) {
  net.places = {"North", "South", "Home", "Abroad"};
  const auto place = [](auto& sites) {
    for (int at = 0; at < count(sites); ++at) {
      sites[at].area = at % 2 == 0 ? "North" : "South";
      sites[at].country = at % 4 == 1 ? "Abroad" : "Home";
    }
  };
  place(net.suppliers);
  place(net.plants);
  place(net.dcs);
  place(net.customers);
}

/// A parcel card by zone and a freight card by distance price the pairs that have no lane.
void add_tariffs(Network& net, Random& random) {
  add_places(net);
  net.planar = true;
  net.unlisted_lanes = UnlistedLanes::kRates;
  const auto locate = [&](auto& site) { site.location = Location{random.uniform(0, 200), random.uniform(0, 200)}; };
  std::ranges::for_each(net.dcs, locate);
  std::ranges::for_each(net.customers, locate);
  Leg& leg = net.customer_leg;
  leg.lanes.resize(3);
  if (!leg.details.empty()) leg.details.resize(3);
  std::erase_if(net.flow_limits, [](const FlowLimit& limit) { return limit.mode != kAbsent; });
  const int parcel = count(net.modes);
  net.modes.insert(net.modes.end(), {"parcel", "freight"});
  net.zones = {"near", "far"};
  net.tariff_zones = {{0, 0, 0}, {1, 1, 0}, {2, 2, 1}};
  for (const double weight : {2.0, 6.0}) {
    for (const int zone : {0, 1})
      leg.tariffs.push_back({.mode = parcel,
                             .zone = zone,
                             .max_weight = weight,
                             .price = (1 + zone) * random.uniform(1, 2) * weight,
                             .lead_time = 1.0 + zone,
                             .co2_per_km = 0.02,
                             .weight_per_volume = 1});
  }
  for (const double km : {100.0, kUnlimited})
    leg.tariffs.push_back({.mode = parcel + 1,
                           .max_distance = km,
                           .price = random.uniform(2, 9),
                           .unit_cost = random.uniform(1, km > 100 ? 5 : 2),
                           .lead_time = 3,
                           .co2_per_km = 0.004});
  net.products[0].volume = random.uniform(0, 4);
  std::vector<OrderLine> lines{{.quantity = 1, .count = 5}, {.quantity = 9}};
  for (int at = 0; at < 6; ++at) lines.push_back({at % 2, random.below(2), random.below(2), random.uniform(0.5, 6)});
  net.orders = std::make_shared<const std::vector<OrderLine>>(std::move(lines));
}

void add_duties(Network& net, Random& random) {
  add_places(net);
  net.duties = {{2, 3, random.uniform(0, 3)},
                {3, 2, random.uniform(0, 3)},
                {.origin = 0, .destination = 3, .unit_cost = random.uniform(0, 5), .product = 1},
                {.origin = 1, .destination = 0, .unit_cost = random.uniform(0, 1), .material = 0}};
}

void add_days(Network& net, Random& random) {
  add_places(net);
  for (Lane& lane : net.customer_leg.lanes) lane.lead_time = random.between(1, 4);
  net.service_levels.push_back({kUnlimited, random.uniform(0.4, 0.9), 2, random.below(3)});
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
      give_distances(net, random);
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
      break;
    case Rule::kTiers:
    case Rule::kCircles:
      return add_transfers(net, rule == Rule::kCircles, random);
    case Rule::kRail:
      return add_mode(net, "rail", {LegKind::kSupplier, LegKind::kPlant, LegKind::kTransfer}, random);
    case Rule::kLastLegModes:
      return add_mode(net, "van", {LegKind::kCustomer, LegKind::kDirect}, random);
    case Rule::kContracts:
      return add_contracts(net, random);
    case Rule::kCarbonPrice:
      add_emissions(net, random);
      net.carbon_price = random.uniform(1, 4);
      break;
    case Rule::kCarbonCap:
      add_emissions(net, random);
      net.max_co2 = sum(customer_loads(net)) * random.uniform(3, 4.5);
      break;
    case Rule::kMeanDistance:
      give_distances(net, random);
      net.max_mean_distance = random.uniform(80, 150);
      break;
    case Rule::kShipments:
      return add_shipments(net, random);
    case Rule::kTariffs:
      return add_tariffs(net, random);
    case Rule::kDuties:
      return add_duties(net, random);
    case Rule::kDays:
      return add_days(net, random);
  }
}

Network ruled_network(std::uint64_t seed) {
  Random random(seed);
  Network net = tiny_network(seed, static_cast<Twist>(random.below(kTwists)));
  net.sourcing = random.chance(0.3) ? Sourcing::kSplit : Sourcing::kSingle;
  for (int rule = 0; rule < kRules; ++rule) {
    if (random.chance(rule < static_cast<int>(Rule::kTiers) ? 0.22 : 0.17))
      add_rule(net, static_cast<Rule>(rule), random.bits());
  }
  return net;
}

void add_changes(Network& net, std::uint64_t seed) {
  Random random(seed);
  const auto add = [&](auto& site) {
    site.existing = random.chance(0.4);
    site.opening_cost = random.chance(0.8) ? random.uniform(0, 120) : 0;
    site.closing_cost = random.chance(0.8) ? random.uniform(0, 80) : 0;
  };
  for (Dc& dc : net.dcs) {
    add(dc);
    if (dc.sizes.empty()) continue;
    dc.opening_cost = 0;
    for (DcSize& size : dc.sizes) size.opening_cost = random.uniform(0, 120);
    if (dc.existing) dc.existing_size = random.below(count(dc.sizes));
  }
  if (random.chance(0.5)) std::ranges::for_each(net.plants, add);
}

void add_stock(Network& net, std::uint64_t seed) {
  Random random(seed);
  net.stock_cost = random.uniform(50, 400);
  net.stock_load = sum(customer_loads(net)) * random.uniform(0.3, 1);
  net.stock_exponent = random.chance(0.5) ? 0.5 : random.uniform(0.3, 1);
  net.dcs[random.below(count(net.dcs))].stock_cost = random.chance(0.5) ? 0 : random.uniform(50, 400);
}

namespace {

void add_lane_charges(Network& net, LegKind kind, int kinds, Random& random) {
  const double load = sum(customer_loads(net));
  Leg& leg = leg_of(net, kind);
  const int lanes = count(leg.lanes);
  leg.charges.resize(lanes);
  for (int at = 0; at < lanes; ++at) {
    if (leg.lanes[at].item != kAnyItem || random.chance(0.3)) continue;
    if ((kinds & 1) != 0) leg.charges[at].fixed_cost = load * random.uniform(0, 1);
    if ((kinds & 2) != 0) {
      const double room = load * random.uniform(0.1, 0.4);
      leg.charges[at].truck_capacity = room;
      leg.charges[at].truck_cost = room * random.uniform(0.5, 3);
      leg.charges[at].min_trucks = random.chance(0.3) ? 2 : 0;
    }
    if ((kinds & 4) == 0 || kind == LegKind::kTransfer || leg.lanes[at].mode != 0) continue;
    Lane contract = leg.lanes[at];
    contract.mode = count(net.modes) - 1;
    contract.unit_cost *= random.uniform(0.3, 0.8);
    leg.lanes.push_back(contract);
    leg.charges.push_back({.min_flow = load * random.uniform(0.05, 0.5)});
    if (!leg.details.empty()) leg.details.emplace_back();
  }
  if (std::ranges::count(leg.charges, LaneCharges{}) == count(leg.charges)) leg.charges.clear();
}

void add_lines(Network& net, Random& random) {
  const double load = sum(customer_loads(net));
  for (int plant = 0; plant < count(net.plants); ++plant) {
    for (const char* name : {"fast", "slow"})
      net.lines.push_back({name, plant, random.chance(0.3) ? kUnlimited : load * random.uniform(0.3, 0.9),
                           load * random.uniform(0, 1)});
  }
  for (Production row : std::exchange(net.production, {})) {
    for (const int line : {0, 1}) {
      row.line = 2 * row.plant + line;
      row.unit_cost = random.uniform(0, 3);
      row.line_use = random.chance(0.5) ? kUnknown : random.uniform(0.5, 1.5);
      net.production.push_back(row);
    }
  }
}

}  // namespace

void add_charges(Network& net, std::uint64_t seed) {
  Random random(seed);
  const int kinds = random.between(1, 15);
  if ((kinds & 4) != 0) net.modes.emplace_back("contract");
  for (const LegKind kind : kUpstreamLegs) add_lane_charges(net, kind, kinds, random);
  if ((kinds & 8) != 0) add_lines(net, random);
}

void add_periods(Network& net, std::uint64_t seed) {
  Random random(seed);
  const double load = sum(customer_loads(net));
  const int periods = random.between(2, 3);
  net.design = random.chance(0.4) ? DesignKind::kFixed : DesignKind::kEvolving;
  for (int at = 0; at < periods; ++at) {
    Period& period =
        net.periods.emplace_back(Period{.name = std::to_string(2030 + at),
                                        .weight = random.chance(0.1) ? 0 : random.uniform(0.2, 2),
                                        .discount = std::pow(0.9, at),
                                        .demand_factor = random.chance(0.1) ? 0 : random.uniform(0.5, 1.1)});
    if (random.chance(0.15)) period.unmet_cost = random.uniform(5, 20);
    if (random.chance(0.15)) period.max_open_dcs = 3;
    for (const auto& [name, factor] : kPriceFactors) period.*factor = random.chance(0.3) ? random.uniform(0.5, 2) : 1;
    if (!net.service_levels.empty() && random.chance(0.3)) net.service_levels.back().period = at;
    if (random.chance(0.3)) net.demand.push_back({random.below(5), random.below(2), load * random.uniform(0, 0.1), at});
    if (random.chance(0.4))
      net.dc_periods.push_back({.site = at, .period = at, .capacity = random.chance(0.5) ? 0 : 0.3 * load});
    if (random.chance(0.2)) net.dc_periods.push_back({3, at, random.chance(0.5) ? DcStatus::kOpen : DcStatus::kClosed});
    if (random.chance(0.2)) net.plant_periods.push_back({.site = at % 2, .period = at, .capacity = 0.3 * load});
  }
}

Network timed_network(std::uint64_t seed) {
  Random random(seed);
  Network net = tiny_network(seed, static_cast<Twist>(random.below(kTwists)));
  net.sourcing = random.chance(0.3) ? Sourcing::kSplit : Sourcing::kSingle;
  for (int rule = 0; rule < kRules; ++rule) {
    if (random.chance(0.1)) add_rule(net, static_cast<Rule>(rule), random.bits());
  }
  if (seed % 4 != 0) add_changes(net, random.bits());
  if (seed % 4 != 1) add_periods(net, random.bits());
  return net;
}

Network network_of_any_kind(int seed) {
  const int kind = seed % kKindsOfNetwork;
  if (kind >= kKindsOfNetwork - 4) return seasonal_network(seed);
  if (kind >= kKindsOfNetwork - 7) {
    Network charged = kind % 3 == 0 ? timed_network(seed)
                                    : (kind % 3 == 1 ? ruled_network(seed) : tiny_network(seed, Twist::kPlantCapacity));
    add_charges(charged, seed);
    return charged;
  }
  if (kind >= kRules && kind % 3 == 0) return timed_network(seed);
  if (kind >= kRules && kind % 3 == 1) return ruled_network(seed);
  Network net = tiny_network(seed, seed % 2 == 0 ? Twist::kCapacity : Twist::kPlantCapacity);
  net.sourcing = seed % 3 == 1 ? Sourcing::kSplit : Sourcing::kSingle;
  if (kind < kRules) {
    add_rule(net, static_cast<Rule>(kind), seed);
  } else {
    add_stock(net, seed);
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
  for (Line& line : net.lines) {
    line.capacity *= quantity;
    line.fixed_cost *= money;
  }
  for (Demand& row : net.demand) row.quantity *= quantity;
  for (DcProduct& row : net.dc_products) row.capacity *= quantity;
  for (Customer& site : net.customers) {
    if (site.unmet_cost) *site.unmet_cost *= per_unit;
  }
  for (const LegKind kind : kLegs) {
    for (Lane& lane : leg_of(net, kind).lanes) lane.unit_cost *= per_unit;
    for (LaneDetails& details : leg_of(net, kind).details)
      details = {details.co2, details.capacity * quantity, details.shipment_cost * money, details.min_charge * money};
    for (LaneCharges& own : leg_of(net, kind).charges)
      own = {own.fixed_cost * money, own.min_flow * quantity, own.truck_cost * money, own.truck_capacity * quantity,
             own.min_trucks};
    for (Tariff& row : leg_of(net, kind).tariffs) {
      row.max_weight *= quantity;
      row.price *= money;
      row.unit_cost *= per_unit;
    }
  }
  for (Duty& duty : net.duties) duty.unit_cost *= per_unit;
  if (net.orders) {
    std::vector<OrderLine> lines = *net.orders;
    for (OrderLine& line : lines) line.quantity *= quantity;
    net.orders = std::make_shared<const std::vector<OrderLine>>(std::move(lines));
  }
  for (FlowLimit& limit : net.flow_limits) {
    limit.min *= quantity;
    limit.max *= quantity;
  }
  // CO2 is counted in the unit of the quantities.
  for (Dc& dc : net.dcs) dc.co2 *= quantity;
  for (Plant& plant : net.plants) plant.co2 *= quantity;
  net.max_co2 *= quantity;
  net.carbon_price *= per_unit;
  return net;
}

}  // namespace echelon::test
