// Units are placed greedily at the transport LP's prices. The unit search then runs in stages of doubling length, for
// as long as the goal seems within reach. What supply costs depends on the assignment, so `assign_at_own_prices` goes
// back and forth between that search and the supply LP.

#include "engine/assign/assign.hpp"

#include <algorithm>
#include <cmath>

#include "engine/assign/limit_search.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// As a share of the price of capacity. More overfills sites less at first, and strays farther from the LP.
constexpr double kOverflowCharge = 0.05;
/// Candidate lanes into and out of a site. More allow tighter fits, and slow each step.
constexpr int kUsualWidth = 25;
/// In the first stage. More judge a set of sites better, and leave time for fewer sets.
constexpr int kIterationsPerSite = 25;
/// More find a fit on tighter sets, and waste more on those that have none.
constexpr int kStagesWithoutAnyFit = 3;
/// The share of the way to the floor that a further stage is hoped to close, and how that hope shrinks. More hope gives
/// up fewer good sets, and spends longer on poor ones.
constexpr double kFirstDoubt = 0.6;
constexpr double kDoubtDecay = 0.7;

/// The size of the terms in the transport LP's value.
double priced_capacity(const OpenSites& open, const Transport& transport) {
  double size = std::abs(open.base_cost);
  for (int slot = 0; slot < open.slots(); ++slot) size += std::abs(transport.price[slot]) * open.capacity[slot];
  return size;
}

/// Puts each unit that has no slot where the priced cost is least, with a charge for overfilling.
void place_the_rest(const OpenSites& open, const Transport& transport, const Assigner& assigner,
                    std::vector<int>& slot_of) {
  std::vector<double> loads(open.slots());
  std::vector<std::pair<double, int>> waiting;
  const auto priced = [&](int unit, int slot) {
    return open.cost[unit][slot] + transport.price[slot] * open.load(unit);
  };
  const auto regret = [&](int unit) {
    double first = kInfinity;
    double second = kInfinity;
    for (int slot = 0; slot < open.slots(); ++slot) {
      second = std::min(second, std::max(first, priced(unit, slot)));
      first = std::min(first, priced(unit, slot));
    }
    return second - first;
  };
  for (int unit = 0; unit < open.units(); ++unit) {
    int& slot = slot_of[unit];
    if (slot != kNone && open.cost[unit][slot] == kInfinity) slot = kNone;
    if (slot != kNone) {
      loads[slot] += open.load(unit);
    } else if (assigner.order == CustomerOrder::kRandom) {
      waiting.emplace_back(assigner.random.unit(), unit);
    } else {
      waiting.emplace_back(assigner.order == CustomerOrder::kRegret ? -regret(unit) : -open.load(unit), unit);
    }
  }
  std::ranges::sort(waiting);
  const std::vector<int> lp_slot = main_sites(open.units(), transport.shares);
  for (const auto& entry : waiting) {
    const int unit = entry.second;
    const auto charged = [&](int slot) {
      const double overflow = std::clamp(loads[slot] + open.load(unit) - open.capacity[slot], 0.0, open.load(unit));
      return priced(unit, slot) + kOverflowCharge * std::abs(transport.price[slot]) * overflow;
    };
    int best = lp_slot[unit];
    for (int slot = 0; slot < open.slots(); ++slot) {
      if (charged(slot) < charged(best) - tolerance::kProof * std::abs(charged(best))) best = slot;
    }
    slot_of[unit] = best;
    loads[best] += open.load(unit);
  }
  assigner.effort.work += work_of::sorting(count(waiting)) + work_of::looping(Work{count(waiting)} * open.slots());
}

}  // namespace

Draft assign_units(const OpenSites& open, const Transport& transport, const std::vector<int>& start,
                   const AssignGoal& goal, const Assigner& assigner) {
  std::vector<int> slot_of = open.to_slots(start);
  place_the_rest(open, transport, assigner, slot_of);
  const double floor = std::max(goal.floor, transport.value);
  const bool desperate = goal.to_beat == kInfinity;
  // Long searches get more lanes: an exact fit often needs one that the LP dislikes.
  int width = static_cast<int>(kUsualWidth * assigner.random.uniform(0.6, goal.length > 1 ? 2.5 : 1.6));
  for (int attempt = 0;; ++attempt, width *= 4) {
    UnitSearch search(open, transport, slot_of, width, assigner.tenure, assigner.random);
    int iterations = goal.length * (50 + kIterationsPerSite * open.slots());
    double doubt = kFirstDoubt;
    for (int stage = 1; stage <= goal.stages; ++stage, iterations *= 2, doubt *= kDoubtDecay) {
      search.run(iterations, assigner.effort);
      const double cost = search.best_cost();
      if (cost == kInfinity) {
        if (stage >= kStagesWithoutAnyFit) break;
        continue;
      }
      ECHELON_ASSERT(is_at_most(transport.value, cost, priced_capacity(open, transport)));
      const bool is_out_of_reach = cost - doubt * (cost - floor) >= goal.to_beat;
      if (!cheaper(floor, cost) || is_out_of_reach) break;
    }
    slot_of = search.best();
    const bool tries_wider = search.best_cost() == kInfinity && desperate && attempt == 0;
    if (!tries_wider || assigner.effort.deadline.passed()) {
      return {open.to_sites(std::move(slot_of)), search.best_cost()};
    }
  }
}

Draft assign_units(const PricedCosts& costs, const std::vector<int>& sites, const std::vector<int>& start,
                   const AssignGoal& goal, const Assigner& assigner) {
  OpenSites open;
  open.assign(costs, sites);
  const Transport transport = TransportSolver().solve(open, {}, {.cutoff = goal.to_beat}, assigner.effort.deadline);
  assigner.effort.work += transport.work;
  return transport.feasible ? assign_units(open, transport, start, goal, assigner) : Draft{};
}

SharedSolution assign_at_own_prices(const Problem& problem, std::vector<int> site_of, Prices prices, int rounds,
                                    const Assigner& assigner) {
  Effort& effort = assigner.effort;
  const std::vector<int> sites = sites_in_use(sites_at(problem, prices), whole_shares(site_of));
  std::vector<Order> orders;
  SharedSolution best;
  for (int round = 0; round < rounds; ++round) {
    orders.push_back(make_order(problem, sites, whole_shares(site_of)));
    const SupplyPlan mix = solve_supply(problem, orders, prices, effort.deadline);
    if (!mix.solved) break;
    prices = mix.prices;
    const PricedCosts costs(problem, prices, sites);
    effort.work += mix.work + costs.work_to_build();
    Draft draft = assign_units(costs, sites, site_of, {}, assigner);
    const bool is_known = draft.site_of == site_of && (round > 0 || !problem.is_priced());
    if (draft.cost == kInfinity || is_known) break;
    site_of = std::move(draft.site_of);
    SharedSolution solution = complete_within_limits(costs, site_of, prices, 1, assigner);
    if (!solution) continue;
    const bool priced_exactly = !cheaper(draft.cost, solution->cost);
    if (!best || solution->cost < best->cost) best = std::move(solution);
    if (priced_exactly) break;
  }
  return best;
}

}  // namespace echelon
