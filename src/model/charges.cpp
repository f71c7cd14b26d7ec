#include "model/charges.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "model/freight.hpp"
#include "model/legs.hpp"
#include "model/rules.hpp"
#include "model/tolerance.hpp"
#include "model/words.hpp"

namespace echelon {

double trucks_for(const LaneCharges& charges, double weight) {
  return std::max(charges.min_trucks, std::ceil(weight / charges.truck_capacity * (1 - tolerance::kTruck)));
}

std::pair<Lane, LaneDetails> priced_road(const Network& network, LegKind leg, Lane road, const Rate& rate) {
  const double weight = road.item == kAnyItem ? 1 : item_weight(network, leg, road.item);
  road.mode = rate.mode;
  road.unit_cost = weight * (rate.base_cost + rate.cost_per_km * road.distance);
  if (road.lead_time == kUnknown && rate.km_per_day > 0) road.lead_time = road.distance / rate.km_per_day;
  return {road,
          {.co2 = weight * rate.co2_per_km * road.distance,
           .shipment_cost = rate.shipment_cost,
           .min_charge = rate.min_charge}};
}

LaneCharges charges_at(const Rate& rate, double km) {
  LaneCharges charges = rate.charges;
  charges.truck_cost += rate.truck_cost_per_km * km;
  return charges;
}

bool has_lane_charges(const Leg& leg) {
  return !leg.charges.empty() ||
         std::ranges::any_of(leg.rates, [](const Rate& rate) { return charges_at(rate, 1) != LaneCharges{}; });
}

bool has_lane_charges(const Network& network) {
  return std::ranges::any_of(kUpstreamLegs, [&](LegKind leg) { return has_lane_charges(leg_of(network, leg)); });
}

bool has_charges(const Network& network) {
  return has_lane_charges(network) ||
         std::ranges::any_of(network.lines, [](const Line& line) { return line.fixed_cost > 0; });
}

Network without_charges(Network network) {
  for (Line& line : network.lines) line.fixed_cost = 0;
  for (const LegKind kind : kUpstreamLegs) {
    Leg& leg = leg_of(network, kind);
    leg.charges.clear();
    for (Rate& rate : leg.rates) std::tie(rate.charges, rate.truck_cost_per_km) = std::pair(LaneCharges{}, 0);
  }
  return network;
}

std::vector<LaneLoad> lane_loads(const Network& network, const Plan& plan) {
  std::map<std::tuple<LegKind, int, int, int>, LaneLoad> by_lane;
  Freight::Link link;
  for (const LegKind leg : kUpstreamLegs) {
    if (!has_lane_charges(leg_of(network, leg))) continue;
    const Freight freight(network, leg);
    for (const Flow& flow : flows_of(plan, leg)) {
      freight.find(flow.origin, flow.destination, link);
      const Shipment way = link.ship(flow.item, flow.mode);
      const LaneLoad empty{leg, flow.origin, flow.destination, way.mode,
                           freight.charges(flow.origin, flow.destination, way.mode)};
      if (way.unit_cost == kInfinity || empty.charges == LaneCharges{}) continue;
      LaneLoad& load = by_lane.try_emplace({leg, flow.origin, flow.destination, way.mode}, empty).first->second;
      load.weight += flow.quantity * item_weight(network, leg, flow.item);
      load.units += flow.quantity;
    }
  }
  std::vector<LaneLoad> loads;
  loads.reserve(by_lane.size());
  for (const auto& [lane, load] : by_lane) loads.push_back(load);
  return loads;
}

std::string line_words(const Network& network, int line) {
  return "line " + quote(network.lines[line].name) + " of plant " +
         quote(network.plants[network.lines[line].plant].name);
}

std::string maker_words(const Network& network, const Production& row) {
  return row.line == kAbsent ? "plant " + quote(network.plants[row.plant].name) : line_words(network, row.line);
}

std::string maker_name(const Network& network, const Production& row) {
  return network.plants[row.plant].name + (row.line == kAbsent ? "" : ", " + network.lines[row.line].name);
}

double line_use(const Network& network, const Production& row) {
  return row.line_use == kUnknown ? network.products[row.product].capacity_use : row.line_use;
}

std::vector<LineLoad> line_loads(const Network& network, const std::vector<double>& made) {
  std::vector<LineLoad> loads(network.lines.size());
  for (int at = 0; at < count(made); ++at) {
    const Production& row = network.production[at];
    if (row.line == kAbsent) continue;
    loads[row.line].used += made[at] * line_use(network, row);
    loads[row.line].units += made[at];
  }
  return loads;
}

}  // namespace echelon
