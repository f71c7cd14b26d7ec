// The patch's sites, its units and the closed sites that gain most from them are cut out as a small dense problem.
// Where units are many, the sites are chosen for bundles of them.

#include "engine/refine/patch.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "engine/refine/bundles.hpp"
#include "engine/refine/region.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// More closed sites miss fewer gains, and make the patch's tree larger.
constexpr int kEntrantsPerSite = 6;
constexpr int kSpareEntrants = 8;
/// For each open site. With fewer, bundles would save little time and fit badly.
constexpr int kUnitsWorthBundling = 60;

/// The patch's units, each with the part of it that the patch serves.
std::vector<Pick> portions_of(std::vector<Share> shares) {
  std::ranges::sort(shares, {}, [](const Share& row) { return std::pair(row.unit, row.site); });
  std::vector<Pick> portions;
  for (const Share& row : shares) {
    if (portions.empty() || portions.back().unit != row.unit) portions.push_back({row.unit, 0});
    portions.back().share += row.share;
  }
  return portions;
}

/// The closed sites that gain most from the patch's units at the relaxation's values.
std::vector<int> entrants_of(const Guide& guide, const Patch& patch, const std::vector<Pick>& portions,
                             const Assigner& assigner) {
  const LaneCore& core = *guide.core;
  const Distribution& distribution = guide.costs->distribution();
  std::vector<char> seen(distribution.sites());
  for (const auto* open : {&patch.sites, &patch.open_elsewhere}) {
    for (const int site : *open) seen[site] = 1;
  }
  std::vector<int> suitors;
  std::vector<bool> inside(distribution.units());
  for (const Pick& portion : portions) {
    inside[portion.unit] = true;
    for (int at = core.first_suitor[portion.unit]; at < core.first_suitor[portion.unit + 1]; ++at) {
      if (std::exchange(seen[core.suitors[at]], 1) == 0) suitors.push_back(core.suitors[at]);
    }
  }
  Knapsack knapsack;
  std::vector<Pick> picks;
  std::vector<double> value;
  std::vector<std::pair<double, int>> ranked;
  for (const int site : suitors) {
    const int first = core.first[site];
    value.clear();
    for (int at = first; at < core.first[site + 1]; ++at)
      value.push_back(inside[core.unit[at]] ? guide.unit_value[core.unit[at]] : -kInfinity);
    Knapsack::Memory memory;
    const double gain = knapsack.solve({value.data(), core.cost.data() + first, core.load.data() + first, count(value)},
                                       {0, distribution.capacity[site]}, !distribution.split, memory, picks);
    const double loss = distribution.fixed_cost[site] - core.floor_price[site] * distribution.capacity[site] - gain +
                        guide.reduced_cost(site) - guide.net_cost[site] + guide.count_price[site];
    ranked.emplace_back(loss * assigner.random.uniform(0.5, 1.5), site);
    assigner.effort.work += work_of::looping(count(value));
  }
  assigner.effort.work += knapsack.take_work();
  std::ranges::sort(ranked);
  std::vector<int> entrants;
  for (int at = 0; at < std::min(count(ranked), kSpareEntrants + kEntrantsPerSite * count(patch.sites)); ++at)
    entrants.push_back(ranked[at].second);
  return entrants;
}

double priced_cost(const PricedCosts& costs, const std::vector<int>& sites, const std::vector<Share>& shares) {
  double cost = 0;
  for (const int site : sites) cost += costs.distribution().fixed_cost[site];
  for (const Share& row : shares) cost += row.share * costs.at(row.site, row.unit);
  return cost;
}

/// The best assignment to a solution's sites, if that is cheaper. Else null.
SharedSolution reassigned(const Problem& part, const Solution& solution, double to_beat, const Assigner& assigner) {
  const PricedCosts costs(part, {});
  SharedSolution found;
  if (part.distribution.split) {
    found = solve_split(costs, solution.open, to_beat, assigner.effort).solution;
  } else if (const Draft draft = assign_units(costs, solution.open, {}, {.to_beat = to_beat, .stages = 2}, assigner);
             draft.cost < kInfinity) {
    found = complete_solution(part, draft.site_of, {}, assigner.effort);
  }
  return found && cheaper(found->cost, to_beat) ? found : nullptr;
}

