#include "app/study/mean_design.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "app/study/series.hpp"
#include "model/changes.hpp"
#include "model/edits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"

namespace echelon {
namespace {

/// Of the run's time, for both solves together.
constexpr double kMeanDesignShare = 0.12;
constexpr double kMostMeanDesignSeconds = 60;
constexpr double kLeastMeanDesignSeconds = 2;
constexpr double kMeanDesignGap = 2e-4;

/// Periods with storage between them are seasons.
bool has_futures(const Network& network) {
  return network.design == DesignKind::kFixed && count(network.periods) > 1 && !has_storage(network);
}

}  // namespace

double seconds_for_mean_design(const Network& network, const Options& options) {
  return has_futures(network) && options.time_limit
             ? std::min(kMeanDesignShare * *options.time_limit, kMostMeanDesignSeconds)
             : 0;
}

std::optional<MeanDesign> compare_with_mean_design(const Verifier& verifier, Options options, Parts parts,
                                                   Result& result) {
  const Network& network = verifier.network();
  if (!has_futures(network) || result.plans.empty() || result.stop_reason == StopReason::kInterrupted)
    return std::nullopt;
  const Clock::time_point start = Clock::now();
  const double seconds = options.time_limit ? seconds_for_mean_design(network, options)
                                            : std::max(kLeastMeanDesignSeconds, kMeanDesignShare * result.seconds);
  const bool is_timed = options.time_limit || !options.iterations;
  if (options.iterations) options.iterations = 1 + *options.iterations / 4;
  if (is_timed) options.time_limit = std::max(0.001, seconds / 2);
  options.gap = std::max(options.gap, kMeanDesignGap);
  options.on_progress = {};
  options.starts = {as_start(result.plans[0].plan.periods.front())};
  // Every period pays the running cost, and only the first the changes.
  Network once = at_mean_demand(network);
  double periods = 0;
  for (const Period& period : network.periods) periods += period.discount * period.weight;
  if (periods > 0) scale_changes(network.periods.front().discount / periods, once);
  const Result planned = solve_network(once, options, {.parts = parts});
  if (planned.plans.empty()) return std::nullopt;
  MeanDesign mean{as_start(planned.plans[0].plan)};
  mean.design.assignments.clear();
  const std::vector<bool> plants = open_plant_flags(once, planned.plans[0].plan);
  mean.design.open_plants = indices(count(plants));
  std::erase_if(mean.design.open_plants, [&](int plant) { return has_plant_rules(network) && !plants[plant]; });

  const auto has_design = [&](const CostedPlan& one) { return same_sites(one.plan.periods.front(), mean.design); };
  std::optional<CostedPlan> known;
  if (const auto same = std::ranges::find_if(result.plans, has_design); same != result.plans.end()) known = *same;
  if (!known) {
    options.starts.clear();
    if (is_timed) options.time_limit = std::max(0.001, seconds - seconds_since(start));
    Result tried = solve_network(frozen(network, mean.design), options, {.parts = parts});
    mean.explanation = std::move(tried.explanation);
    if (tried.plans.empty() && tried.status != Status::kInfeasible) return std::nullopt;
    if (!tried.plans.empty()) known = std::move(tried.plans[0]);
  }
  result.seconds += seconds_since(start);
  if (!known) return mean;
  const Verdict verdict = verifier.verify(known->plan);
  mean.explanation = verdict.violations;
  if (!verdict.violations.empty()) return mean;
  mean.cost = verdict.cost.total();
  mean.period_costs = verdict.period_costs;
  if (cheaper(*mean.cost, result.plans[0].cost.total())) offer_plan({std::move(known->plan), verdict.cost}, result);
  return mean;
}

}  // namespace echelon
