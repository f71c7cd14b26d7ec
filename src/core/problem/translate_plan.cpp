#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "core/problem/translate.hpp"
#include "model/freight.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

std::vector<double> loads_of_rows(const Network& network, const Plan& plan) {
  const std::vector<double> whole = customer_loads(network);
  std::map<std::pair<int, int>, double> apart;
  if (std::ranges::any_of(plan.assignments, [](const Assignment& row) { return row.product != kAnyItem; })) {
    for (const Demand& row : network.demand)
      apart[{row.customer, row.product}] = row.quantity * network.products[row.product].weight;
  }
  std::vector<double> loads;
  loads.reserve(plan.assignments.size());
  for (const Assignment& row : plan.assignments)
    loads.push_back(row.product == kAnyItem ? whole[row.customer] : apart[{row.customer, row.product}]);
  return loads;
}

std::vector<double> loads_of_dcs(const Network& network, const Plan& plan, const std::vector<double>& row_loads) {
  std::vector<double> loads(network.dcs.size());
  for (int at = 0; at < count(row_loads); ++at) {
    if (const Assignment& row = plan.assignments[at]; row.dc != kAbsent) loads[row.dc] += row.share * row_loads[at];
  }
  for (const Flow& flow : plan.transfer_flows) loads[flow.origin] += flow.quantity * network.products[flow.item].weight;
  return loads;
}

}  // namespace

std::vector<int> sites_of_dcs(const Network& network, const Problem& problem, const Plan& plan) {
  std::vector<int> sizes = chosen_sizes(network, plan);
  if (has_sizes(network)) {
    const std::vector<double> loads = loads_of_dcs(network, plan, loads_of_rows(network, plan));
    for (int dc = 0; dc < count(sizes); ++dc) {
      if (sizes[dc] == kAbsent && !network.dcs[dc].sizes.empty()) sizes[dc] = fitting_size(network.dcs[dc], loads[dc]);
    }
  }
  std::vector<int> sites(network.dcs.size());
  for (int at = 0; at < count(problem.legend.sites); ++at) {
    if (const Site& site = problem.legend.sites[at]; site.dc != kAbsent && site.size == sizes[site.dc])
      sites[site.dc] = at;
  }
  return sites;
}

int site_of(const Problem& problem, const std::vector<int>& site_of_dc, const Assignment& row) {
  if (row.dc != kAbsent) return site_of_dc[row.dc];
  for (int at = count(problem.legend.sites) - 1; at >= 0 && problem.legend.sites[at].dc == kAbsent; --at) {
    if (problem.legend.sites[at].plant == row.plant) return at;
  }
  return kNone;
}

std::vector<int> units_of(const Problem& problem, const Assignment& row) {
  std::vector<int> units;
  for (const Unit& unit : rows_with(problem.legend.units, &Unit::customer, row.customer)) {
    if (row.product == kAnyItem || unit.product == kAnyItem || row.product == unit.product)
      units.push_back(static_cast<int>(&unit - problem.legend.units.data()));
  }
  return units;
}

void add_transfers(const Problem& problem, const std::vector<int>& site_of_dc, const std::vector<Flow>& transfers,
                   std::vector<double>& loads) {
  for (const Flow& flow : transfers) loads[site_of_dc[flow.origin]] += flow.quantity * problem.weight[flow.item];
}

Sketch to_sketch(const Network& network, const Problem& problem, const Plan& plan) {
  const std::vector<int> site_of_dc = sites_of_dcs(network, problem, plan);
  Sketch sketch;
  std::vector<int>& open_sites = sketch.open.emplace();
  for (const int dc : plan.open_dcs) open_sites.push_back(site_of_dc[dc]);
  std::vector<double> served(problem.legend.units.size());
  for (const Assignment& row : plan.assignments) {
    const int site = site_of(problem, site_of_dc, row);
    for (const int unit : units_of(problem, row)) {
      // A customer whose products the plan sources apart follows its first.
      if (site == kNone || (row.product != kAnyItem && row.product != problem.demand[unit].front().item)) continue;
      sketch.shares.push_back({unit, site, row.share});
      served[unit] += row.share;
    }
  }
  const int unmet = problem.upstream.unsupplied_site;
  for (int unit = 0; unit < count(served) && unmet != kNone; ++unit) {
    if (served[unit] < 1 - tolerance::kSliver && unmet_cost(network, problem.legend.units[unit].customer) < kInfinity)
      sketch.shares.push_back({unit, unmet, 1 - served[unit]});
  }
  if (plan.open_plants.empty() && plan.plant_flows.empty()) return sketch;
  const std::vector<bool> open = open_plant_flags(network, plan);
  for (int plant = 0; plant < count(open); ++plant) {
    if (open[plant]) sketch.open_gates.push_back(gate_of_plant(problem, plant));
  }
  return sketch;
}

int gate_of_plant(const Problem& problem, int plant) { return problem.distribution.sites() + plant; }

