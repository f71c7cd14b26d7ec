// A few neighbouring sites and their units are cut out as a small problem, at the plan's prices. A short tree on it
// proposes sets of sites, and the unit search assigns them. That finds changes of several sites at once, which no walk
// would.

#include "engine/refine/region.hpp"

#include <algorithm>
#include <memory>
#include <set>
#include <vector>

#include "engine/branch/dive.hpp"
#include "engine/branch/tree.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// A region in two places can move capacity between them, but is half as deep in each.
constexpr double kJumpChance = 0.4;
/// Sites with room are the likeliest to change, but the others need their turn.
constexpr double kRoomiestSeedChance = 0.3;
/// More gives long regions, and less gives round ones.
constexpr double kRecentreChance = 0.2;
/// More stages fit a proposed set more tightly, and leave work for fewer sets.
constexpr int kStagesInARegion = 4;

struct Region {
  std::vector<int> sites;  ///< The open ones first.
  std::vector<int> units;
  int open_count = 0;
};

/// Grows a region over the sites that its units could most cheaply move to. Now and then it jumps to a new seed,
/// or to the site with the most room, so that capacity can shift between places.
Region grow_region(const PricedCosts& costs, const Solution& solution, int size, Random& random) {
  const Distribution& distribution = costs.distribution();
  std::vector<std::vector<int>> served(distribution.sites());
  std::vector<double> room = distribution.capacity;
  for (int unit = 0; unit < distribution.units(); ++unit) {
    served[solution.site_of[unit]].push_back(unit);
    room[solution.site_of[unit]] -= distribution.load[unit];
  }
  Region region{{}, {}, size};
  std::vector<int> outside = solution.open;
  random.shuffle(outside);
  std::vector<double> distance(distribution.sites(), kInfinity);
  const int jump_at = random.chance(kJumpChance) ? random.between(size / 2, size - 1) : 0;
  while (count(region.sites) < size) {
    auto next = std::ranges::min_element(outside, {}, [&](int site) { return distance[site]; });
    const bool is_seed = region.sites.empty() || count(region.sites) == jump_at;
    if (is_seed) {
      next = random.chance(kRoomiestSeedChance)
                 ? std::ranges::max_element(outside, {}, [&](int site) { return room[site]; })
                 : outside.begin();
    }
    const int site = *next;
    outside.erase(next);
    region.sites.push_back(site);
    region.units.insert(region.units.end(), served[site].begin(), served[site].end());
    if (!is_seed && !random.chance(kRecentreChance)) continue;
    for (const int other : outside) {
      double detour = 0;
      int reached = 0;
      for (const int unit : served[site]) {
        if (costs[other][unit] == kInfinity) continue;
        detour += costs[other][unit] - costs[site][unit];
        ++reached;
      }
      const double missed = 1.0 * count(served[site]) / std::max(1, reached);
      distance[other] = reached == 0 ? kInfinity : detour / reached * missed * random.uniform(1, 1.3);
    }
  }
  return region;
}

/// Adds the closed sites that gain most from the region's units at the relaxation's values.
void add_entrants(const Guide& guide, const Solution& solution, Region& region) {
  const PricedCosts& costs = *guide.costs;
  const Distribution& distribution = costs.distribution();
  std::vector<double> value(distribution.units(), -kInfinity);
  for (const int unit : region.units) value[unit] = guide.unit_value[unit];
  Knapsack knapsack;
  Knapsack::Memory memory;
  std::vector<Pick> picks;
  std::vector<std::pair<double, int>> ranked;
  for (int site = 0; site < distribution.sites(); ++site) {
    if (distribution.status[site] == DcStatus::kClosed || std::ranges::binary_search(solution.open, site)) continue;
    const double gain = knapsack.solve({value.data(), costs[site], distribution.load.data(), count(value)},
                                       {0, distribution.capacity[site]}, false, memory, picks);
    ranked.emplace_back(distribution.fixed_cost[site] - gain - guide.capacity_price * distribution.capacity[site],
                        site);
  }
  std::ranges::sort(ranked);
  ranked.resize(std::min(count(ranked), 4 + region.open_count * 3 / 2));
  for (const auto& entry : ranked) region.sites.push_back(entry.second);
}

class PartSolver {
 public:
  PartSolver(const Problem& part, const Solution& start, const PartGoal& goal, const Assigner& assigner)
      : part_(part), costs_(part, {}), start_(start), goal_(goal), assigner_(assigner), effort_(assigner.effort) {}

