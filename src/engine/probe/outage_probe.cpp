#include "engine/probe/outage_probe.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/problem/translate.hpp"
#include "core/supply/coarse.hpp"
#include "engine/assign/rounding.hpp"

namespace echelon {

OutageProbe::OutageProbe(const Network& fined, double fine, const Deadline& deadline)
    : fine_(fine), deadline_(deadline), problem_(make_problem(fined, {}, deadline)), design_(widest_design(problem_)) {
  if (problem_.distribution.units() == 0) return;
  Effort effort{deadline};
  // Prices must rise from nothing to the fine, which takes far fewer steps on bundles.
  if (const Coarse coarse(problem_, count(design_.sites), effort); !coarse.is_the_problem())
    design_ = value_period(coarse.problem(), design_, kInfinity, effort).design;
  PeriodValue lp = value_period(problem_, design_, kInfinity, effort);
  deadline.throw_if_passed();
  if (!lp.feasible) return;
  settle_tangents(problem_, lp, effort);
  design_ = std::move(lp.design);
  unserved_if_split_ = delivered_loads(problem_.distribution, lp.shares)[problem_.upstream.unsupplied_site];
}

std::optional<Plan> OutageProbe::plan(std::uint64_t seed) const {
  if (!unserved_if_split_) return std::nullopt;
  const SharedSolution found = plan_period(problem_, design_, true, kInfinity, 1, LoneAssigner(seed, deadline_).get());
  return found ? std::optional(to_plan(problem_, *found)) : std::nullopt;
}

double OutageProbe::bound(const Network& unfined, double most_unserved) const try {
  if (!unserved_if_split_) return -kInfinity;
  Problem problem = make_problem(unfined, {}, deadline_);
  const int unmet = problem.upstream.unsupplied_site;
  problem.distribution.capacity[unmet] = most_unserved + tolerance::kSliver * problem.distribution.total_load;
  // With the fine as the price of that limit, the LP starts at the solution that it had.
  Duals hint = design_.duals;
  hint.site_price[unmet] = fine_;
  hint.prices.stock = chord_slopes(problem);
  Effort effort{deadline_};
  return DesignLp(problem, design_.sites, std::move(hint), effort).solve().bound;
} catch (const OutOfTime&) {
  return -kInfinity;
}

}  // namespace echelon
