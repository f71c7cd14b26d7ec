#include "solver/split_advice.hpp"

#include <memory>
#include <vector>

#include "core/problem/translate.hpp"
#include "engine/search/site_search.hpp"

namespace echelon {

double cost_if_split(const Network& network, const Problem& problem, const Solution& plan,
                     const Deadline& deadline) try {
  constexpr int kSteps = 12;
  constexpr Work kWalkWork = 20'000'000;
  const bool has_no_limits = problem.distribution.is_uncapacitated() && !problem.is_priced();
  if (problem.distribution.split || has_no_limits || !problem.is_dense() || plan.open.empty()) return kInfinity;
  const Problem split = make_problem(network, {.split = true, .folds_changes = true}, deadline);
  const Guide guide = plain_guide(std::make_shared<const PricedCosts>(split, plan.prices, deadline));
  Effort effort{deadline};
  SiteSearch walk(guide, plan.open, {}, true);
  SiteSearch::Workspace space;
  if (!walk.settle(guide, space, effort)) return kInfinity;
  std::vector<int> best = plan.open;
  double least = walk.value();
  Random random(1);
  for (int step = 0; step < kSteps && effort.work < kWalkWork && walk.step(guide, space, random, effort); ++step) {
    if (!walk.transport().feasible || walk.value() >= least) continue;
    least = walk.value();
    best = walk.sites();
  }
  const SharedSolution solution =
      solve_split(*guide.costs, best, (1 - kSplitWorthTelling) * plan.cost, effort).solution;
  return solution ? solution->cost : kInfinity;
} catch (const OutOfTime&) {
  return kInfinity;
}

}  // namespace echelon
