#include "core/flow/tied_supply.hpp"

#include <algorithm>
#include <map>

#include "core/flow/exact.hpp"
#include "core/flow/lane_search.hpp"

namespace echelon {
namespace {

std::vector<Order> orders_of(const Horizon& horizon, const Outline& outline, Effort& effort) {
  std::vector<Order> orders(horizon.periods());
  in_parallel(horizon.periods(), effort, [&](int period, Effort& own) {
    const Problem& problem = horizon.problems[period];
    orders[period] =
        make_order(problem, sites_among(problem, outline.schedule[horizon.stage_of[period]]), outline.shares[period]);
    own.work += work_of::following(2 * Work{count(outline.shares[period])});
  });
  return orders;
}

std::vector<Duals> hints_under_schedule(const Horizon& horizon, const Outline& outline) {
  std::vector<Duals> hints;
  for (int period = 0; period < horizon.periods(); ++period) {
    const Problem& problem = horizon.problems[period];
    const std::vector<int>& open = outline.schedule[horizon.stage_of[period]];
    hints.push_back({with_hubs(problem, with_gates(problem, outline.hints[period], open), open)});
  }
  return hints;
}

/// False if a unit's source is closed in one of its periods.
bool keep_first_sources(const Horizon& horizon, Outline& outline) {
  std::map<int, std::vector<Share>> first;
  for (int period = 0; period < horizon.periods(); ++period) {
    const std::vector<int>& numbers = horizon.problems[period].unit_numbers;
    const std::vector<int> states = horizon.states(outline.schedule[horizon.stage_of[period]]);
    const std::vector<Share> given = std::exchange(outline.shares[period], {});
    for (int unit = 0; unit < count(numbers); ++unit) {
      const std::span<const Share> own = rows_with(given, &Share::unit, unit);
      for (Share row : first.try_emplace(numbers[unit], own.begin(), own.end()).first->second) {
        const int asset = horizon.asset_of[row.site];
        if (asset != kNone && states[asset] == kShut) return false;
        if (asset != kNone) row.site = horizon.assets[asset].facility(states[asset]);
        outline.shares[period].push_back({unit, row.site, row.share});
      }
    }
  }
  return true;
}

bool keeps_limits_but_supply(const Horizon& horizon, const Outline& outline) {
  return std::ranges::all_of(indices(horizon.periods()), [&](int period) {
    const Problem& problem = horizon.problems[period];
    const std::vector<int>& open = outline.schedule[horizon.stage_of[period]];
    const auto is_open = [&](const Share& row) { return std::ranges::binary_search(open, row.site); };
    return std::ranges::all_of(outline.shares[period], is_open) && problem.facilities.quotas.allows(open) &&
           keeps_delivery_limits(problem, sites_among(problem, open), outline.shares[period]);
  });
}

}  // namespace

Outline outline_of(const Horizon& horizon, const Solution& plan) {
  Outline outline{horizon.schedule(horizon.openings(plan)), {}, {}};
  for (int period = 0; period < horizon.periods(); ++period) {
    const Solution& own = plan.in(period);
    outline.shares.push_back(shares_of(own));
    outline.hints.emplace_back(own.prices).held = holds_for(horizon.problems[period].upstream, own.flows);
  }
  return outline;
}

TiedSupply::TiedSupply(const Horizon& horizon, const Outline& outline, const std::vector<Order>& orders, Effort& effort)
    : horizon_(horizon),
      outline_(outline),
      hints_(hints_under_schedule(horizon, outline)),
      joined_(horizon, problems_of(horizon), outline.schedule, outline.hints, Joined::Content::kSupply,
              indices(horizon.periods()), effort),
      order_(joined_.joined(orders)) {
  for (const Order& order : orders) order_costs_.push_back(order.cost);
}

TiedSupply::TiedSupply(const Horizon& horizon, const Outline& outline, Effort& effort)
    : TiedSupply(horizon, outline, orders_of(horizon, outline, effort), effort) {}

Prices TiedSupply::hint() const { return joined_.joined(hints_).prices; }

SupplyPlan TiedSupply::solve(const Prices& hint, Effort& effort) const {
  const Problem& problem = joined_.problem();
  const auto supply_at = [&](const Prices& prices) {
    if (!can_be_supplied(problem, prices, order_)) return SupplyPlan{.solved = true};
    SupplyPlan plan = solve_supply(problem, {&order_, 1}, prices, effort.deadline);
    effort.work += plan.work;
    return plan;
  };
  SupplyPlan supply =
      problem.has_charges() ? supply_with_charges(problem, order_, hint, supply_at, effort) : supply_at(hint);
  effort.failed_lps += supply.solved ? 0 : 1;
  return supply;
}

SharedSolution TiedSupply::plan(const Prices& hint, Effort& effort) const {
  if (std::ranges::count(order_costs_, kInfinity) > 0) return nullptr;
  const SupplyPlan supply = solve(hint, effort);
  if (!supply.feasible) return nullptr;
  std::vector<Duals> duals = hints_;
  joined_.part(Duals{at_slopes(supply.prices)}, duals);
  std::vector<Joined::Flows> flows = joined_.parted(supply.flows);
  std::vector<SharedSolution> plans;
  for (int period = 0; period < horizon_.periods(); ++period) {
    const Problem& problem = horizon_.problems[period];
    const std::vector<Share>& shares = outline_.shares[period];
    Solution plan{.open = sites_among(problem, outline_.schedule[horizon_.stage_of[period]]),
                  .site_of = main_sites(problem.distribution.units(), shares),
                  .shares = problem.distribution.split ? shares : std::vector<Share>{},
                  .flows = std::move(flows[period].flows),
                  .prices = at_slopes(std::move(duals[period].prices)),
                  .cost = order_costs_[period] + flows[period].keeping_cost,
                  .kept = std::move(flows[period].kept)};
    for (const int gate : problem.gates_and_hubs())
      plan.cost += plan.prices.shut[gate] ? 0 : problem.facilities.fixed_cost[gate];
    for (const ArcFlow& flow : plan.flows) plan.cost += flow.quantity * problem.upstream.arcs[flow.arc].cost;
    plan.cost += charge_excess(problem.upstream, plan.flows);
    if (!problem.stock.empty()) plan.cost += stock_cost(problem, site_loads(problem, shares, plan.flows));
    plans.push_back(plan.cost < kInfinity ? std::make_shared<const Solution>(std::move(plan)) : nullptr);
  }
  return join_periods(horizon_, std::move(plans));
}

SharedSolution complete_horizon(const Horizon& horizon, Outline outline, Effort& effort) {
  if (horizon.change_cost(outline.schedule) == kInfinity) return nullptr;
  for (int period = 0; period < horizon.periods() && horizon.is_tied(); ++period)
    tidy_shares(outline.shares[period], horizon.problems[period].distribution.units());
  if (horizon.fixes_assignments && !keep_first_sources(horizon, outline)) return nullptr;
  if (!horizon.carries.empty()) {
    if (!keeps_limits_but_supply(horizon, outline)) return nullptr;
    const TiedSupply supply(horizon, outline, effort);
    return supply.plan(supply.hint(), effort);
  }
  std::vector<SharedSolution> plans;
  for (int period = 0; period < horizon.periods(); ++period) {
    plans.push_back(complete_period(horizon, period, outline.schedule[horizon.stage_of[period]],
                                    std::move(outline.shares[period]), outline.hints[period], effort));
    if (!plans.back()) return nullptr;
  }
  return join_periods(horizon, std::move(plans));
}

}  // namespace echelon