/// Chooses the sites for bundles of units, and then assigns the units themselves.
PartResult solve_in_bundles(const Problem& part, const std::vector<double>& values, const Solution& start,
                            PartGoal goal, const Assigner& assigner) {
  const SharedSolution smoothed =
      std::exchange(goal.reassign, false) ? reassigned(part, start, start.cost, assigner) : nullptr;
  Solution joined = smoothed ? *smoothed : start;
  const Bundles bundles(part, joined.site_of);
  joined.site_of = bundles.by_bundle(joined.site_of);
  assigner.effort.work += work_of::looping(count(part.outbound.values())) + work_of::building(count(values));
  const PartResult found = solve_part(bundles.problem(), bundles.summed(values), joined, goal, assigner);
  const SharedSolution coarse =
      found.solution ? complete_solution(part, bundles.by_unit(found.solution->site_of), {}, assigner.effort) : nullptr;
  if (!found.solution) return {smoothed, found.exhausted};
  const SharedSolution fine = reassigned(part, *found.solution, coarse ? coarse->cost : joined.cost, assigner);
  if (fine) return {fine, found.exhausted};
  const bool coarse_gains = coarse && cheaper(coarse->cost, joined.cost);
  return {coarse_gains ? coarse : smoothed, found.exhausted};
}

}  // namespace

PatchResult solve_patch(const Guide& guide, const Patch& patch, const Assigner& assigner) {
  const PricedCosts& costs = *guide.costs;
  const Distribution& all = costs.distribution();
  const std::vector<Pick> portions = portions_of(patch.shares);
  std::vector<int> sites = patch.sites;
  std::vector<int> elsewhere;
  for (const int site : patch.open_elsewhere) {
    if (all.quotas.counts(site)) {
      elsewhere.push_back(site);
    } else {
      sites.push_back(site);
    }
  }
  const int open = count(sites);
  for (const int site : entrants_of(guide, patch, portions, assigner)) sites.push_back(site);

  Problem part = cut_out(costs, sites, portions, elsewhere);
  part.distribution.quotas.sets[0].most += patch.traded;
  assigner.effort.work += costs.work_to_read(count(part.outbound.values()));
  Solution start;
  start.open = indices(open);
  for (const Share& row : patch.shares) {
    const auto unit =
        static_cast<int>(std::ranges::lower_bound(portions, row.unit, {}, &Pick::unit) - portions.begin());
    const auto site = static_cast<int>(std::ranges::find(sites, row.site) - sites.begin());
    start.shares.push_back({unit, site, row.share / portions[unit].share});
  }
  // With the sites that are not counted: one of them holds the closing costs.
  start.cost = priced_cost(PricedCosts(part, {}), start.open, start.shares);
  start.site_of = main_sites(count(portions), start.shares);
  const double before = start.cost;
  std::vector<double> values;
  values.reserve(portions.size());
  for (const Pick& portion : portions) values.push_back(portion.share * guide.unit_value[portion.unit]);
  start.cost -= patch.traded * patch.trade_price;

  const PartGoal goal{.budget = patch.budget, .reassign = patch.rough, .start_is_feasible = patch.traded == 0};
  const bool bundled = count(portions) > kUnitsWorthBundling * count(patch.sites);
  const PartResult found = bundled ? solve_in_bundles(part, values, start, goal, assigner)
                                   : solve_part(part, std::move(values), start, goal, assigner);
  PatchResult result{.exhausted = found.exhausted};
  if (!found.solution) return result;
  result.change = found.solution->cost - before;
  for (const int site : found.solution->open) {
    if (all.quotas.counts(sites[site])) result.sites.push_back(sites[site]);
  }
  for (const Share& row : shares_of(*found.solution))
    result.shares.push_back({portions[row.unit].unit, sites[row.site], row.share * portions[row.unit].share});
  ECHELON_ASSERT(agree(sum(delivered_loads(all, result.shares)), sum(delivered_loads(all, patch.shares))));
  ECHELON_ASSERT(agree(priced_cost(costs, result.sites, result.shares),
                       priced_cost(costs, patch.sites, patch.shares) + result.change, std::abs(before)));
  return result;
}

}  // namespace echelon
