#include "app/explain/outages.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "app/explain/load_shift.hpp"
#include "app/report/summary.hpp"
#include "model/changes.hpp"
#include "model/cost_parts.hpp"
#include "model/edits.hpp"
#include "model/limits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/tolerance.hpp"
#include "model/words.hpp"
#include "solver/solver.hpp"

namespace echelon {
namespace {

/// Unserved load is fined at so many times the usual cost of a unit. More would let the real costs drown in rounding,
/// so a higher fine only checks a proven answer that leaves load unserved.
constexpr double kFineOverUsualCost = 1e3;
constexpr double kHigherFine = 1e3;

/// A solve in which each unit of unserved load pays a fine, beside any price that it has.
struct Fined {
  Result result;
  double unserved = 0;
  double cost = 0;                ///< Without the fines, like the next.
  std::optional<double> bound{};  ///< On the plans that leave no more unserved.
};

double usual_unit_cost(const Verifier& verifier, double running_cost) {
  double cost = verifier.total_load() > 0 ? running_cost / verifier.total_load() : 0;
  for (int customer = 0; customer < count(verifier.network().customers); ++customer) {
    if (const double price = unmet_cost(verifier.network(), customer); price < kInfinity) cost = std::max(cost, price);
  }
  return cost > 0 ? cost : 1;
}

Fined solve_with_fine(Network network, double fine, const Options& options) {
  std::vector<double> prices;
  for (int customer = 0; customer < count(network.customers); ++customer) {
    const double price = unmet_cost(network, customer);
    network.customers[customer].unmet_cost = fine + prices.emplace_back(price < kInfinity ? price : 0);
  }
  const Verifier verifier(network);
  Fined fined{Solver(verifier, options).run()};
  if (fined.result.plans.empty()) return fined;
  const CostedPlan& best = fined.result.plans[0];
  CostBreakdown cost = best.cost;
  cost.unmet_demand = 0;
  for (const Shortfall& row : verifier.shortfalls(best.plan)) {
    fined.unserved += row.load;
    cost.unmet_demand += row.load * prices[row.customer];
  }
  fined.cost = cost.total();
  // Where the gap is one of fines, it can be wider than the whole real cost.
  const double gap = best.cost.total() - fined.result.lower_bound.value_or(-kInfinity);
  if (gap <= fined.cost) fined.bound = fined.cost - gap;
  return fined;
}

/// The plan without what the site delivers, for a start.
Plan without_deliveries(const Network& network, int site, Plan plan) {
  std::erase_if(plan.assignments, [&](const Assignment& row) {
    return site == (row.dc == kAbsent ? count(network.dcs) + row.plant : row.dc);
  });
  return plan;
}

}  // namespace

Outages::Outages(const Verifier& verifier, const Plan& plan) : verifier_(verifier), plan_(plan) {
  for (int period = 0; period < verifier.periods(); ++period) {
    const Verifier& own = verifier.period(period);
    const Plan& part = plan_in(plan, period);
    running_costs_.push_back(running_cost(own.verify(part).cost));
    const std::vector<int> states = site_states(own.network(), part);
    const std::vector<double> loads = loads_of_sites(own, part);
    for (int site = 0; site < count(states); ++site) {
      if (states[site] != kShut) outages_.push_back({period, site, loads[site]});
    }
  }
}

void Outages::answer(Outage& outage, Options options) const {
  const Verifier& own = verifier_.period(outage.period);
  const Plan& plan = plan_in(plan_, outage.period);
  Network network = frozen(own.network(), plan);
  scale_changes(0, network);
  take_out(outage.site, network);
  options.starts = {
      with_sizes_of(network, own.network(), without_deliveries(network, outage.site, without_flows(plan)))};

  const Clock::time_point start = Clock::now();
  const double fine = kFineOverUsualCost * usual_unit_cost(own, running_costs_[outage.period]);
  Fined found = solve_with_fine(network, fine, options);
  outage.warnings = found.result.warnings;
  if (options.time_limit) options.time_limit = std::max(0.001, *options.time_limit - seconds_since(start));
  if (found.unserved > 0 && found.result.status == Status::kOptimal) {
    Fined stricter = solve_with_fine(network, kHigherFine * fine, options);
    if (!stricter.result.plans.empty() && exceeds(found.unserved, stricter.unserved)) found = std::move(stricter);
  }

  outage.answer["status"] = name_of(found.result.status);
  if (found.result.plans.empty()) return;
  const Period& worth = period_of(verifier_.network(), outage.period);
  const auto extra = [&](double cost) {
    return worth.discount * worth.weight * (cost - running_costs_[outage.period]);
  };
  outage.answer["extra_cost"] = extra(found.cost);
  outage.answer["unserved_load"] = found.unserved;
  if (found.bound) outage.answer["lower_bound"] = extra(*found.bound);
  outage.answer["load_goes_to"] = LoadShift(own, plan, found.result.plans[0].plan).takers_of(network, outage.site);
}

std::vector<Question> Outages::questions() {
  std::vector<int> order = indices(count(outages_));
  std::ranges::stable_sort(order, std::greater{}, [&](int at) { return outages_[at].load; });
  std::vector<Question> all;
  all.reserve(order.size());
  const double share_of_horizon = 1.0 / verifier_.periods();
  for (const int at : order) {
    all.push_back({.weight = share_of_horizon,
                   .answer = [this, at](Options options) { answer(outages_[at], std::move(options)); },
                   .least_probes = share_of_horizon});
  }
  return all;
}

Json Outages::rows() const {
  const Network& network = verifier_.network();
  Json rows = Json::array();
  for (const Outage& outage : outages_) {
    Json& row = rows.emplace_back(Json{{"kind", site_kind(network, outage.site)},
                                       {"site", site_name(network, outage.site)},
                                       {"load", outage.load},
                                       {"status", name_of(Status::kNoneFound)}});
    row.update(outage.answer);
    if (!network.periods.empty()) row["period"] = network.periods[outage.period].name;
  }
  return rows;
}

std::vector<std::string> Outages::warnings() const {
  std::vector<std::string> all;
  for (const Outage& outage : outages_) {
    for (const std::string& warning : outage.warnings)
      all.push_back("in the outage of " + quote(site_name(verifier_.network(), outage.site)) + ", " + warning);
  }
  return all;
}

}  // namespace echelon
