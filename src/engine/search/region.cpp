#include "engine/search/region.hpp"

#include <algorithm>
#include <memory>
#include <set>
#include <vector>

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

class PartSolver {
 public:
  PartSolver(const Problem& part, const Solution& start, const PartGoal& goal, const Assigner& assigner)
      : part_(part), costs_(part, {}), start_(start), goal_(goal), assigner_(assigner), effort_(assigner.effort) {}

  PartResult run(std::vector<double> values) {
    const Work end = effort_.work + goal_.budget;
    if (goal_.reassign && goal_.start_is_feasible) try_dcs({start_.open, -kInfinity}, 1);
    Relaxation relaxation(costs_);
    Node root{-kInfinity, {part_.distribution.status}, nullptr};
    if (!relaxation.restrict_to(root.restriction)) return {best_, true};
    const Ascent ascent =
        ascend(relaxation, std::move(values),
               {.iterations = 80, .step = 0.3, .patience = 5, .cutoff = cutoff(), .target = best().cost}, effort_);
    root.bound = ascent.bound;
    root.customer_value = std::make_shared<const std::vector<double>>(ascent.customer_value);
    Tree tree(std::move(root));
    std::set<std::vector<int>> tried;
    for (;;) {
      tree.prune(cutoff());
      if (!tree.has_dc_nodes()) return {best_, true};
      if (effort_.work >= end || effort_.deadline.passed()) return {best_, false};
      const Node node = tree.take(false);
      DiveResult found = dive(costs_, nullptr, node, best().cost, end - effort_.work, effort_);
      tree.finish(node, std::move(found.nodes), found.closed);
      offer(found.solution);
      for (const Proposal& proposal : found.proposals) {
        if (proposal.bound < cutoff() && tried.insert(proposal.open).second) try_dcs(proposal, kStagesInARegion);
      }
    }
  }

 private:
  [[nodiscard]] const Solution& best() const { return best_ ? *best_ : start_; }
  [[nodiscard]] double cutoff() const { return pruning_level(part_, best().cost); }

  void offer(SharedSolution solution) {
    if (solution && cheaper(solution->cost, best().cost)) best_ = std::move(solution);
  }

  void try_dcs(const Proposal& proposal, int stages) {
    if (part_.distribution.split) return offer(solve_split(costs_, proposal.open, cutoff(), effort_).solution);
    const Draft draft = assign_customers(costs_, proposal.open, {}, {best().cost, proposal.bound, stages}, assigner_);
    if (draft.cost == kInfinity) return;
    const bool crosses = best_ || goal_.start_is_feasible;
    offer(complete_solution(part_, crosses ? cross(costs_, best().dc_of, draft.dc_of) : draft.dc_of, {}, effort_));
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

Problem cut_out(const PricedCosts& costs, const std::vector<int>& dcs, const std::vector<Pick>& portions,
                const std::vector<int>& open_elsewhere) {
  const Distribution& all = costs.sites();
  Problem part;
  Distribution& sites = part.distribution;
  part.cost_step = all.split ? 0 : (costs.problem().is_priced() ? 0 : costs.problem().cost_step);
  sites.split = all.split;
  sites.quotas = all.quotas.within(dcs, open_elsewhere);
  for (const Pick& portion : portions) sites.load.push_back(portion.share * all.load[portion.customer]);
  sites.total_load = sum(sites.load);
  part.outbound.reset(count(dcs), count(portions));
  for (int slot = 0; slot < count(dcs); ++slot) {
    const int dc = dcs[slot];
    sites.fixed_cost.push_back(all.fixed_cost[dc]);
    sites.capacity.push_back(std::min(all.capacity[dc], sites.load_to_share()));
    sites.min_load.push_back(all.min_load[dc]);
    sites.status.push_back(all.status[dc]);
    for (int at = 0; at < count(portions); ++at)
      part.outbound[slot][at] = portions[at].share * costs.at(dc, portions[at].customer);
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
  if (solution.prices.shut != shared.prices().shut) return {};
  const PricedCosts own(shared.problem(), solution.prices, region.dcs);
  assigner.effort.work += own.work_to_build() + Work{shared.sites().dcs()} * (1000 + shared.sites().customers());
  std::vector<int> elsewhere = solution.open;
  std::erase_if(elsewhere, [&](int dc) { return std::ranges::count(region.dcs, dc) > 0; });
  std::vector<Pick> portions;
  portions.reserve(region.customers.size());
  for (const int customer : region.customers) portions.push_back({customer, 1});
  const Problem part = cut_out(own, region.dcs, portions, elsewhere);

  Solution start;
  start.open = indices(region.open_count);
  std::vector<double> values;
  for (const int customer : region.customers) {
    const int dc = solution.dc_of[customer];
    start.dc_of.push_back(static_cast<int>(std::ranges::find(region.dcs, dc) - region.dcs.begin()));
    values.push_back(guide.customer_value[customer] + own[dc][customer] - shared[dc][customer]);
  }
  start.cost = PricedCosts(part, {}).total(start.open, start.dc_of);
  const PartResult found = solve_part(part, std::move(values), start, {.budget = budget}, assigner);
  RegionResult result{{}, found.exhausted};
  if (!found.solution) return result;
  result.dc_of = solution.dc_of;
  for (int at = 0; at < count(region.customers); ++at)
    result.dc_of[region.customers[at]] = region.dcs[found.solution->dc_of[at]];
  return result;
}

}  // namespace echelon
