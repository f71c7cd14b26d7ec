#include "engine/assign/design.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include "core/flow/alternating_lp.hpp"
#include "core/flow/schedule_lp.hpp"
#include "core/supply/intake.hpp"
#include "core/supply/prices.hpp"

namespace echelon {
namespace {

/// Tangents stay where the next LP would gain less than this share of the value.
constexpr double kSettledWithin = 1e-5;
/// More move the tangents nearer to their loads, at an LP each.
constexpr int kMostSettlings = 4;
/// Open facilities x products x periods. With fewer, the LP of tied periods is quick from any prices.
constexpr double kNeedsWorthWarmingUp = 1000;
/// With more, it takes seconds even from good prices. Those of the supply hardly depend on which DCs are open.
constexpr double kMostNeedsInOneLp = 12'000;

}  // namespace

Design design_of(const Problem& problem, const std::vector<int>& open, Duals hint) {
  hint.prices = with_hubs(problem, with_gates(problem, std::move(hint.prices), open), open);
  hint.site_price.resize(problem.distribution.sites());
  Design design{sites_among(problem, open), std::move(hint)};
  if (design.duals.prices.stock.empty()) fit_tangents(problem, {}, design);
  return design;
}

Design widest_design(const Problem& problem) {
  std::vector<int> open = indices(problem.facilities.size());
  std::erase_if(open, [&](int facility) { return problem.facilities.status[facility] == DcStatus::kClosed; });
  return design_of(problem, open, {zero_prices(problem)});
}

void fit_tangents(const Problem& problem, const std::vector<double>& loads, Design& design) {
  design.duals.prices.stock = tangent_slopes(problem, design.sites, loads);
}

PeriodValue value_period(const Problem& problem, const Design& design, double cutoff, Effort& effort) {
  DesignLp lp(problem, design.sites, design.duals, effort);
  const DesignLp::Outcome outcome = lp.solve(problem.stock.empty() ? cutoff : kInfinity);
  PeriodValue valued{.design = {design.sites, lp.duals()},
                     .value = outcome.solved ? outcome.value : outcome.bound,
                     .solved = outcome.solved,
                     .feasible = outcome.feasible};
  if (!outcome.solved) return valued;
  valued.shares = lp.shares();
  if (problem.has_charges() && outcome.feasible && design.duals.prices.held.empty())
    valued.value += likely_excess(problem, lp.duals().prices, lp.flows(), effort.work);
  if (problem.stock.empty()) return valued;
  valued.loads = lp.loads();
  valued.value += stock_beyond_tangents(problem, design.duals.prices, valued.loads);
  return valued;
}

void settle_tangents(const Problem& problem, PeriodValue& valued, Effort& effort) {
  for (int round = 0; round < kMostSettlings && !problem.stock.empty(); ++round) {
    Design next = valued.design;
    fit_tangents(problem, valued.loads, next);
    double at_stake = 0;
    for (const int site : next.sites)
      at_stake +=
          std::abs(next.duals.prices.stock[site] - valued.design.duals.prices.stock_at(site)) * valued.loads[site];
    const double before = valued.value;
    if (at_stake > kSettledWithin * before) {
      PeriodValue again = value_period(problem, next, kInfinity, effort);
      if (again.solved && again.value < before) valued = std::move(again);
    }
    if (valued.value > before * (1 - kSettledWithin)) break;
  }
  fit_tangents(problem, valued.loads, valued.design);
}

double ValuedSchedule::value(const Horizon& horizon) const {
  double total = horizon.change_cost(schedule);
  for (int period = 0; period < horizon.periods(); ++period) total += horizon.factor[period] * periods[period].value;
  return is_feasible() ? total : kInfinity;
}

std::vector<Duals> ValuedSchedule::duals() const {
  std::vector<Duals> all;
  all.reserve(periods.size());
  for (const PeriodValue& period : periods) all.push_back(period.design.duals);
  return all;
}

namespace {

struct TiedSolution {
  DesignLp::Outcome outcome;
  std::vector<std::vector<Share>> shares;  ///< By period, as is the next.
  std::vector<Joined::Flows> flows;        ///< Only where stock needs them.
};

/// It moves the duals to those of the solution.
TiedSolution solve_tied(const Horizon& horizon, const std::vector<const Problem*>& problems, const Schedule& schedule,
                        std::vector<Duals>& duals, double cutoff, Effort& effort) {
  TiedSolution found{{}, std::vector<std::vector<Share>>(problems.size()), std::vector<Joined::Flows>(problems.size())};
  const double needs = 1.0 * count(schedule.front()) * problems.front()->products() * horizon.periods();
  if (!horizon.carries.empty() && !horizon.fixes_assignments && needs > kNeedsWorthWarmingUp) {
    AlternatingLp halves(horizon, problems, schedule, duals, effort);
    const bool has_prices = duals.back().prices.origins || halves.warm_up();
    const auto changes_supply = [](const Problem* problem) { return problem->chooses_gates() || problem->has_hubs(); };
    if (has_prices && needs > kMostNeedsInOneLp && std::ranges::none_of(problems, changes_supply)) {
      found.outcome = halves.solve_deliveries();
      found.shares = halves.shares();
      return found;
    }
  }
  const JoinedDesign all(horizon, problems, schedule, duals, Joined::Content::kAll, indices(horizon.periods()), effort);
  const bool has_curves = std::ranges::any_of(problems, [](const Problem* problem) { return !problem->stock.empty(); });
  DesignLp lp(all.problem(), all.sites(), all.hint, effort);
  found.outcome = lp.solve(has_curves ? kInfinity : cutoff);
  if (!found.outcome.solved) return found;
  all.joined.part(lp.duals(), duals);
  all.joined.part(lp.shares(), found.shares);
  if (has_curves) found.flows = all.joined.parted(lp.flows());
  if (all.problem().has_charges() && found.outcome.feasible)
    found.outcome.value += likely_excess(all.problem(), lp.duals().prices, lp.flows(), effort.work);
  return found;
}

}  // namespace

void value_tied_periods(const Horizon& horizon, const std::vector<const Problem*>& problems, ValuedSchedule& valued,
                        double cutoff, Effort& effort) {
  std::vector<Duals> duals = valued.duals();
  auto [outcome, shares, flows] = solve_tied(horizon, problems, valued.schedule, duals, cutoff, effort);
  double value = outcome.solved ? outcome.value : outcome.bound;
  for (int period = 0; period < horizon.periods(); ++period) {
    const Problem& problem = *problems[period];
    PeriodValue& one = valued.periods[period];
    one = {.design = {std::move(one.design.sites), std::move(duals[period])},
           .solved = outcome.solved,
           .feasible = outcome.feasible,
           .shares = std::move(shares[period])};
    if (!outcome.solved || problem.stock.empty()) continue;
    one.loads = site_loads(problem, one.shares, flows[period].flows);
    value += horizon.factor[period] * stock_beyond_tangents(problem, one.design.duals.prices, one.loads);
    fit_tangents(problem, one.loads, one.design);
  }
  for (PeriodValue& one : valued.periods) one.value = value / std::max(kTiny, sum(horizon.factor));
}

ValuedSchedule value_schedule(const Horizon& horizon, const std::vector<const Problem*>& problems, Schedule schedule,
                              const std::vector<Duals>& hints, bool settles, Effort& effort) {
  ValuedSchedule valued{std::move(schedule), std::vector<PeriodValue>(problems.size())};
  for (int period = 0; period < horizon.periods(); ++period)
    valued.periods[period].design =
        design_of(*problems[period], valued.schedule[horizon.stage_of[period]], hints[period]);
  if (horizon.is_tied()) {
    value_tied_periods(horizon, problems, valued, kInfinity, effort);
    return valued;
  }
  in_parallel(horizon.periods(), effort, [&](int period, Effort& own) {
    const Problem& problem = *problems[period];
    PeriodValue& one = valued.periods[period];
    one = value_period(problem, one.design, kInfinity, own);
    if (one.solved && settles) settle_tangents(problem, one, own);
    if (one.solved && !settles) fit_tangents(problem, one.loads, one.design);
  });
  return valued;
}

}  // namespace echelon
