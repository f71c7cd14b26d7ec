#include "core/flow/alternating_lp.hpp"

#include <algorithm>
#include <memory>

#include "core/flow/exact.hpp"
#include "core/flow/schedule_lp.hpp"

namespace echelon {
namespace {

/// Times what a unit of load costs to deliver. The LP then tries the plants' few stores before the DCs' many.
constexpr double kFirstPriceOfDcStorage = 10;

/// What the gates cost, less what the supply's limits are worth, since the deliveries pay the prices of those.
double supply_offset(const Problem& problem, const std::vector<int>& sites, Prices prices) {
  unprice_rows_of_closed_sites(problem, sites, prices);
  for (int row = 0; row < count(problem.rows); ++row) {
    if (!problem.rows[row].on_arcs) prices.row[row] = 0;
  }
  return price_offset(problem, prices);
}

}  // namespace

AlternatingLp::AlternatingLp(const Horizon& horizon, const std::vector<const Problem*>& problems,
                             const Schedule& schedule, std::vector<Duals>& duals, Effort& effort)
    : horizon_(horizon),
      problems_(problems),
      schedule_(schedule),
      duals_(duals),
      effort_(effort),
      shares_(problems.size()) {}

/// The first supply is that of each period by itself.
bool AlternatingLp::warm_up() {
  for (int period = 0; period < horizon_.periods(); ++period)
    duals_[period].prices.origins = std::make_shared<const Origins>(problems_[period]->upstream.stores.size());
  if (!solve_deliveries().feasible) return false;
  in_parallel(horizon_.periods(), effort_, [&](int period, Effort& own) { solve_levelled_supply(period, own); });
  if (!solve_deliveries().feasible) return false;
  for (int period = 0; period < horizon_.periods(); ++period) put_dc_stores_last(period);
  return solve_all_supply() && solve_deliveries().feasible;
}

DesignLp::Outcome AlternatingLp::solve_deliveries() {
  const std::vector<Duals> before = duals_;
  std::vector<DesignLp::Outcome> outcomes(problems_.size());
  in_parallel(horizon_.periods(), effort_, [&](int period, Effort& own) {
    const JoinedDesign one(horizon_, problems_, schedule_, before, Joined::Content::kDeliveries, {period}, own);
    DesignLp lp(one.problem(), one.sites(), one.hint, own);
    DesignLp::Outcome& outcome = outcomes[period] = lp.solve();
    if (!outcome.solved) return;
    outcome.value +=
        horizon_.factor[period] * supply_offset(*problems_[period], sites_in(period), before[period].prices);
    one.joined.part(lp.duals(), duals_);
    one.joined.part(lp.shares(), shares_);
  });
  DesignLp::Outcome all{.solved = std::ranges::all_of(outcomes, &DesignLp::Outcome::solved),
                        .feasible = std::ranges::all_of(outcomes, &DesignLp::Outcome::feasible),
                        .value = 0};
  for (const DesignLp::Outcome& outcome : outcomes) all.value += outcome.value;
  return all;
}

std::vector<int> AlternatingLp::sites_in(int period) const {
  return sites_among(*problems_[period], schedule_[horizon_.stage_of[period]]);
}

Order AlternatingLp::order_in(int period) const {
  return make_order(*problems_[period], sites_in(period), shares_[period]);
}

/// With no more than the mean load, since a peak draws on storage.
void AlternatingLp::solve_levelled_supply(int period, Effort& effort) {
  double mean = 0;
  for (const Problem* problem : problems_) mean += problem->distribution.total_load / count(problems_);
  const double share = std::min(1.0, mean / (problems_[period]->distribution.total_load + kTiny));
  Order order = order_in(period);
  for (int site = 0; site < order.needs.rows(); ++site) {
    for (int product = 0; product < order.needs.columns(); ++product) order.needs[site][product] *= share;
  }
  for (Term& term : order.terms) term.amount *= share;
  if (!can_be_supplied(*problems_[period], duals_[period].prices, order)) return;
  const SupplyPlan supply = solve_supply(*problems_[period], {&order, 1}, duals_[period].prices, effort.deadline);
  effort.work += supply.work;
  if (supply.feasible) duals_[period].prices.row = supply.prices.row;
}

void AlternatingLp::put_dc_stores_last(int period) {
  const Problem& problem = *problems_[period];
  const double price = kFirstPriceOfDcStorage * order_in(period).cost / (problem.distribution.total_load + kTiny);
  for (const Store& store : problem.upstream.stores) {
    if (store.arc == kNone || !horizon_.assets[store.asset].is_dc) continue;
    for (const Term& term : problem.upstream.terms_of(store.arc)) duals_[period].prices.row[term.row] = price;
  }
}

bool AlternatingLp::solve_all_supply() {
  const JoinedDesign all(horizon_, problems_, schedule_, duals_, Joined::Content::kSupply, indices(horizon_.periods()),
                         effort_);
  std::vector<Order> orders;
  orders.reserve(problems_.size());
  for (int period = 0; period < horizon_.periods(); ++period) orders.push_back(order_in(period));
  const Order order = all.joined.joined(orders);
  if (!can_be_supplied(all.problem(), all.hint.prices, order)) return false;
  const SupplyPlan supply = solve_supply(all.problem(), {&order, 1}, all.hint.prices, effort_.deadline);
  effort_.work += supply.work;
  if (supply.feasible) all.joined.part(Duals{supply.prices}, duals_);
  return supply.feasible;
}

}  // namespace echelon
