#include "core/flow/exact.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace echelon {
namespace {

bool respects_sites(const Distribution& distribution, const std::vector<int>& open, const std::vector<Share>& shares) {
  std::vector<double> loads(distribution.sites());
  for (const Share& row : shares) loads[row.site] += row.share * distribution.load[row.unit];
  const double slack = distribution.split ? 10 * tolerance::kLp : tolerance::kRounding / 10;
  return distribution.quotas.allows(open) && std::ranges::all_of(open, [&](int site) {
           return distribution.status[site] != DcStatus::kClosed &&
                  loads[site] <= distribution.capacity[site] * (1 + slack) &&
                  loads[site] >= distribution.min_load[site] * (1 - slack);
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

/// Merges repeated pairs, drops slivers that only rounding made, and makes each unit's shares add up to 1.
void tidy_shares(std::vector<Share>& shares, int units) {
  const auto key = [](const Share& row) { return std::pair(row.unit, row.site); };
  if (!std::ranges::is_sorted(shares, {}, key)) std::ranges::stable_sort(shares, {}, key);
  std::vector<Share> merged;
  for (const Share& row : shares) {
    if (!merged.empty() && merged.back().unit == row.unit && merged.back().site == row.site) {
      merged.back().share += row.share;
    } else {
      merged.push_back(row);
    }
  }
  std::erase_if(merged, [](const Share& row) { return row.share < tolerance::kSliver; });
  std::vector<double> served(units);
  for (const Share& row : merged) served[row.unit] += row.share;
  for (Share& row : merged) row.share /= served[row.unit];
  shares = std::move(merged);
}

}  // namespace

bool can_be_supplied(const Upstream& upstream, const Prices& prices, const std::vector<int>& open, const Order& order) {
  for (const int site : upstream.plants > 0 ? open : std::vector<int>{}) {
    for (int product = 0; product < upstream.products; ++product) {
      const double* inbound = upstream.inbound_costs(site, product);
      bool reached = order.needs[site][product] == 0;
      for (int plant = 0; plant < upstream.plants && !reached; ++plant)
        reached = inbound[plant] < kInfinity && !prices.shut[plant];
      if (!reached) return false;
    }
  }
  return true;
}

SharedSolution complete_solution(const Problem& problem, const std::vector<int>& site_of, const Prices& hint,
                                 Effort& effort) {
  if (std::ranges::find(site_of, kNone) != site_of.end()) return nullptr;
  return complete_solution(problem, whole_shares(site_of), hint, effort);
}

SharedSolution complete_solution(const Problem& problem, std::vector<Share> shares, const Prices& hint,
                                 Effort& effort) {
  const Distribution& distribution = problem.distribution;
  tidy_shares(shares, distribution.units());
  Solution solution;
  solution.open = sites_in_use(distribution, shares);
  solution.site_of = main_sites(distribution.units(), shares);
  if (count(shares) > distribution.units() && !distribution.split) return nullptr;
  if (std::ranges::find(solution.site_of, kNone) != solution.site_of.end()) return nullptr;
  if (!respects_sites(distribution, solution.open, shares) || !respects_limits(problem, shares)) return nullptr;
  const Order order = make_order(problem, solution.open, shares);
  if (order.cost == kInfinity || !can_be_supplied(problem.upstream, hint, solution.open, order)) return nullptr;
  SupplyPlan supply = solve_supply(problem, {&order, 1}, hint, effort.deadline);
  effort.work += supply.work + Work{count(shares)} * (20 + problem.upstream.products);
  effort.failed_lps += supply.solved ? 0 : 1;
  if (!supply.feasible) return nullptr;
  if (distribution.split) solution.shares = std::move(shares);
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
  OpenSites sites;
  TransportSolver solver;
  for (int round = 0; round < rounds; ++round) {
    const PricedCosts& current = repriced ? *repriced : costs;
    sites.assign(current, open);
    Transport transport = solver.solve(sites, best.site_price, {.cutoff = cutoff}, effort.deadline);
    effort.work += transport.work;
    const double bound = transport.value == kInfinity ? kInfinity : solver.checked_bound();
    if (bound > best.bound) best = {bound, current.prices(), transport.price, nullptr};
    if (!transport.feasible || best.bound >= cutoff) return best;
    if (mix.feasible && mix.cost - best.bound <= tolerance::kProof / 10 * std::abs(mix.cost)) break;
    for (Share& row : transport.shares) row.site = open[row.site];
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
      shares.push_back({row.unit, row.site, row.share * mix.weights[at]});
    }
  }
  best.solution = complete_solution(problem, std::move(shares), mix.prices, effort);
  return best;
}

}  // namespace echelon
