// Each period's deliveries and the supply are solved in turn. The first supply is that of each period by itself.

#include "core/flow/warm_up.hpp"

#include <algorithm>
#include <memory>

#include "core/flow/schedule_lp.hpp"
#include "core/supply/supply_lp.hpp"

namespace echelon {
namespace {

constexpr int kSuppliesOfAllPeriods = 2;
/// Times what a unit of load costs to deliver. The LP then tries the plants' few stores before the DCs' many.
constexpr double kFirstPriceOfDcStorage = 10;

class WarmUp {
 public:
  WarmUp(const Horizon& horizon, const std::vector<const Problem*>& problems, const Schedule& schedule,
         std::vector<Duals>& duals, Effort& effort)
      : horizon_(horizon),
        problems_(problems),
        schedule_(schedule),
        duals_(duals),
        effort_(effort),
        orders_(problems.size()) {}

  void run() {
    for (int period = 0; period < horizon_.periods(); ++period)
      duals_[period].prices.origins = std::make_shared<const Origins>(problems_[period]->upstream.stores.size());
    if (!solve_deliveries()) return;
    in_parallel(horizon_.periods(), effort_, [&](int period, Effort& own) { solve_levelled_supply(period, own); });
    if (!solve_deliveries()) return;
    for (int period = 0; period < horizon_.periods(); ++period) put_dc_stores_last(period);
    for (int round = 0; round < kSuppliesOfAllPeriods; ++round) {
      if (!solve_all_supply() || !solve_deliveries()) return;
    }
  }

 private:
  /// Like `solve_all_supply`, it is false unless all is feasible.
  bool solve_deliveries() {
    const std::vector<Duals> before = duals_;
    std::vector<std::vector<Share>> shares(problems_.size());
    std::vector<char> is_served(problems_.size());
    in_parallel(horizon_.periods(), effort_, [&](int period, Effort& own) {
      const JoinedDesign one(horizon_, problems_, schedule_, before, Joined::Content::kDeliveries, {period}, own);
      DesignLp lp(one.problem(), one.sites(), one.hint, own);
      if (!lp.solve().feasible) return;
      one.joined.part(lp.duals(), duals_);
      one.joined.part(lp.shares(), shares);
      const Problem& problem = *problems_[period];
      orders_[period] = make_order(problem, sites_among(problem, schedule_[horizon_.stage_of[period]]), shares[period]);
      is_served[period] = 1;
    });
    return std::ranges::count(is_served, 0) == 0;
  }

  /// With no more than the mean load, since a peak draws on storage.
  void solve_levelled_supply(int period, Effort& effort) {
    double mean = 0;
    for (const Problem* problem : problems_) mean += problem->distribution.total_load / count(problems_);
    const double share = std::min(1.0, mean / (problems_[period]->distribution.total_load + kTiny));
    Order order = orders_[period];
    for (int site = 0; site < order.needs.rows(); ++site) {
      for (int product = 0; product < order.needs.columns(); ++product) order.needs[site][product] *= share;
    }
    for (Term& term : order.terms) term.amount *= share;
    if (!can_be_supplied(*problems_[period], duals_[period].prices, order)) return;
    const SupplyPlan supply = solve_supply(*problems_[period], {&order, 1}, duals_[period].prices, effort.deadline);
    effort.work += supply.work;
    if (supply.feasible) duals_[period].prices.row = supply.prices.row;
  }

  void put_dc_stores_last(int period) {
    const Problem& problem = *problems_[period];
    const double price = kFirstPriceOfDcStorage * orders_[period].cost / (problem.distribution.total_load + kTiny);
    for (const Store& store : problem.upstream.stores) {
      if (store.arc == kNone || !horizon_.assets[store.asset].is_dc) continue;
      for (const Term& term : problem.upstream.terms_of(store.arc)) duals_[period].prices.row[term.row] = price;
    }
  }

  bool solve_all_supply() {
    const JoinedDesign all(horizon_, problems_, schedule_, duals_, Joined::Content::kSupply,
                           indices(horizon_.periods()), effort_);
    const Order order = all.joined.joined(orders_);
    if (!can_be_supplied(all.problem(), all.hint.prices, order)) return false;
    const SupplyPlan supply = solve_supply(all.problem(), {&order, 1}, all.hint.prices, effort_.deadline);
    effort_.work += supply.work;
    if (supply.feasible) all.joined.part(Duals{supply.prices}, duals_);
    return supply.feasible;
  }

  const Horizon& horizon_;
  const std::vector<const Problem*>& problems_;
  const Schedule& schedule_;
  std::vector<Duals>& duals_;
  Effort& effort_;
  std::vector<Order> orders_;
};

}  // namespace

void warm_up(const Horizon& horizon, const std::vector<const Problem*>& problems, const Schedule& schedule,
             std::vector<Duals>& duals, Effort& effort) {
  WarmUp(horizon, problems, schedule, duals, effort).run();
}

}  // namespace echelon
