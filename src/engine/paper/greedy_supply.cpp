// Arcs are filled cheapest first, one echelon at a time, as in the paper. That is not optimal, and is kept so as the
// baseline.

#include "engine/paper/greedy_supply.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/supply/prices.hpp"
#include "core/supply/supply_lp.hpp"

namespace echelon {
namespace {

/// Ships what the rows have room for, up to `left`, along an arc and the only one before it.
void ship(const Upstream& upstream, int node, int arc, std::vector<double>& room, double& left, Solution& solution) {
  const int from = upstream.arcs[arc].from;
  const int source = upstream.first_arc[from];
  const std::span<const Term> terms = upstream.terms_of(source);
  double quantity = left;
  for (const Term& term : terms) quantity = std::min(quantity, room[term.row] / term.amount);
  if (quantity <= 0) return;
  for (const Term& term : terms)
    room[term.row] = quantity < room[term.row] / term.amount ? room[term.row] - quantity * term.amount : 0;
  left -= quantity;
  solution.flows.insert(solution.flows.end(), {{node, arc, quantity}, {from, source, quantity}});
  solution.cost += quantity * (upstream.arcs[arc].cost + upstream.arcs[source].cost);
}

/// Meets the wants of these nodes by their cheapest arcs first, without a look at what lies before their sources.
bool supply(const Upstream& upstream, std::map<int, double> wanted, std::vector<double>& room, Solution& solution) {
  std::vector<std::tuple<double, int, int>> arcs;
  for (const auto& [node, quantity] : wanted) {
    for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1]; ++arc)
      arcs.emplace_back(upstream.arcs[arc].cost + upstream.arcs[upstream.first_arc[upstream.arcs[arc].from]].cost, arc,
                        node);
  }
  std::ranges::sort(arcs);
  for (const auto& [cost, arc, node] : arcs) ship(upstream, node, arc, room, wanted[node], solution);
  return std::ranges::all_of(wanted, [](const auto& want) { return want.second == 0; });
}

/// The plants site by site and product by product, and then the suppliers of all plants at once.
bool choose_flows(const Problem& problem, const Matrix& needs, Solution& solution) {
  const Upstream& upstream = problem.upstream;
  std::vector<double> room;
  for (const LimitRow& row : problem.rows) room.push_back(row.most);
  for (const int site : solution.open) {
    for (int product = 0; product < problem.products(); ++product) {
      const double need = needs[site][product];
      if (need > 0 && !supply(upstream, {{upstream.node_at(site, product), need}}, room, solution)) return false;
    }
  }
  std::map<int, double> materials;
  for (const ArcFlow& flow : solution.flows) {
    for (const Amount& input : upstream.details_of(flow.arc).inputs)
      materials[input.item] += flow.quantity * input.quantity;
  }
  return supply(upstream, std::move(materials), room, solution);
}

}  // namespace

SharedSolution supply_greedily(const Problem& problem, const std::vector<int>& site_of, Effort& effort) {
  const bool gates_are_free = sum(std::span(problem.facilities.fixed_cost).subspan(problem.distribution.sites())) == 0;
  if (problem.has_upstream() && !problem.chooses_gates() && gates_are_free) {
    Solution solution;
    solution.site_of = site_of;
    solution.shares = whole_shares(site_of);
    solution.open = sites_in_use(problem.distribution, solution.shares);
    const Order order = make_order(problem, solution.open, solution.shares);
    solution.cost = order.cost;
    solution.prices = zero_prices(problem);
    if (choose_flows(problem, order.needs, solution)) {
      return std::make_shared<const Solution>(std::move(solution));
    }
  }
  return complete_solution(problem, site_of, zero_prices(problem), effort);
}

}  // namespace echelon
