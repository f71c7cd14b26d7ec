#include "core/flow/exact.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace echelon {
namespace {

bool respects_dcs(const Distribution& sites, const std::vector<int>& open, const std::vector<Share>& shares) {
  std::vector<double> loads(sites.dcs());
  for (const Share& row : shares) loads[row.dc] += row.share * sites.load[row.customer];
  const double slack = sites.split ? 10 * tolerance::kLp : tolerance::kRounding / 10;
  return sites.quotas.allows(open) && std::ranges::all_of(open, [&](int dc) {
           return sites.status[dc] != DcStatus::kClosed && loads[dc] <= sites.capacity[dc] * (1 + slack) &&
                  loads[dc] >= sites.min_load[dc] * (1 - slack);
         });
}

bool respects_limits(const Problem& problem, const std::vector<Share>& shares) {
  const std::vector<double> usage = limit_usage(problem, shares);
  const double slack = problem.distribution.split ? 10 * tolerance::kLp : tolerance::kRounding / 10;
  return std::ranges::all_of(indices(count(usage)), [&](int limit) {
    return usage[limit] <= problem.limits.most[limit] + slack * problem.limits.scale[limit];
  });
}

/// Shuts the plants that make nothing. False if too many are left.
bool shut_idle_plants(const Upstream& upstream, Solution& solution) {
  const std::vector<int> producing = producing_plants(upstream, solution.plant_flows);
  const std::vector<bool> shut_before = solution.prices.shut;
  solution.prices = with_plants(upstream, std::move(solution.prices), producing);
  for (int plant = 0; plant < upstream.plants; ++plant) {
    if (solution.prices.shut[plant] && !shut_before[plant]) solution.cost -= upstream.plant_fixed_cost[plant];
  }
  return count(producing) <= upstream.most_plants;
}

/// Merges repeated pairs, drops slivers that only rounding made, and makes each customer's shares add up to 1.
void tidy_shares(std::vector<Share>& shares, int customers) {
  const auto key = [](const Share& row) { return std::pair(row.customer, row.dc); };
  if (!std::ranges::is_sorted(shares, {}, key)) std::ranges::stable_sort(shares, {}, key);
  std::vector<Share> merged;
  for (const Share& row : shares) {
    if (!merged.empty() && merged.back().customer == row.customer && merged.back().dc == row.dc) {
      merged.back().share += row.share;
    } else {
      merged.push_back(row);
    }
  }
  std::erase_if(merged, [](const Share& row) { return row.share < tolerance::kSliver; });
  std::vector<double> served(customers);
  for (const Share& row : merged) served[row.customer] += row.share;
  for (Share& row : merged) row.share /= served[row.customer];
  shares = std::move(merged);
}

}  // namespace

bool can_be_supplied(const Upstream& upstream, const Prices& prices, const std::vector<int>& open, const Order& order) {
  for (const int dc : upstream.plants > 0 ? open : std::vector<int>{}) {
    for (int product = 0; product < upstream.products; ++product) {
      const double* inbound = upstream.inbound_costs(dc, product);
      bool reached = order.needs[dc][product] == 0;
      for (int plant = 0; plant < upstream.plants && !reached; ++plant)
        reached = inbound[plant] < kInfinity && !prices.shut[plant];
      if (!reached) return false;
    }
  }
  return true;
}

SharedSolution complete_solution(const Problem& problem, const std::vector<int>& dc_of, const Prices& hint,
                                 Effort& effort) {
  if (std::ranges::find(dc_of, kNone) != dc_of.end()) return nullptr;
  return complete_solution(problem, whole_shares(dc_of), hint, effort);
}

SharedSolution complete_solution(const Problem& problem, std::vector<Share> shares, const Prices& hint,
                                 Effort& effort) {
  const Distribution& sites = problem.distribution;
  tidy_shares(shares, sites.customers());
  Solution solution;
  solution.open = dcs_in_use(sites, shares);
  solution.dc_of = main_dcs(sites.customers(), shares);
  if (count(shares) > sites.customers() && !sites.split) return nullptr;
  if (std::ranges::find(solution.dc_of, kNone) != solution.dc_of.end()) return nullptr;
  if (!respects_dcs(sites, solution.open, shares) || !respects_limits(problem, shares)) return nullptr;
  const Order order = make_order(problem, solution.open, shares);
  if (order.cost == kInfinity || !can_be_supplied(problem.upstream, hint, solution.open, order)) return nullptr;
  SupplyPlan supply = solve_supply(problem, {&order, 1}, hint, effort.deadline);
  effort.work += supply.work + Work{count(shares)} * (20 + problem.upstream.products);
  effort.failed_lps += supply.solved ? 0 : 1;
  if (!supply.feasible) return nullptr;
  if (sites.split) solution.shares = std::move(shares);
  solution.plant_flows = std::move(supply.plant_flows);
  solution.material_flows = std::move(supply.material_flows);
  solution.prices = std::move(supply.prices);
  solution.cost = supply.cost;
  if (!shut_idle_plants(problem.upstream, solution)) return nullptr;
  return std::make_shared<const Solution>(std::move(solution));
}

SplitOptimum solve_split(const PricedCosts& costs, const std::vector<int>& open, double cutoff, Effort& effort) {
  const Problem& problem = costs.problem();
  const bool split = problem.distribution.split;
  const int rounds = split ? 40 : 6;
  SplitOptimum best{-kInfinity, costs.prices(), {}, nullptr};
  std::optional<PricedCosts> repriced;
  std::vector<Order> orders;
  std::vector<std::vector<Share>> transports;
  SupplyPlan mix;
  OpenDcs dcs;
  TransportSolver solver;
  for (int round = 0; round < rounds; ++round) {
    const PricedCosts& current = repriced ? *repriced : costs;
    dcs.assign(current, open);
    Transport transport = solver.solve(dcs, best.dc_price, {.cutoff = cutoff}, effort.deadline);
    effort.work += transport.work;
    const double bound = transport.value == kInfinity ? kInfinity : solver.checked_bound();
    if (bound > best.bound) best = {bound, current.prices(), transport.price, nullptr};
    if (!transport.feasible || best.bound >= cutoff) return best;
    if (mix.feasible && mix.cost - best.bound <= tolerance::kProof / 10 * std::abs(mix.cost)) break;
    for (Share& row : transport.shares) row.dc = open[row.dc];
    orders.push_back(make_order(problem, open, transport.shares));
    orders.back().usage = limit_usage(problem, transport.shares);
    transports.push_back(std::move(transport.shares));
    mix = solve_supply(problem, orders, best.prices, effort.deadline);
    effort.work += mix.work;
    if (!mix.solved) return best;
    if (!problem.is_priced()) break;
    effort.work += repriced.emplace(problem, mix.prices, open).work_to_build();
  }
  if (!split || !mix.feasible) return best;
  std::vector<Share> shares;
  for (int at = 0; at < count(transports); ++at) {
    for (const Share& row : mix.weights[at] > 0 ? transports[at] : std::vector<Share>{}) {
      shares.push_back({row.customer, row.dc, row.share * mix.weights[at]});
    }
  }
  best.solution = complete_solution(problem, std::move(shares), mix.prices, effort);
  return best;
}

}  // namespace echelon
