// The verifier's sums over all that a plan moves: flow limits, charges, duties and CO2.
#include <vector>

#include "model/charges.hpp"
#include "model/cost_parts.hpp"
#include "model/rules.hpp"
#include "model/tolerance.hpp"
#include "model/verify.hpp"
#include "model/words.hpp"

namespace echelon {

double Emissions::total() const {
  double all = dcs + plants + production + materials;
  for (const auto& [way, co2] : freight) all += co2;
  return all;
}

Shipment Verifier::shipment(LegKind leg, const Flow& flow) const {
  thread_local Freight::Link lanes;
  freight(leg).find(flow.origin, flow.destination, lanes);
  return lanes.ship(flow.item, flow.mode);
}

void Verifier::each_movement(const Plan& plan, const std::function<void(const Movement&)>& visit) const {
  const auto move = [&](const Movement& one) {
    if (one.shipment.unit_cost < kInfinity) visit(one);
  };
  for (const LegKind leg : kUpstreamLegs) {
    for (const Flow& flow : flows_of(plan, leg)) {
      const Shipment way = shipment(leg, flow);
      move({{leg, flow.origin, flow.destination, flow.item, way.mode}, flow.quantity, way});
    }
  }
  for (const Assignment& row : plan.assignments) {
    const Freight::Link lanes = link(row);
    for (const Demand& want : demand(row.customer, row.product)) {
      const Shipment way = lanes.ship(want.product);
      move({delivery_passage(row.dc, row.plant, row.customer, want.product, way.mode), row.share * want.quantity, way});
    }
  }
}

std::vector<double> Verifier::limited_flows(const Plan& plan) const {
  std::vector<double> moved(flow_limits_.all().size());
  if (moved.empty()) return moved;
  each_movement(plan, [&](const Movement& one) {
    flow_limits_.each_match(one.passage, [&](int limit, double amount) { moved[limit] += one.quantity * amount; });
  });
  return moved;
}

Emissions Verifier::emissions_of_period(const Plan& plan) const {
  Emissions all;
  if (!has_co2(network_)) return all;
  const std::vector<bool> open_dcs = open_flags(network_, plan);
  for (int at = 0; at < count(open_dcs); ++at) all.dcs += open_dcs[at] ? network_.dcs[at].co2 : 0;
  const std::vector<bool> open_plants = open_plant_flags(network_, plan);
  for (int at = 0; at < count(open_plants); ++at) all.plants += open_plants[at] ? network_.plants[at].co2 : 0;
  const std::vector<double> made = production(plan);
  for (int at = 0; at < count(made); ++at) all.production += made[at] * network_.production[at].co2;
  const std::vector<double> bought = supply_usage(network_, plan);
  for (int at = 0; at < count(bought); ++at) all.materials += bought[at] * network_.supply[at].co2;
  each_movement(plan, [&](const Movement& one) {
    all.freight[{one.passage.leg, one.passage.mode}] += one.quantity * one.shipment.co2;
  });
  return all;
}

void Verifier::check_flow_limits(const Plan& plan, Verdict& verdict) const {
  const std::vector<double> moved = limited_flows(plan);
  for (int at = 0; at < count(moved); ++at) {
    const FlowLimit& limit = flow_limits_.all()[at];
    if (exceeds(moved[at], limit.max))
      violate(verdict, "{} is {}, which is {} over its limit of {}", flow_limit_name(network_, limit),
              readable(moved[at]), readable(moved[at] - limit.max), readable(limit.max));
    if (exceeds(limit.min, moved[at]))
      violate(verdict, "{} is {}, which is {} under its minimum of {}", flow_limit_name(network_, limit),
              readable(moved[at]), readable(limit.min - moved[at]), readable(limit.min));
  }
}

void Verifier::check_lane_charges(const Plan& plan, Verdict& verdict) const {
  for (const LaneLoad& lane : lane_loads(network_, plan)) {
    verdict.cost.*kFreightOfLeg[static_cast<int>(lane.leg)] += lane.cost();
    if (!exceeds(lane.charges.min_flow, lane.weight)) continue;
    const FlowLimit ends{.leg = lane.leg, .origin = lane.origin, .destination = lane.destination, .mode = lane.mode};
    violate(verdict, "{} is {}, which is {} under its min_flow of {}", flow_limit_name(network_, ends),
            readable(lane.weight), readable(lane.charges.min_flow - lane.weight), readable(lane.charges.min_flow));
  }
}

void Verifier::add_upstream_duties(const Plan& plan, Verdict& verdict) const {
  if (network_.duties.empty()) return;
  each_movement(plan, [&](const Movement& one) {
    if (!ends_at_customers(one.passage.leg)) verdict.cost.duties += one.quantity * duty(one.passage);
  });
}

void Verifier::check_co2(const Plan& plan, Verdict& verdict) const {
  verdict.co2 = emissions(plan).total();
  verdict.cost.carbon = network_.carbon_price * verdict.co2;
  if (exceeds(verdict.co2, network_.max_co2))
    violate(verdict, "the plan emits {} of CO2, which is {} over the max_co2 of {}", readable(verdict.co2),
            readable(verdict.co2 - network_.max_co2), readable(network_.max_co2));
}

}  // namespace echelon
