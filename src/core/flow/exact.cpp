// The engines compare assignments at prices, which is quick and only nearly right. Here an assignment becomes a plan:
// its limits are checked, one LP finds its flows, and what then stands idle is closed.

#include "core/flow/exact.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "core/flow/lane_search.hpp"
#include "core/supply/tangents.hpp"

namespace echelon {
namespace {

bool respects_sites(const Distribution& distribution, const std::vector<int>& open, const std::vector<Share>& shares) {
  const std::vector<double> loads = delivered_loads(distribution, shares);
  const double slack = distribution.split ? 10 * tolerance::kLp : tolerance::kRounding / 10;
  return distribution.quotas.allows(open) && std::ranges::all_of(open, [&](int site) {
           return distribution.status[site] != DcStatus::kClosed &&
                  loads[site] <= distribution.capacity[site] * (1 + slack) &&
                  loads[site] >= distribution.min_load[site] * (1 - slack);
         });
}

/// Those on arcs are left to the flows.
bool respects_rows(const Problem& problem, const std::vector<int>& open, const std::vector<Share>& shares) {
  const std::vector<double> usage = row_usage(problem, open, shares);
  const double slack = problem.distribution.split ? 10 * tolerance::kLp : tolerance::kRounding / 10;
  return std::ranges::all_of(indices(count(usage)), [&](int row) {
    return problem.rows[row].on_arcs || usage[row] <= problem.rows[row].most + slack * problem.rows[row].scale;
  });
}

std::vector<int> sites_to_open(const Problem& problem, const std::vector<Share>& shares, const Prices& hint,
                               const std::vector<int>& design) {
  if (!problem.has_hubs() && !problem.has_opening_terms()) return sites_in_use(problem.distribution, shares);
  Distribution sites = sites_at(problem, hint);
  for (int site = 0; site < sites.sites() && !design.empty(); ++site) {
    if (sites.status[site] == DcStatus::kOptional && std::ranges::count(design, site) == 0)
      sites.status[site] = DcStatus::kClosed;
  }
  return sites_in_use(sites, shares);
}

/// As far as the counts allow, the dearest first.
void close_idle_hubs(const Problem& problem, const std::vector<Share>& shares, Solution& solution) {
  std::vector<bool> is_busy(problem.facilities.size());
  for (const Share& share : shares) is_busy[share.site] = true;
  for (const ArcFlow& flow : solution.flows) {
    if (const int gate = problem.upstream.details_of(flow.arc).gate; gate != kNone) is_busy[gate] = true;
  }
  std::vector<int> idle = problem.upstream.hubs;
  std::erase_if(idle, [&](int hub) {
    return is_busy[hub] || solution.prices.shut[hub] || problem.facilities.status[hub] != DcStatus::kOptional;
  });
  std::ranges::stable_sort(idle, std::greater{}, [&](int hub) { return problem.facilities.fixed_cost[hub]; });
  Tally tally(problem.distribution.quotas, solution.open);
  for (const int hub : idle) {
    tally.add(hub, -1);
    if (tally.shortage() > 0) {
      tally.add(hub, 1);
      continue;
    }
    std::erase(solution.open, hub);
    solution.prices.shut[hub] = true;
    solution.cost -= problem.facilities.fixed_cost[hub];
  }
}

/// Shuts the gates that nothing passes. False if too many are left.
bool shut_idle_gates(const Problem& problem, Solution& solution) {
  if (!problem.has_upstream()) return true;
  const std::vector<int> used = gates_in_use(problem, solution.flows);
  const std::vector<bool> shut_before = solution.prices.shut;
  solution.prices = with_gates(problem, std::move(solution.prices), used);
  for (const int gate : problem.gates()) {
    if (solution.prices.shut[gate] && !shut_before[gate]) solution.cost -= problem.facilities.fixed_cost[gate];
  }
  return count(used) <= problem.facilities.most_gates();
}

/// With these sites open, and the gates that the hint does not shut. The shares must be tidy.
std::optional<Solution> supply_design(const Problem& problem, std::vector<int> sites, const std::vector<Share>& shares,
                                      const Prices& hint, Effort& effort, Shortage& shortage) {
  const Distribution& distribution = problem.distribution;
  Solution solution;
  solution.open = std::move(sites);
  solution.site_of = main_sites(distribution.units(), shares);
  if (!keeps_delivery_limits(problem, solution.open, shares)) return std::nullopt;
  const Prices prices = with_hubs(problem, hint, solution.open);
  const Order order = make_order(problem, solution.open, shares);
  if (order.cost == kInfinity) return std::nullopt;
  const auto supply_at = [&](const Prices& own) {
    if (!can_be_supplied(problem, own, order)) return SupplyPlan{.solved = true};
    SupplyPlan plan = problem.stock.empty()
                          ? solve_supply(problem, {&order, 1}, own, effort.deadline)
                          : supply_with_stock(problem, order, solution.open, delivered_loads(distribution, shares), own,
                                              effort.deadline);
    effort.work += plan.work + work_of::sorting(count(shares));
    return plan;
  };
  SupplyPlan supply =
      problem.has_charges() ? supply_with_charges(problem, order, prices, supply_at, effort) : supply_at(prices);
  effort.failed_lps += supply.solved ? 0 : 1;
  if (!supply.feasible) {
    shortage = {std::move(supply.overruns), std::move(supply.scarcity)};
    return std::nullopt;
  }

  solution.flows = std::move(supply.flows);
  solution.prices = at_slopes(std::move(supply.prices));
  solution.cost = supply.cost;
  if (distribution.split) solution.shares = shares;
  return solution;
}

}  // namespace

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

bool keeps_delivery_limits(const Problem& problem, const std::vector<int>& sites, const std::vector<Share>& shares) {
  const Distribution& distribution = problem.distribution;
  if (count(shares) > distribution.units() && !distribution.split) return false;
  return std::ranges::count(main_sites(distribution.units(), shares), kNone) == 0 &&
         respects_sites(distribution, sites, shares) && respects_rows(problem, sites, shares);
}

bool can_be_supplied(const Problem& problem, const Prices& prices, const Order& order) {
  Landed landed(problem, prices);
  for (int site = 0; site < order.needs.rows(); ++site) {
    for (int product = 0; product < order.needs.columns(); ++product) {
      if (order.needs[site][product] > 0 && landed.cost_at(site, product) == kInfinity) return false;
    }
  }
  return true;
}

SharedSolution complete_solution(const Problem& problem, const std::vector<int>& site_of, const Prices& hint,
                                 Effort& effort) {
  if (std::ranges::find(site_of, kNone) != site_of.end()) return nullptr;
  return complete_solution(problem, whole_shares(site_of), hint, effort);
}

SharedSolution complete_solution(const Problem& problem, std::vector<Share> shares, const Prices& hint, Effort& effort,
                                 const std::vector<int>& design) {
  return try_to_complete(problem, std::move(shares), hint, effort, design).plan;
}

Completion try_to_complete(const Problem& problem, std::vector<Share> shares, const Prices& hint, Effort& effort,
                           const std::vector<int>& design) {
  tidy_shares(shares, problem.distribution.units());
  Completion completion;
  std::optional<Solution> solution =
      supply_design(problem, sites_to_open(problem, shares, hint, design), shares, hint, effort, completion.shortage);
  if (!solution || !shut_idle_gates(problem, *solution)) return completion;
  if (problem.has_hubs()) close_idle_hubs(problem, shares, *solution);
  completion.plan = std::make_shared<const Solution>(std::move(*solution));
  return completion;
}

SharedSolution complete_design(const Problem& problem, const std::vector<int>& open, std::vector<Share> shares,
                               const Prices& hint, Effort& effort) {
  const auto is_open = [&](const Share& row) { return std::ranges::binary_search(open, row.site); };
  tidy_shares(shares, problem.distribution.units());
  if (!std::ranges::all_of(shares, is_open) || !problem.facilities.quotas.allows(open)) return nullptr;
  Shortage ignored;
  std::optional<Solution> solution =
      supply_design(problem, sites_among(problem, open), shares, with_gates(problem, hint, open), effort, ignored);
  return solution ? std::make_shared<const Solution>(std::move(*solution)) : nullptr;
}

SharedSolution complete_period(const Horizon& horizon, int period, const std::vector<int>& open,
                               std::vector<Share> shares, const Prices& hint, Effort& effort) {
  const Problem& problem = horizon.problems[period];
  if (!horizon.is_plain) return complete_design(problem, open, std::move(shares), hint, effort);
  const std::vector<int> sites = sites_among(problem, open);
  return complete_solution(problem, std::move(shares), with_hubs(problem, with_gates(problem, hint, open), sites),
                           effort, sites);
}

SplitOptimum solve_split(const PricedCosts& costs, const std::vector<int>& open, double cutoff, Effort& effort) {
  const Problem& problem = costs.problem();
  OpenSites sites;
  sites.assign(costs, open);
  TransportSolver solver;
  Transport transport = solver.solve(sites, {}, {.cutoff = cutoff}, effort.deadline);
  effort.work += transport.work;
  SplitOptimum best{transport.value == kInfinity ? kInfinity : solver.checked_bound(), costs.prices(), transport.price,
                    nullptr};
  if (!transport.feasible || best.bound >= cutoff) return best;
  std::vector<Share> shares = std::move(transport.shares);
  for (Share& row : shares) row.site = open[row.site];
  if (problem.is_priced()) {
    Duals hint{costs.prices(), std::vector<double>(problem.distribution.sites())};
    for (int slot = 0; slot < count(open); ++slot) hint.site_price[open[slot]] = transport.price[slot];
    DesignLp lp(problem, open, std::move(hint), effort);
    const DesignLp::Outcome outcome = lp.solve(cutoff);
    best.bound = std::max(best.bound, outcome.bound);
    if (!outcome.feasible) return best;
    best.prices = lp.duals().prices;
    for (int slot = 0; slot < count(open); ++slot) best.site_price[slot] = lp.duals().site_price[open[slot]];
    shares = lp.shares();
  }
  if (problem.distribution.split)
    best.solution = complete_solution(problem, std::move(shares), best.prices, effort, open);
  return best;
}

}  // namespace echelon
