#include "engine/search/region.hpp"

#include <algorithm>
#include <set>

#include "engine/bound/tree.hpp"

namespace echelon {
namespace {

constexpr double kJumpChance = 0.4;
constexpr double kRoomiestSeedChance = 0.3;
constexpr double kRecentreChance = 0.2;
constexpr int kStagesInARegion = 4;

struct Region {
  std::vector<int> dcs;  ///< The open ones first.
  std::vector<int> customers;
  int open_count = 0;
};

/// Grows a region over the DCs that its customers could most cheaply move to. Now and then it jumps to a new seed,
/// or to the DC with the most room, so that capacity can shift between places.
Region grow_region(const PricedCosts& costs, const Solution& solution, int size, Random& random) {
  const Distribution& sites = costs.sites();
  std::vector<std::vector<int>> served(sites.dcs());
  std::vector<double> room = sites.capacity;
  for (int customer = 0; customer < sites.customers(); ++customer) {
    served[solution.dc_of[customer]].push_back(customer);
    room[solution.dc_of[customer]] -= sites.load[customer];
  }
  Region region{{}, {}, size};
  std::vector<int> outside = solution.open;
  random.shuffle(outside);
  std::vector<double> distance(sites.dcs(), kInfinity);
  const int jump_at = random.chance(kJumpChance) ? random.between(size / 2, size - 1) : 0;
  while (count(region.dcs) < size) {
    auto next = std::ranges::min_element(outside, {}, [&](int dc) { return distance[dc]; });
    const bool is_seed = region.dcs.empty() || count(region.dcs) == jump_at;
    if (is_seed) {
      next = random.chance(kRoomiestSeedChance)
                 ? std::ranges::max_element(outside, {}, [&](int dc) { return room[dc]; })
                 : outside.begin();
    }
    const int dc = *next;
    outside.erase(next);
    region.dcs.push_back(dc);
    region.customers.insert(region.customers.end(), served[dc].begin(), served[dc].end());
    if (!is_seed && !random.chance(kRecentreChance)) continue;
    for (const int other : outside) {
      double detour = 0;
      int reached = 0;
      for (const int customer : served[dc]) {
        if (costs[other][customer] == kInfinity) continue;
        detour += costs[other][customer] - costs[dc][customer];
        ++reached;
      }
      const double missed = 1.0 * count(served[dc]) / std::max(1, reached);
      distance[other] = reached == 0 ? kInfinity : detour / reached * missed * random.uniform(1, 1.3);
    }
  }
  return region;
}

/// Adds the closed DCs that gain most from the region's customers at the relaxation's values.
void add_entrants(const Guide& guide, const Solution& solution, Region& region) {
  const PricedCosts& costs = *guide.costs;
  const Distribution& sites = costs.sites();
  std::vector<double> value(sites.customers(), -kInfinity);
  for (const int customer : region.customers) value[customer] = guide.customer_value[customer];
  Knapsack knapsack;
  Knapsack::Memory memory;
  std::vector<Pick> picks;
  std::vector<std::pair<double, int>> ranked;
  for (int dc = 0; dc < sites.dcs(); ++dc) {
    if (sites.status[dc] == DcStatus::kClosed || std::ranges::binary_search(solution.open, dc)) continue;
    const double gain = knapsack.solve({value.data(), costs[dc], sites.load.data(), count(value)},
                                       {0, sites.capacity[dc]}, false, memory, picks);
    ranked.emplace_back(sites.fixed_cost[dc] - gain - guide.capacity_price * sites.capacity[dc], dc);
  }
  std::ranges::sort(ranked);
  ranked.resize(std::min(count(ranked), 4 + region.open_count * 3 / 2));
  for (const auto& entry : ranked) region.dcs.push_back(entry.second);
}

Problem cut_out(const PricedCosts& costs, const Region& region, int open_elsewhere) {
  const Distribution& all = costs.sites();
  Problem part;
  Distribution& sites = part.distribution;
  part.whole_costs = costs.problem().whole_costs;
  sites.max_open = all.max_open - open_elsewhere;
  for (const int customer : region.customers) sites.load.push_back(all.load[customer]);
  sites.total_load = sum(sites.load);
  part.outbound.reset(count(region.dcs), count(region.customers));
  for (int slot = 0; slot < count(region.dcs); ++slot) {
    const int dc = region.dcs[slot];
    sites.fixed_cost.push_back(all.fixed_cost[dc]);
    sites.capacity.push_back(all.capacity[dc]);
    sites.min_load.push_back(all.min_load[dc]);
    sites.status.push_back(all.status[dc]);
    for (int at = 0; at < count(region.customers); ++at) part.outbound[slot][at] = costs[dc][region.customers[at]];
  }
  return part;
}

/// Improves `best` in place, and says whether the tree ran out of DC sets.
bool search_part(const std::shared_ptr<const PricedCosts>& costs, std::vector<double> values, Draft& best, Work budget,
                 const Assigner& assigner) {
  Effort& effort = assigner.effort;
  const Work end = effort.work + budget;
  const Problem& part = costs->problem();
  const auto cutoff = [&] { return pruning_level(part, best.cost); };
  Relaxation relaxation(*costs);
  Node root{-kInfinity, {part.distribution.status}, nullptr};
  relaxation.restrict_to(root.restriction);
  const Ascent ascent =
      ascend(relaxation, std::move(values),
             {.iterations = 80, .step = 0.3, .patience = 5, .cutoff = cutoff(), .target = best.cost}, effort);
  root.bound = ascent.bound;
  root.customer_value = std::make_shared<const std::vector<double>>(ascent.customer_value);
  Tree tree(std::move(root));
  std::set<std::vector<int>> tried;
  for (;;) {
    tree.prune(cutoff());
    if (!tree.has_dc_nodes()) return true;
    if (effort.work >= end || effort.deadline.passed()) return false;
    Node node = tree.take(false);
    const double taken = node.bound;
    DiveResult found = dive(*costs, std::move(node), best.cost, kInfinity, end - effort.work, effort);
    tree.finish(taken, std::move(found.nodes), found.unsettled);
    if (found.solution) best = {found.solution->dc_of, found.solution->cost};
    for (const Proposal& proposal : found.proposals) {
      if (proposal.bound >= cutoff() || !tried.insert(proposal.open).second) continue;
      Draft draft =
          assign_customers(*costs, proposal.open, {}, {best.cost, proposal.bound, kStagesInARegion}, assigner);
      if (draft.cost == kInfinity) continue;
      draft.dc_of = cross(*costs, best.dc_of, draft.dc_of);
      draft.cost = costs->total(dcs_in_use(part.distribution, whole_shares(draft.dc_of)), draft.dc_of);
      if (cheaper(draft.cost, best.cost)) best = std::move(draft);
    }
  }
}

}  // namespace

RegionResult solve_region(const Guide& guide, const Solution& solution, int size, Work budget,
                          const Assigner& assigner) {
  const PricedCosts& shared = *guide.costs;
  Region region = grow_region(shared, solution, std::min(size, count(solution.open)), assigner.random);
  add_entrants(guide, solution, region);
  const PricedCosts own(shared.problem(), solution.prices, region.dcs);
  assigner.effort.work += own.work_to_build() + Work{shared.sites().dcs()} * (1000 + shared.sites().customers());
  const Problem part = cut_out(own, region, count(solution.open) - region.open_count);
  const auto costs = std::make_shared<const PricedCosts>(part, Prices{});
  Draft best;
  std::vector<double> values;
  for (const int customer : region.customers) {
    const int dc = solution.dc_of[customer];
    best.dc_of.push_back(static_cast<int>(std::ranges::find(region.dcs, dc) - region.dcs.begin()));
    values.push_back(guide.customer_value[customer] + own[dc][customer] - shared[dc][customer]);
  }
  const double before = best.cost = costs->total(indices(region.open_count), best.dc_of);
  RegionResult result;
  result.exhausted = search_part(costs, std::move(values), best, budget, assigner);
  if (!cheaper(best.cost, before)) return result;
  result.dc_of = solution.dc_of;
  for (int at = 0; at < count(region.customers); ++at) result.dc_of[region.customers[at]] = region.dcs[best.dc_of[at]];
  return result;
}

}  // namespace echelon
