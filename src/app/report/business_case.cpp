#include "app/report/business_case.hpp"

#include <optional>
#include <vector>

#include "model/cost_parts.hpp"
#include "model/periods.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

/// What the plan gains on the baseline in one period, before any discount.
struct Gain {
  double running = 0;
  double one_off_cost = 0;
};

std::vector<Gain> gains_by_period(const Network& network, const Verdict& before, const Verdict& after) {
  std::vector<Gain> gains;
  for (int period = 0; period < period_count(network); ++period) {
    const bool is_whole = network.periods.empty();
    const CostBreakdown& was = is_whole ? before.cost : before.period_costs[period];
    const CostBreakdown& is = is_whole ? after.cost : after.period_costs[period];
    const double weight = is_whole ? 1 / annuity(network) : network.periods[period].weight;
    gains.push_back(
        {weight * (running_cost(was) - running_cost(is)), is.opening + is.closing - was.opening - was.closing});
  }
  return gains;
}

/// From whose end on the savings so far cover the changes so far. kNone if the last does not.
int payback_period(const std::vector<Gain>& gains) {
  int first = kNone;
  double balance = 0;
  for (int period = 0; period < count(gains); ++period) {
    balance += gains[period].running - gains[period].one_off_cost;
    if (balance < 0) first = kNone;
    if (balance >= 0 && first == kNone) first = period;
  }
  return first;
}

}  // namespace

Json business_case_json(const Verifier& verifier, const Baseline& baseline, const Plan& plan) {
  const Network& network = verifier.network();
  const Verdict verdict = verifier.verify(plan);
  const std::optional<double> saving = baseline.saving(verdict.cost.total());
  if (!saving) return {};
  const std::vector<Gain> gains = gains_by_period(network, baseline.verdict, verdict);
  Gain all;
  for (const Gain& gain : gains) all = {all.running + gain.running, all.one_off_cost + gain.one_off_cost};

  const CostBreakdown& before = baseline.verdict.cost;
  const double network_cost = before.total() - before.production - before.materials;
  const bool evolves = count(network.periods) > 1 && network.design == DesignKind::kEvolving;
  const bool is_repaid = !evolves && all.one_off_cost > 0 && all.running > tolerance::kProof * before.total();
  const int repaid_in = evolves && all.one_off_cost > 0 ? payback_period(gains) : kNone;
  return {{"one_off_cost", all.one_off_cost},
          {"yearly_saving", evolves ? Json() : Json(all.running)},
          {"payback_years", is_repaid ? Json(all.one_off_cost / all.running) : Json()},
          {"payback_period", repaid_in == kNone ? Json() : Json(network.periods[repaid_in].name)},
          {"present_value", *saving},
          {"network_cost", network_cost},
          {"share_of_network_cost", network_cost > 0 ? Json(*saving / network_cost) : Json()}};
}

}  // namespace echelon
