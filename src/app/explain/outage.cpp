#include "app/explain/outage.hpp"

#include <algorithm>
#include <utility>

#include "app/explain/load_shift.hpp"
#include "app/study/runner.hpp"
#include "engine/probe/outage_probe.hpp"
#include "model/changes.hpp"
#include "model/edits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/tolerance.hpp"
#include "solver/solver.hpp"

namespace echelon {
namespace {

/// Unserved load is fined at so many times the usual cost of a unit. More would let the real costs drown in rounding.
constexpr double kFineOverUsualCost = 1e3;
/// A fine that is so many times higher checks a proven answer that leaves load unserved.
constexpr double kHigherFine = 1e3;
/// A solve begins with a probe's work, so it needs several times as long to do better.
constexpr double kProbesWorthSolving = 4;

double or_nothing(double price) { return price < kInfinity ? price : 0; }

double usual_unit_cost(const Verifier& verifier, double running_cost) {
  return running_cost > 0 && verifier.total_load() > 0 ? running_cost / verifier.total_load() : 1;
}

bool has_mixed_orders(const Verifier& verifier) {
  return verifier.network().source_by == SourceBy::kCustomer &&
         std::ranges::any_of(indices(count(verifier.network().customers)),
                             [&](int customer) { return verifier.demand(customer).size() > 1; });
}

/// A solve of all periods would be free to move their customers, or the day on which a DC changes its size.
bool would_gain_in_other_periods(const Verifier& verifier, const Plan& plan) {
  const auto resizes = [](const SiteChange& one) {
    return one.period > 0 && one.before != kShut && one.after != kShut;
  };
  return fixes_assignments(verifier.network()) || std::ranges::any_of(verifier.changes(plan), resizes);
}

}  // namespace

Outage::Outage(const Verifier& verifier, const Plan& plan, int period, int site, double running_cost)
    : verifier_(&verifier),
      plan_(&plan),
      period_(period),
      site_(site),
      fine_(kFineOverUsualCost * usual_unit_cost(verifier.period(period), running_cost)),
      spared_(verifier, plan, period),
      has_mixed_orders_(has_mixed_orders(verifier.period(period))) {}

Network Outage::network_with(double fine) const {
  Network network = frozen(verifier_->network(), *plan_);
  scale_changes(0, network);
  drop_budget(network);
  network.assignments = AssignmentKind::kFree;
  if (drops_all_minimums_) drop_minimums(network);
  if (is_over_time()) {
    take_out_in(period_, site_, network);
  } else {
    take_out(site_, network);
  }
  if (is_by_product_) network.source_by = SourceBy::kProduct;
  // Beside a fine, the customer's own price only breaks ties.
  const auto fined = [&](double own) { return fine + std::min(or_nothing(own), fine / kFineOverUsualCost); };
  spared_.reprice_the_rest([&](double own) { return fine == 0 ? or_nothing(own) : fined(own); }, network);
  return network;
}

Network Outage::network_serving_all_but(double most_unserved) const {
  Network network = network_with(0);
  const bool all_weigh = std::ranges::count(network.products, 0.0, &Product::weight) == 0;
  if (most_unserved == 0 && (all_weigh || is_over_time())) {
    spared_.reprice_the_rest([](double) { return kUnlimited; }, network);
  } else if (most_unserved < (1 - tolerance::kSliver) * total_load()) {
    network.service_levels = {{.distance = kUnlimited, .share = 1 - most_unserved / total_load()}};
  }
  return network;
}

Outage::Found Outage::read(const Verifier& edited, const CostedPlan& plan) const {
  const LoadShift shift(verifier_->period(period_), plan_in(*plan_, period_), plan_in(plan.plan, period_));
  Found found{.takers = shift.takers_of(edited.network(), site_)};
  CostBreakdown cost = plan.cost;
  cost.unmet_demand = 0;
  for (int period = 0; period < edited.periods(); ++period) {
    for (const Shortfall& row : edited.period(period).shortfalls(plan_in(plan.plan, period))) {
      const bool is_spared = spared_.holds(period, row.customer);
      if (!is_spared) found.unserved += row.load;
      if (is_spared && period == period_) found.unserved_of_spared += row.load;
      cost.unmet_demand += running_factor(edited.network(), period) * row.load *
                           or_nothing(unmet_cost(verifier_->period(period).network(), row.customer));
    }
  }
  found.cost = cost.total();
  return found;
}

void Outage::take(Found found) {
  const double sliver = tolerance::kSliver * total_load();
  const bool serves_more = !found_ || found.unserved < found_->unserved - sliver;
  if (serves_more || (found.unserved <= found_->unserved + sliver && found.cost < found_->cost))
    found_ = std::move(found);
  status_ = Status::kFeasible;
}

void Outage::take_bound(double bound) {
  bound_ = reportable_bound(std::max(bound, bound_.value_or(-kInfinity)), found_->cost, warnings_);
}

void Outage::take_probed(const Verifier& fined, std::optional<Plan> plan) {
  if (!plan) return;
  const Verdict verdict = fined.verify(*plan);
  if (!verdict.violations.empty()) return warnings_.push_back(rejected_plan_warning(verdict));
  take(read(fined, {std::move(*plan), verdict.cost}));
}

void Outage::probe(std::uint64_t seed, const Deadline& deadline) try {
  const Clock::time_point start = Clock::now();
  const Network network = network_with(fine_);
  const Verifier fined(network);
  if (is_over_time()) {
    OutageOverTime probed = probe_outage_over_time(fined, *plan_, period_, seed, deadline);
    unserved_if_split_ = probed.unserved_if_split;
    take_probed(fined, std::move(probed.plan));
    if (!found_ && !deadline.passed() && !std::exchange(drops_all_minimums_, true)) return probe(seed, deadline);
  } else {
    const OutageProbe probe(network, fine_, deadline);
    unserved_if_split_ = probe.unserved_if_split().value_or(0);
    take_probed(fined, probe.plan(seed));
    // A bound on whole customers says nothing once they are taken apart.
    if (found_ && (is_by_product_ || !has_mixed_orders_ || found_->unserved == 0))
      take_bound(probe.bound(network_with(0), found_->unserved));
  }
  if (found_) probe_seconds_ = seconds_since(start);
} catch (const OutOfTime&) {
  return;
}

void Outage::probe_by_product(std::uint64_t seed, const Deadline& deadline) {
  if (!has_mixed_orders_ || !found_ || found_->unserved == 0) return;
  is_by_product_ = true;
  probe(seed, deadline);
}

/// The plan without what the site delivers.
Plan Outage::start() const {
  Plan start = as_start(*plan_);
  std::erase_if((is_over_time() ? start.periods[period_] : start).assignments, [&](const Assignment& row) {
    return site_ == (row.dc == kAbsent ? count(verifier_->network().dcs) + row.plant : row.dc);
  });
  return start;
}

Result Outage::run(const Network& network, Options& options, double seconds) {
  if (options.time_limit) options.time_limit = std::max(kLeastTimeLimit, seconds);
  Result result = solve_network(network, options);
  std::ranges::copy(result.warnings, std::back_inserter(warnings_));
  if (!result.plans.empty()) options.starts = {as_start(result.plans[0].plan)};
  return result;
}

bool Outage::settle_sourcing(Options& options, const Deadline& deadline) {
  if (!has_mixed_orders_ || (!is_by_product_ && found_ && found_->unserved == 0)) return true;
  is_by_product_ = false;
  const Network whole = network_serving_all_but(0);
  const Result result = run(whole, options, deadline.left() / 3);
  is_by_product_ = result.plans.empty();
  if (is_by_product_) return result.status == Status::kInfeasible;
  // What was found product by product is no answer to this question.
  found_.reset();
  take(read(Verifier(whole), result.plans[0]));
  return true;
}

bool Outage::settle_unserved(Options& options, const Deadline& deadline) {
  for (const double fine : {fine_, kHigherFine * fine_}) {
    if (found_ && found_->unserved == 0) break;
    const Network fined = network_with(fine);
    const Result result = run(fined, options, deadline.left());
    if (!result.plans.empty()) take(read(Verifier(fined), result.plans[0]));
    if (result.status != Status::kOptimal) return found_ && found_->unserved == 0;
  }
  return true;
}

bool Outage::may_be_solved() const {
  return !is_over_time() || !found_ || !would_gain_in_other_periods(*verifier_, *plan_);
}

void Outage::solve(Options options) {
  if (options.time_limit.value_or(kInfinity) < kProbesWorthSolving * probe_seconds_) return;
  if (!may_be_solved()) return;
  const Deadline deadline(Clock::now(), options.time_limit.value_or(kInfinity), options.cancel);
  options.starts = {start()};
  const bool has_right_sourcing = settle_sourcing(options, deadline);
  has_least_unserved_ = settle_unserved(options, deadline);
  // No rule limits the unserved load of all periods together.
  if (!has_least_unserved_ || deadline.passed() || (is_over_time() && found_->unserved > 0)) return;

  const Network unfined = network_serving_all_but(found_->unserved);
  const Result cheapest = run(unfined, options, deadline.left());
  if (cheapest.plans.empty()) return;
  if (cheapest.status == Status::kOptimal) found_.reset();
  take(read(Verifier(unfined), cheapest.plans[0]));
  take_bound(cheapest.lower_bound.value_or(-kInfinity));
  if (has_right_sourcing && bound_ == found_->cost) status_ = Status::kOptimal;
}

double Outage::doubtful_load() const {
  return found_ && !has_least_unserved_ ? found_->unserved - unserved_if_split_ : 0;
}

}  // namespace echelon
