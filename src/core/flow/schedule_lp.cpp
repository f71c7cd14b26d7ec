#include "core/flow/schedule_lp.hpp"

#include <algorithm>

#include "core/supply/tangents.hpp"

namespace echelon {

std::vector<Prices> prices_of(const std::vector<Duals>& duals) {
  std::vector<Prices> prices;
  prices.reserve(duals.size());
  for (const Duals& own : duals) prices.push_back(own.prices);
  return prices;
}

JoinedDesign::JoinedDesign(const Horizon& horizon, const std::vector<const Problem*>& problems,
                           const Schedule& schedule, const std::vector<Duals>& duals, Joined::Content content,
                           std::vector<int> periods, Effort& effort)
    : joined(horizon, problems, schedule, prices_of(duals), content, std::move(periods), effort),
      hint(joined.joined(duals)) {}

ScheduleBound bound_schedule(const Horizon& horizon, const Schedule& schedule, std::vector<Duals> hints, double cutoff,
                             Effort& effort) {
  ScheduleBound found{horizon.change_cost(schedule)};
  for (int period = 0; period < horizon.periods(); ++period) {
    const Problem& problem = horizon.problems[period];
    const std::vector<int>& design = schedule[horizon.stage_of[period]];
    if (!problem.facilities.quotas.allows(design) || !problem.distribution.could_serve(sites_among(problem, design)))
      return {};
    Prices& prices = hints[period].prices;
    prices = with_gates(problem, std::move(prices), design);
    prices.stock = chord_slopes(problem);
    prices.origins = nullptr;
  }
  if (found.bound == kInfinity) return {};
  std::vector<std::vector<Share>> shares(horizon.periods());
  bool is_feasible = true;
  const auto solve = [&](DesignLp& lp, double factor) {
    const DesignLp::Outcome outcome = lp.solve(horizon.is_plain ? cutoff : kInfinity);
    found.bound = outcome.bound == kInfinity ? kInfinity : found.bound + factor * std::max(0.0, outcome.bound);
    return is_feasible = is_feasible && outcome.feasible;
  };
  if (horizon.is_tied()) {
    const JoinedDesign all(horizon, problems_of(horizon), schedule, hints, Joined::Content::kAll,
                           indices(horizon.periods()), effort);
    if (DesignLp lp(all.problem(), all.sites(), all.hint, effort); solve(lp, 1)) {
      all.joined.part(lp.shares(), shares);
      all.joined.part(lp.duals(), hints);
    }
  }
  for (int period = 0; period < horizon.periods() && !horizon.is_tied() && found.bound < kInfinity; ++period) {
    const Problem& problem = horizon.problems[period];
    DesignLp lp(problem, sites_among(problem, schedule[horizon.stage_of[period]]), hints[period], effort);
    if (!solve(lp, horizon.factor[period])) continue;
    shares[period] = lp.shares();
    hints[period] = lp.duals();
  }
  if (is_feasible) found.plan = complete_horizon(horizon, {schedule, std::move(shares), prices_of(hints)}, effort);
  return found;
}

}  // namespace echelon