  PartResult run(std::vector<double> values) {
    const Work end = effort_.work + goal_.budget;
    if (goal_.reassign && goal_.start_is_feasible) try_sites({start_.open, -kInfinity}, 1);
    Relaxation relaxation(costs_);
    Node root{-kInfinity, {part_.distribution.status}, nullptr};
    if (!relaxation.restrict_to(root.restriction)) return {best_, true};
    const Ascent ascent =
        ascend(relaxation, std::move(values),
               {.iterations = 80, .step = 0.3, .patience = 5, .cutoff = cutoff(), .target = best().cost}, effort_);
    root.bound = ascent.bound;
    root.multipliers = std::make_shared<const std::vector<double>>(ascent.unit_value);
    Tree tree(std::move(root));
    std::set<std::vector<int>> tried;
    for (;;) {
      tree.prune(cutoff());
      if (!tree.has_site_nodes()) return {best_, true};
      if (effort_.work >= end || effort_.deadline.passed()) return {best_, false};
      const Node node = tree.take(false);
      Explored found = dive(costs_, nullptr, node, best().cost, end - effort_.work, effort_);
      tree.finish({node}, std::move(found.nodes), found.closed);
      offer(found.solution);
      for (const Proposal& proposal : found.proposals) {
        if (proposal.bound < cutoff() && tried.insert(proposal.open).second) try_sites(proposal, kStagesInARegion);
      }
    }
  }

 private:
  [[nodiscard]] const Solution& best() const { return best_ ? *best_ : start_; }
  [[nodiscard]] double cutoff() const { return pruning_level(part_, best().cost); }

  void offer(SharedSolution solution) {
    if (solution && cheaper(solution->cost, best().cost)) best_ = std::move(solution);
  }

  void try_sites(const Proposal& proposal, int stages) {
    if (part_.distribution.split) return offer(solve_split(costs_, proposal.open, cutoff(), effort_).solution);
    const Draft draft = assign_units(costs_, proposal.open, {}, {best().cost, proposal.bound, stages}, assigner_);
    if (draft.cost == kInfinity) return;
    const bool crosses = best_ || goal_.start_is_feasible;
    offer(
        complete_solution(part_, crosses ? cross(costs_, best().site_of, draft.site_of) : draft.site_of, {}, effort_));
  }

  const Problem& part_;
  PricedCosts costs_;
  const Solution& start_;
  const PartGoal& goal_;
  const Assigner& assigner_;
  Effort& effort_;
  SharedSolution best_;
};

}  // namespace

Problem cut_out(const PricedCosts& costs, const std::vector<int>& sites, const std::vector<Pick>& portions,
                const std::vector<int>& open_elsewhere) {
  const Distribution& all = costs.distribution();
  Problem part;
  Distribution& distribution = part.distribution;
  part.cost_step = all.split ? 0 : (costs.problem().is_priced() ? 0 : costs.problem().cost_step);
  distribution.split = all.split;
  distribution.quotas = all.quotas.within(sites, open_elsewhere);
  for (const Pick& portion : portions) distribution.load.push_back(portion.share * all.load[portion.unit]);
  distribution.total_load = sum(distribution.load);
  part.outbound.reset(count(sites), count(portions));
  for (int slot = 0; slot < count(sites); ++slot) {
    const int site = sites[slot];
    distribution.fixed_cost.push_back(all.fixed_cost[site]);
    distribution.capacity.push_back(std::min(all.capacity[site], distribution.load_to_share()));
    distribution.min_load.push_back(all.min_load[site]);
    distribution.status.push_back(all.status[site]);
    for (int at = 0; at < count(portions); ++at)
      part.outbound[slot][at] = portions[at].share * costs.at(site, portions[at].unit);
  }
  return part;
}

PartResult solve_part(const Problem& part, std::vector<double> values, const Solution& start, const PartGoal& goal,
                      const Assigner& assigner) {
  return PartSolver(part, start, goal, assigner).run(std::move(values));
}

RegionResult solve_region(const Guide& guide, const Solution& solution, int size, Work budget,
                          const Assigner& assigner) {
  const PricedCosts& shared = *guide.costs;
  Region region = grow_region(shared, solution, std::min(size, count(solution.open)), assigner.random);
  add_entrants(guide, solution, region);
  const PricedCosts own(shared.problem(), solution.prices, region.sites);
  assigner.effort.work += own.work_to_build() + work_of::looping(shared.distribution().lanes());
  std::vector<int> elsewhere = solution.open;
  std::erase_if(elsewhere, [&](int site) { return std::ranges::count(region.sites, site) > 0; });
  std::vector<Pick> portions;
  portions.reserve(region.units.size());
  for (const int unit : region.units) portions.push_back({unit, 1});
  const Problem part = cut_out(own, region.sites, portions, elsewhere);

  Solution start;
  start.open = indices(region.open_count);
  std::vector<double> values;
  for (const int unit : region.units) {
    const int site = solution.site_of[unit];
    start.site_of.push_back(static_cast<int>(std::ranges::find(region.sites, site) - region.sites.begin()));
    values.push_back(guide.unit_value[unit] + own[site][unit] - shared[site][unit]);
  }
  start.cost = PricedCosts(part, {}).total(start.open, start.site_of);
  const PartResult found = solve_part(part, std::move(values), start, {.budget = budget}, assigner);
  RegionResult result{{}, found.exhausted};
  if (!found.solution) return result;
  result.site_of = solution.site_of;
  for (int at = 0; at < count(region.units); ++at)
    result.site_of[region.units[at]] = region.sites[found.solution->site_of[at]];
  ECHELON_ASSERT(found.solution->cost < start.cost);
  ECHELON_ASSERT(keeps_capacities(shared.distribution(), whole_shares(result.site_of)));
  return result;
}

}  // namespace echelon
