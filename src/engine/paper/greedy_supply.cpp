#include "engine/paper/greedy_supply.hpp"

#include <algorithm>

#include "core/supply/prices.hpp"
#include "core/supply/supply_lp.hpp"

namespace echelon {
namespace {

bool choose_plants(const Upstream& upstream, const Matrix& needs, Solution& solution) {
  std::vector<double> room = upstream.plant_capacity;
  for (const int site : solution.open) {
    for (int product = 0; product < upstream.products; ++product) {
      const double* costs = upstream.inbound_costs(site, product);
      const double use = upstream.capacity_use[product];
      for (double left = needs[site][product]; left > 0;) {
        int best = kNone;
        for (int plant = 0; plant < upstream.plants; ++plant) {
          if ((room[plant] > 0 || use == 0) && costs[plant] < (best == kNone ? kInfinity : costs[best])) best = plant;
        }
        if (best == kNone) return false;
        const bool fits = left * use <= room[best];
        const double quantity = fits ? left : room[best] / use;
        room[best] = fits ? room[best] - left * use : 0;
        left -= quantity;
        solution.plant_flows.push_back({best, site, product, quantity});
        solution.cost += quantity * costs[best];
      }
    }
  }
  return true;
}

bool choose_suppliers(const Upstream& upstream, Solution& solution) {
  Matrix wanted(upstream.plants, upstream.materials);
  for (const Flow& flow : solution.plant_flows) {
    for (const Amount& part : upstream.recipe[flow.item])
      wanted[flow.origin][part.item] += flow.quantity * part.quantity;
  }
  std::vector<Offer> offers = upstream.offers;
  std::ranges::stable_sort(offers, {}, &Offer::unit_cost);
  std::vector<double> room = upstream.source_capacity;
  for (const Offer& offer : offers) {
    const double quantity = std::min(wanted[offer.plant][offer.material], room[offer.source]);
    if (quantity <= 0) continue;
    wanted[offer.plant][offer.material] -= quantity;
    room[offer.source] -= quantity;
    solution.material_flows.push_back({offer.supplier, offer.plant, offer.material, quantity});
    solution.cost += quantity * offer.unit_cost;
  }
  return sum(wanted.values()) == 0;
}

}  // namespace

SharedSolution supply_greedily(const Problem& problem, const std::vector<int>& site_of, Effort& effort) {
  const Upstream& upstream = problem.upstream;
  if (problem.has_plants() && !upstream.has_choice() && sum(upstream.plant_fixed_cost) == 0) {
    Solution solution;
    solution.site_of = site_of;
    solution.shares = whole_shares(site_of);
    solution.open = sites_in_use(problem.distribution, solution.shares);
    const Order order = make_order(problem, solution.open, solution.shares);
    solution.cost = order.cost;
    solution.prices = zero_prices(problem);
    if (choose_plants(upstream, order.needs, solution) && choose_suppliers(upstream, solution)) {
      return std::make_shared<const Solution>(std::move(solution));
    }
  }
  return complete_solution(problem, site_of, zero_prices(problem), effort);
}

}  // namespace echelon
