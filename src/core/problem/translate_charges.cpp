#include "core/problem/translate_charges.hpp"

#include <algorithm>
#include <map>

#include "model/charges.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"

namespace echelon {
namespace {

void add_inlets(Problem& problem) {
  Upstream& upstream = problem.upstream;

  const NodeMeaning* last = nullptr;
  for (int node = 0; node < upstream.nodes(); ++node) {
    const NodeMeaning& meaning = problem.legend.nodes[node];
    if (last == nullptr || meaning.kind != last->kind || meaning.owner != last->owner)
      upstream.inlets.push_back(
          {.first_node = node, .place = meaning.kind == NodeMeaning::Kind::kAtDc ? meaning.owner : kNone});
    last = &meaning;
    Inlet& inlet = upstream.inlets.back();
    inlet.end_node = node + 1;
    for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1]; ++arc) {
      const int charge = upstream.charge_on(arc).item;
      if (charge == kNone || upstream.charges[charge].position != kNone) continue;
      upstream.charges[charge].position = count(inlet.charges);
      inlet.charges.push_back(charge);
    }
  }
  std::erase_if(upstream.inlets, [](const Inlet& inlet) { return inlet.charges.empty(); });
}

/// By the inlet's nodes. A DC that is no hub needs only what the units want that it has lanes to, and
/// what it keeps.
std::vector<double> most_needed(const Problem& problem, const Inlet& inlet) {
  const std::vector<double>& reach = problem.upstream.reach;
  const int site = inlet.place == kNone ? kNone : problem.places[inlet.place].front();
  if (site == kNone || !problem.is_dense() || problem.upstream.is_hub(site))
    return {reach.begin() + inlet.first_node, reach.begin() + inlet.end_node};
  std::vector<double> most = problem.upstream.most_kept;
  most.resize(problem.products());
  for (int unit = 0; unit < problem.distribution.units(); ++unit) {
    if (problem.outbound[site][unit] == kInfinity) continue;
    for (const Amount& want : problem.demand[unit]) most[want.item] += want.quantity;
  }
  return most;
}

void limit_charges(const Inlet& inlet, const std::vector<double>& brought, Problem& problem) {
  Upstream& upstream = problem.upstream;
  const std::vector<double> needed = most_needed(problem, inlet);
  struct Seen {
    double weight = 0;
    bool has_weightless = false;
  };
  std::map<int, Seen> by_charge;
  for (int node = inlet.first_node; node < inlet.end_node; ++node) {
    for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1]; ++arc) {
      const auto [charge, weight] = upstream.charge_on(arc);
      if (charge == kNone) continue;
      const int from = upstream.arcs[arc].from;
      by_charge[charge].weight +=
          weight * std::min(needed[node - inlet.first_node], from == kNone ? kInfinity : brought[from]);
      by_charge[charge].has_weightless |= weight == 0;
    }
  }
  for (const auto& [at, seen] : by_charge) {
    Charge& charge = upstream.charges[at];
    charge.most = std::min(charge.most, seen.weight) * (1 + tolerance::kRounding);
    // Any weight takes a truck, and saying so tightens the LPs.
    if (charge.counts_trucks() && !seen.has_weightless) charge.rule.min_trucks = std::max(1.0, charge.rule.min_trucks);
    charge.slope = charge.least_slope();
  }
}

}  // namespace

void add_charge_slopes(Problem& problem) {
  if (!problem.has_charges()) return;
  Upstream& upstream = problem.upstream;
  add_inlets(problem);
  const std::vector<double> brought = most_brought(problem, 0);
  for (const Inlet& inlet : upstream.inlets) limit_charges(inlet, brought, problem);
  for (Charge& charge : upstream.charges) {
    if (charge.position == kNone) charge.most = 0;  // It has no arc.
  }
  for (int arc = 0; arc < count(upstream.arcs); ++arc) {
    if (const auto [charge, weight] = upstream.charge_on(arc); charge != kNone)
      upstream.arcs[arc].cost += upstream.charges[charge].slope * weight;
  }
}

std::vector<int> holds_of(const Network& network, const Problem& problem, const Plan& plan) {
  const auto has_flows = [&](LegKind leg) { return !flows_of(plan, leg).empty(); };
  if (!problem.has_charges() || (!states_output(plan) && std::ranges::none_of(kUpstreamLegs, has_flows))) return {};
  std::vector<int> held(problem.upstream.charges.size(), kUnused);
  const auto hold = [&](const ChargeMeaning& meaning, double weight) {
    if (const auto found = problem.legend.charges.find(meaning); found != problem.legend.charges.end())
      held[found->second] = problem.upstream.charges[found->second].hold_for(weight);
  };
  for (const LaneLoad& lane : lane_loads(network, plan))
    hold({lane.leg, lane.origin, lane.destination, lane.mode}, lane.weight);
  for (const Output& row : plan.output) hold({.line = row.line}, 0);
  return held;
}

}  // namespace echelon