void set_flows(const Problem& problem, const std::vector<ArcFlow>& flows, Plan& plan) {
  using enum NodeMeaning::Kind;
  const Legend& legend = problem.legend;
  for (const LegKind leg : kUpstreamLegs) flows_of(plan, leg).clear();
  plan.output.clear();
  for (const ArcFlow& flow : flows) {
    if (const auto making = legend.makings.find(flow.arc); making != legend.makings.end())
      plan.output.emplace_back(making->second).quantity = flow.quantity;
    const NodeMeaning& to = legend.nodes[flow.node];
    if (problem.upstream.arcs[flow.arc].from == kNone || to.kind == kLeavingHub || to.kind == kInStore ||
        to.kind == kProductAtPlant)
      continue;
    const NodeMeaning& from = legend.nodes[problem.upstream.arcs[flow.arc].from];
    LegKind leg = from.kind == kLeavingHub ? LegKind::kTransfer : LegKind::kPlant;
    if (from.kind == kAtSupplier) leg = LegKind::kSupplier;
    flows_of(plan, leg).push_back({from.owner, to.owner, to.item, flow.quantity,
                                   flow.arc < count(legend.modes) ? legend.modes[flow.arc] : kAbsent});
  }
}

void set_kept(const Problem& problem, const std::vector<Amount>& kept, Plan& plan) {
  plan.kept.clear();
  for (const auto& [at, quantity] : kept) {
    const Store& store = problem.upstream.stores[at];
    const NodeMeaning& place = problem.legend.nodes[store.node];
    plan.kept.push_back(place.kind == NodeMeaning::Kind::kAtDc ? Stored{place.owner, store.product, quantity}
                                                               : Stored{kAbsent, store.product, quantity, place.owner});
  }
}

Plan to_plan(const Problem& problem, const Solution& solution) {
  Plan plan;
  set_kept(problem, solution.kept, plan);
  set_flows(problem, solution.flows, plan);
  for (const int at : solution.open) {
    if (problem.legend.sites[at].dc == kAbsent) continue;
    plan.open_dcs.push_back(problem.legend.sites[at].dc);
    plan.dc_sizes.push_back(problem.legend.sites[at].size);
  }
  if (std::ranges::count(plan.dc_sizes, kAbsent) == count(plan.dc_sizes)) plan.dc_sizes.clear();
  for (const Share& row : shares_of(solution)) {
    const Site& site = problem.legend.sites[row.site];
    const Unit& unit = problem.legend.units[row.unit];
    if (row.site != problem.upstream.unsupplied_site)
      plan.assignments.push_back(
          {.customer = unit.customer, .dc = site.dc, .share = row.share, .product = unit.product, .plant = site.plant});
  }
  if (problem.chooses_gates()) {
    for (const int gate : gates_in_use(problem, solution.flows))
      plan.open_plants.push_back(gate - gate_of_plant(problem, 0));
  }
  sort_rows(plan);
  return plan;
}

void trim_shares(const Network& network, Plan& plan) {
  constexpr int kMostPasses = 8;
  if (network.sourcing != Sourcing::kSplit) return;
  const std::vector<double> row_loads = loads_of_rows(network, plan);
  const std::vector<int> sizes = chosen_sizes(network, plan);
  for (int pass = 0; pass < kMostPasses; ++pass) {
    std::vector<double> excess = loads_of_dcs(network, plan, row_loads);
    for (int dc = 0; dc < count(excess); ++dc) {
      const double capacity = figures_of(network.dcs[dc], sizes[dc]).capacity;
      excess[dc] = excess[dc] - capacity <= tolerance::kRounding * capacity ? excess[dc] - capacity : 0;
    }
    // What a hub is over by, its transfers bring about.
    for (const Flow& flow : plan.transfer_flows) excess[flow.origin] = 0;
    if (std::ranges::none_of(excess, [](double over) { return over > 0; })) return;
    for (int at = 0; at < count(row_loads); ++at) {
      Assignment& row = plan.assignments[at];
      const bool is_spared = row.share == 1 && pass < kMostPasses / 2;
      if (row.dc == kAbsent || excess[row.dc] <= 0 || is_spared) continue;
      // A cut must stay too small to count as unmet demand.
      const double cut = 2 * excess[row.dc] / row_loads[at];
      const bool may_go_unmet = unmet_cost(network, row.customer) < kInfinity;
      const double largest_cut = may_go_unmet ? tolerance::kLastDigits / kMostPasses : tolerance::kLp * row.share;
      if (cut > largest_cut) continue;
      row.share = std::nextafter(row.share - cut, 0.0);
      excess[row.dc] = 0;
    }
  }
}

void sort_rows(Plan& plan) {
  std::ranges::sort(plan.assignments, {},
                    [](const Assignment& row) { return std::tuple(row.customer, row.product, row.dc, row.plant); });
  const auto by_ends = [](const Flow& flow) { return std::tuple(flow.origin, flow.destination, flow.item, flow.mode); };
  for (const LegKind leg : kUpstreamLegs) std::ranges::sort(flows_of(plan, leg), {}, by_ends);
  std::ranges::sort(plan.output, {}, [](const Output& row) { return std::tuple(row.plant, row.product, row.line); });
}

}  // namespace echelon
