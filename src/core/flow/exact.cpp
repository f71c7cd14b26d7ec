#include "core/flow/exact.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace echelon {
namespace {

bool respects_dcs(const Distribution& sites, const std::vector<int>& open, const std::vector<Assignment>& shares) {
  std::vector<double> loads(sites.dcs());
  for (const Assignment& row : shares) loads[row.dc] += row.share * sites.load[row.customer];
  const double slack = sites.split ? 1e-8 : 1e-12;
  return count(open) <= sites.max_open && std::ranges::all_of(open, [&](int dc) {
           return sites.status[dc] != DcStatus::kClosed && loads[dc] <= sites.capacity[dc] * (1 + slack) &&
                  loads[dc] >= sites.min_load[dc] * (1 - slack);
         });
}

bool can_be_supplied(const Upstream& upstream, const std::vector<int>& open, const Order& order) {
  for (const int dc : upstream.plants > 0 ? open : std::vector<int>{}) {
    for (int product = 0; product < upstream.products; ++product) {
      const double* inbound = upstream.inbound_costs(dc, product);
      if (order.needs[dc][product] > 0 && *std::min_element(inbound, inbound + upstream.plants) == kInfinity)
        return false;
    }
  }
  return true;
}

/// Merges repeated pairs, drops slivers that only rounding made, and makes each customer's shares add up to 1.
void tidy_shares(std::vector<Assignment>& shares, int customers) {
  const auto key = [](const Assignment& row) { return std::pair(row.customer, row.dc); };
  if (!std::ranges::is_sorted(shares, {}, key)) std::ranges::stable_sort(shares, {}, key);
  std::vector<Assignment> merged;
  for (const Assignment& row : shares) {
    if (!merged.empty() && merged.back().customer == row.customer && merged.back().dc == row.dc) {
      merged.back().share += row.share;
    } else {
      merged.push_back(row);
    }
  }
  std::erase_if(merged, [](const Assignment& row) { return row.share < 2e-9; });
  std::vector<double> served(customers);
  for (const Assignment& row : merged) served[row.customer] += row.share;
  for (Assignment& row : merged) row.share /= served[row.customer];
  shares = std::move(merged);
}

}  // namespace

SharedSolution complete_solution(const Problem& problem, const std::vector<int>& dc_of, const Prices& hint,
                                 Effort& effort) {
  if (std::ranges::find(dc_of, kNone) != dc_of.end()) return nullptr;
  return complete_solution(problem, whole_shares(dc_of), hint, effort);
}

SharedSolution complete_solution(const Problem& problem, std::vector<Assignment> shares, const Prices& hint,
                                 Effort& effort) {
  const Distribution& sites = problem.distribution;
  tidy_shares(shares, sites.customers());
  Solution solution;
  solution.open = dcs_in_use(sites, shares);
  solution.dc_of = main_dcs(sites.customers(), shares);
  if (count(shares) > sites.customers() && !sites.split) return nullptr;
  if (std::ranges::find(solution.dc_of, kNone) != solution.dc_of.end()) return nullptr;
  if (!respects_dcs(sites, solution.open, shares)) return nullptr;
  const Order order = make_order(problem, solution.open, shares);
  if (order.cost == kInfinity || !can_be_supplied(problem.upstream, solution.open, order)) return nullptr;
  SupplyPlan supply = solve_supply(problem.upstream, {&order, 1}, hint, effort.deadline);
  effort.work += supply.work + Work{count(shares)} * (20 + problem.upstream.products);
  if (!supply.feasible) return nullptr;
  if (sites.split) solution.shares = std::move(shares);
  solution.plant_flows = std::move(supply.plant_flows);
  solution.material_flows = std::move(supply.material_flows);
  solution.prices = std::move(supply.prices);
  solution.cost = supply.cost;
  return std::make_shared<const Solution>(std::move(solution));
}

bool add_cheapest_flows(const Problem& problem, Plan& plan, const Deadline& deadline) {
  Order order = make_order(problem, {}, to_shares(problem, plan));
  order.cost = 0;  // A missing lane would make it infinite.
  SupplyPlan supply = solve_supply(problem.upstream, {&order, 1}, zero_prices(problem.upstream), deadline);
  plan.plant_flows = std::move(supply.plant_flows);
  plan.material_flows = std::move(supply.material_flows);
  sort_rows(plan);
  return supply.solved;
}

SplitOptimum solve_split(const PricedCosts& costs, const std::vector<int>& open, double cutoff, Effort& effort) {
  const Problem& problem = costs.problem();
  const bool split = problem.distribution.split;
  const int rounds = split ? 40 : 6;
  SplitOptimum best{-kInfinity, costs.prices(), {}, nullptr};
  std::optional<PricedCosts> repriced;
  std::vector<Order> orders;
  std::vector<std::vector<Assignment>> transports;
  SupplyPlan mix;
  OpenDcs dcs;
  TransportSolver solver;
  for (int round = 0; round < rounds; ++round) {
    const PricedCosts& current = repriced ? *repriced : costs;
    dcs.assign(current, open);
    Transport transport = solver.solve(dcs, best.dc_price, {.cutoff = cutoff}, effort.deadline);
    effort.work += transport.work;
    if (transport.value > best.bound) best = {transport.value, current.prices(), transport.price, nullptr};
    if (!transport.feasible || best.bound >= cutoff) return best;
    if (mix.feasible && mix.cost - best.bound <= 1e-10 * std::abs(mix.cost)) break;
    for (Assignment& row : transport.shares) row.dc = open[row.dc];
    orders.push_back(make_order(problem, open, transport.shares));
    transports.push_back(std::move(transport.shares));
    mix = solve_supply(problem.upstream, orders, best.prices, effort.deadline);
    effort.work += mix.work;
    if (!mix.solved) return best;
    if (!problem.has_plants()) break;
    effort.work += repriced.emplace(problem, mix.prices, open).work_to_build();
  }
  if (!split || !mix.feasible) return best;
  std::vector<Assignment> shares;
  for (int at = 0; at < count(transports); ++at) {
    for (const Assignment& row : mix.weights[at] > 0 ? transports[at] : std::vector<Assignment>{}) {
      shares.push_back({row.customer, row.dc, row.share * mix.weights[at]});
    }
  }
  best.solution = complete_solution(problem, std::move(shares), mix.prices, effort);
  return best;
}

}  // namespace echelon
