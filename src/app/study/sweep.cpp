#include "app/study/sweep.hpp"
#include "echelon/error.hpp"
#include "model/periods.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace echelon {

void Sweep::apply(int at, Network& network) const {
  if (axis == Axis::kDcs) network.max_open_dcs = static_cast<int>(limits[at]);
  if (axis == Axis::kCo2) network.max_co2 = limits[at];
  if (axis == Axis::kDistance) network.max_mean_distance = limits[at];
}

void require_sweepable(const Network& network, Axis axis) {
  const auto refuse_if = [](bool is_set, const std::string& setting) {
    if (is_set)
      throw InputError("the periods table has its own " + setting +
                       ", which is the limit to be varied; remove that column");
  };
  refuse_if(axis == Axis::kDcs && is_set_by_period(network, &Period::max_open_dcs), "max_open_dcs");
  refuse_if(axis == Axis::kCo2 && is_set_by_period(network, &Period::max_co2), "max_co2");
  refuse_if(axis == Axis::kDistance && is_set_by_period(network, &Period::max_mean_distance), "max_mean_distance");
}

std::string Sweep::folder(int at) const {
  return axis == Axis::kDcs ? fmt::format("dcs-{}", static_cast<int>(limits[at])) : fmt::format("point-{}", at + 1);
}

std::optional<Baseline> baseline_of_sweep(const Network& network, const std::optional<Plan>& today, Options options) {
  if (!today) return std::nullopt;
  return take_baseline(network, *today, options);
}

Options with_share_of_time(Options options, const RunSetup& setup, int runs_left) {
  if (!options.time_limit) return options;
  const double end = std::max(*options.time_limit - setup.reserve, *options.time_limit / 2);
  options.time_limit = std::max(0.01, (end - seconds_since(setup.start)) / runs_left);
  return options;
}

void offer_plan(const CostedPlan& plan, Result& result) {
  if (!result.plans.empty() && result.plans[0].cost.total() <= plan.cost.total()) return;
  result.plans = {plan};
  result.explanation.clear();
  certify(result, -kInfinity);
}

void inherit_bound(const Result& looser, Result& result) {
  if (!result.plans.empty() && looser.lower_bound > result.lower_bound) certify(result, *looser.lower_bound);
}

}  // namespace echelon
