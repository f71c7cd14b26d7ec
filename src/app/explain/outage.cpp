#include "app/explain/outage.hpp"

#include <algorithm>
#include <utility>

#include "app/explain/load_shift.hpp"
#include "engine/probe/outage_probe.hpp"
#include "model/changes.hpp"
#include "model/edits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/tolerance.hpp"
#include "solver/solver.hpp"

namespace echelon {
namespace {

/// Unserved load is fined at so many times the usual cost of a unit. More would let the real costs drown in rounding,
/// so a higher fine only checks a proven answer that leaves load unserved.
constexpr double kFineOverUsualCost = 1e3;
constexpr double kHigherFine = 1e3;
/// A solve begins with a probe's work, so it needs several times as long to do better.
constexpr double kProbesWorthSolving = 4;

double own_price(const Network& network, int customer) {
  const double price = unmet_cost(network, customer);
  return price < kInfinity ? price : 0;
}

double usual_unit_cost(const Verifier& verifier, double running_cost) {
  double cost = verifier.total_load() > 0 ? running_cost / verifier.total_load() : 0;
  for (int customer = 0; customer < count(verifier.network().customers); ++customer)
    cost = std::max(cost, own_price(verifier.network(), customer));
  return cost > 0 ? cost : 1;
}

}  // namespace

Outage::Outage(const Verifier& verifier, const Plan& plan, int site, double running_cost)
    : verifier_(&verifier),
      plan_(&plan),
      site_(site),
      fine_(kFineOverUsualCost * usual_unit_cost(verifier, running_cost)) {}

Network Outage::network_with(double fine) const {
  Network network = frozen(verifier_->network(), *plan_);
  scale_changes(0, network);
  take_out(site_, network);
  for (int customer = 0; customer < count(network.customers); ++customer)
    network.customers[customer].unmet_cost = fine + own_price(verifier_->network(), customer);
  return network;
}

Outage::Found Outage::read(const Verifier& fined, const CostedPlan& plan) const {
  Found found{.takers = LoadShift(*verifier_, *plan_, plan.plan).takers_of(fined.network(), site_)};
  CostBreakdown cost = plan.cost;
  cost.unmet_demand = 0;
  for (const Shortfall& row : fined.shortfalls(plan.plan)) {
    found.unserved += row.load;
    cost.unmet_demand += row.load * own_price(verifier_->network(), row.customer);
  }
  found.cost = cost.total();
  return found;
}

void Outage::take_bound(double bound) {
  bound_ = reportable_bound(std::max(bound, bound_.value_or(-kInfinity)), found_->cost, warnings_);
}

void Outage::probe(std::uint64_t seed, const Deadline& deadline) try {
  const Clock::time_point start = Clock::now();
  const Network network = network_with(fine_);
  const OutageProbe probe(network, fine_, deadline);
  unserved_if_split_ = probe.unserved_if_split().value_or(0);
  std::optional<Plan> plan = probe.plan(seed);
  if (!plan) return;
  const Verifier fined(network);
  const Verdict verdict = fined.verify(*plan);
  if (!verdict.violations.empty()) return warnings_.push_back(rejected_plan_warning(verdict));
  status_ = Status::kFeasible;
  found_ = read(fined, {std::move(*plan), verdict.cost});
  take_bound(probe.bound(network_with(0), found_->unserved));
  probe_seconds_ = seconds_since(start);
} catch (const OutOfTime&) {
  return;
}

/// The plan without what the site delivers.
Plan Outage::start_on(const Network& network) const {
  Plan start = as_start(*plan_);
  std::erase_if(start.assignments, [&](const Assignment& row) {
    return site_ == (row.dc == kAbsent ? count(network.dcs) + row.plant : row.dc);
  });
  return with_sizes_of(network, verifier_->network(), std::move(start));
}

void Outage::take_result(const Verifier& fined, double fine, const Result& result) {
  std::ranges::copy(result.warnings, std::back_inserter(warnings_));
  if (result.plans.empty()) return;
  Found found = read(fined, result.plans[0]);
  const auto with_fines = [&](const Found& one) { return one.cost + fine * one.unserved; };
  if (result.status == Status::kOptimal || !found_ || with_fines(found) < with_fines(*found_)) {
    // A bound on plans that leave less unserved says nothing of this one.
    if (found_ && exceeds(found.unserved, found_->unserved)) bound_.reset();
    found_ = std::move(found);
    status_ = result.status;
  }
  if (result.status == Status::kOptimal) return take_bound(found_->cost);
  // Where the gap is one of fines, it can be wider than the whole real cost.
  const double bound = result.lower_bound.value_or(-kInfinity) - fine * found_->unserved;
  take_bound(bound >= 0 ? bound : -kInfinity);
}

void Outage::solve(Options options) {
  if (options.time_limit.value_or(kInfinity) < kProbesWorthSolving * probe_seconds_) return;
  const Clock::time_point start = Clock::now();
  const Network network = network_with(fine_);
  const Verifier fined(network);
  options.starts = {start_on(network)};
  take_result(fined, fine_, Solver(fined, options).run());
  if (status_ != Status::kOptimal || found_->unserved == 0) return;

  if (options.time_limit) options.time_limit = std::max(0.001, *options.time_limit - seconds_since(start));
  const Network stricter_network = network_with(kHigherFine * fine_);
  const Verifier stricter(stricter_network);
  const Result result = Solver(stricter, options).run();
  if (!result.plans.empty() && exceeds(found_->unserved, read(stricter, result.plans[0]).unserved))
    take_result(stricter, kHigherFine * fine_, result);
}

double Outage::doubtful_load() const {
  return found_ && status_ != Status::kOptimal ? found_->unserved - unserved_if_split_ : 0;
}

}  // namespace echelon
