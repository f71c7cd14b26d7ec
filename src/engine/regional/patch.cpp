#include "engine/regional/patch.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/regional/bundles.hpp"
#include "engine/search/region.hpp"

namespace echelon {
namespace {

constexpr int kEntrantsPerDc = 6;
constexpr int kSpareEntrants = 8;
constexpr int kCustomersWorthBundling = 60;  // For each open DC.

/// The patch's customers, each with the part of it that the patch serves.
std::vector<Pick> portions_of(std::vector<Share> shares) {
  std::ranges::sort(shares, {}, [](const Share& row) { return std::pair(row.customer, row.dc); });
  std::vector<Pick> portions;
  for (const Share& row : shares) {
    if (portions.empty() || portions.back().customer != row.customer) portions.push_back({row.customer, 0});
    portions.back().share += row.share;
  }
  return portions;
}

/// The closed DCs that gain most from the patch's customers at the relaxation's values.
std::vector<int> entrants_of(const Guide& guide, const Patch& patch, const std::vector<Pick>& portions,
                             const Assigner& assigner) {
  const LaneCore& core = *guide.core;
  const Distribution& sites = guide.costs->sites();
  std::vector<char> seen(sites.dcs());
  for (const auto* open : {&patch.dcs, &patch.open_elsewhere}) {
    for (const int dc : *open) seen[dc] = 1;
  }
  std::vector<int> suitors;
  std::vector<bool> inside(sites.customers());
  for (const Pick& portion : portions) {
    inside[portion.customer] = true;
    for (int at = core.first_suitor[portion.customer]; at < core.first_suitor[portion.customer + 1]; ++at) {
      if (std::exchange(seen[core.suitors[at]], 1) == 0) suitors.push_back(core.suitors[at]);
    }
  }
  Knapsack knapsack;
  std::vector<Pick> picks;
  std::vector<double> value;
  std::vector<std::pair<double, int>> ranked;
  for (const int dc : suitors) {
    const int first = core.first[dc];
    value.clear();
    for (int at = first; at < core.first[dc + 1]; ++at)
      value.push_back(inside[core.customer[at]] ? guide.customer_value[core.customer[at]] : -kInfinity);
    Knapsack::Memory memory;
    const double gain = knapsack.solve({value.data(), core.cost.data() + first, core.load.data() + first, count(value)},
                                       {0, sites.capacity[dc]}, !sites.split, memory, picks);
    const double loss =
        sites.fixed_cost[dc] - gain + guide.reduced_cost(dc) - guide.net_cost[dc] + guide.count_price[dc];
    ranked.emplace_back(loss * assigner.random.uniform(0.5, 1.5), dc);
    assigner.effort.work += Work{2} * count(value);
  }
  assigner.effort.work += knapsack.take_work();
  std::ranges::sort(ranked);
  std::vector<int> entrants;
  for (int at = 0; at < std::min(count(ranked), kSpareEntrants + kEntrantsPerDc * count(patch.dcs)); ++at)
    entrants.push_back(ranked[at].second);
  return entrants;
}

/// The best assignment to a solution's DCs, if that is cheaper. Else null.
SharedSolution reassigned(const Problem& part, const Solution& solution, double to_beat, const Assigner& assigner) {
  const PricedCosts costs(part, {});
  SharedSolution found;
  if (part.distribution.split) {
    found = solve_split(costs, solution.open, to_beat, assigner.effort).solution;
  } else if (const Draft draft =
                 assign_customers(costs, solution.open, {}, {.to_beat = to_beat, .stages = 2}, assigner);
             draft.cost < kInfinity) {
    found = complete_solution(part, draft.dc_of, {}, assigner.effort);
  }
  return found && cheaper(found->cost, to_beat) ? found : nullptr;
}

/// Chooses the DCs for bundles of customers, and then assigns the customers themselves.
PartResult solve_in_bundles(const Problem& part, const std::vector<double>& values, const Solution& start,
                            PartGoal goal, const Assigner& assigner) {
  const SharedSolution smoothed =
      std::exchange(goal.reassign, false) ? reassigned(part, start, start.cost, assigner) : nullptr;
  Solution joined = smoothed ? *smoothed : start;
  const Bundles bundles(part, joined.dc_of);
  joined.dc_of = bundles.by_bundle(joined.dc_of);
  assigner.effort.work += Work{3} * count(part.outbound.values()) + Work{100} * count(values);
  const PartResult found = solve_part(bundles.problem(), bundles.summed(values), joined, goal, assigner);
  const SharedSolution coarse =
      found.solution ? complete_solution(part, bundles.by_customer(found.solution->dc_of), {}, assigner.effort)
                     : nullptr;
  if (!found.solution) return {smoothed, found.exhausted};
  const SharedSolution fine = reassigned(part, *found.solution, coarse ? coarse->cost : joined.cost, assigner);
  return {fine ? fine : (coarse && cheaper(coarse->cost, joined.cost) ? coarse : smoothed), found.exhausted};
}

}  // namespace

PatchResult solve_patch(const Guide& guide, const Patch& patch, const Assigner& assigner) {
  const PricedCosts& costs = *guide.costs;
  const Distribution& all = costs.sites();
  const std::vector<Pick> portions = portions_of(patch.shares);
  std::vector<int> dcs = patch.dcs;
  std::vector<int> elsewhere;
  for (const int dc : patch.open_elsewhere) (all.quotas.counts(dc) ? elsewhere : dcs).push_back(dc);
  const int open = count(dcs);
  for (const int dc : entrants_of(guide, patch, portions, assigner)) dcs.push_back(dc);

  Problem part = cut_out(costs, dcs, portions, elsewhere);
  part.distribution.quotas.sets[0].most += patch.traded;
  assigner.effort.work += Work{costs.has_rows() ? 4 : 20} * count(part.outbound.values());
  Solution start;
  start.open = indices(open);
  start.cost = 0;
  for (const int dc : patch.dcs) start.cost += all.fixed_cost[dc];
  for (const Share& row : patch.shares) {
    const auto customer =
        static_cast<int>(std::ranges::lower_bound(portions, row.customer, {}, &Pick::customer) - portions.begin());
    const auto dc = static_cast<int>(std::ranges::find(dcs, row.dc) - dcs.begin());
    start.cost += start.shares.emplace_back(Share{customer, dc, row.share / portions[customer].share}).share *
                  part.outbound[dc][customer];
  }
  start.dc_of = main_dcs(count(portions), start.shares);
  const double before = start.cost;
  std::vector<double> values;
  values.reserve(portions.size());
  for (const Pick& portion : portions) values.push_back(portion.share * guide.customer_value[portion.customer]);
  start.cost -= patch.traded * patch.trade_price;

  const PartGoal goal{.budget = patch.budget, .reassign = patch.rough, .start_is_feasible = patch.traded == 0};
  const bool bundled = count(portions) > kCustomersWorthBundling * count(patch.dcs);
  const PartResult found = bundled ? solve_in_bundles(part, values, start, goal, assigner)
                                   : solve_part(part, std::move(values), start, goal, assigner);
  PatchResult result{.exhausted = found.exhausted};
  if (!found.solution) return result;
  result.change = found.solution->cost - before;
  for (const int dc : found.solution->open) {
    if (all.quotas.counts(dcs[dc])) result.dcs.push_back(dcs[dc]);
  }
  for (const Share& row : shares_of(*found.solution))
    result.shares.push_back({portions[row.customer].customer, dcs[row.dc], row.share * portions[row.customer].share});
  return result;
}

}  // namespace echelon
