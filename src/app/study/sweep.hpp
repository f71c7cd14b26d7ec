#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "app/study/scenario_runs.hpp"

namespace echelon {

/// The setting that a sweep limits: max_open_dcs, max_co2 or max_mean_distance.
enum class Axis : std::uint8_t { kDcs, kCo2, kDistance };

/// Runs of one network under several values of one limit.
struct Sweep {
  Axis axis = Axis::kDcs;
  std::vector<double> limits{};
  std::vector<ScenarioRun> runs{};  ///< One for each limit.
  std::optional<Baseline> today{};

  /// Gives the network the limit at this position.
  void apply(int at, Network& network) const;
  /// "dcs-N" for a count, and else "point-N". It also names the run's scenario.
  [[nodiscard]] std::string folder(int at) const;
};

/// The limit holds in each period alike. Throws InputError if the periods have their own.
void require_sweepable(const Network& network, Axis axis);

/// Today under the network's own limits, which all runs are compared with.
std::optional<Baseline> baseline_of_sweep(const Network& network, const std::optional<Plan>& today, Options options);

/// The next of so many runs gets an equal part of the time that is left.
Options with_share_of_time(Options options, const RunSetup& setup, int runs_left);

/// Puts a plan that is known to be feasible first, if the run has none as cheap.
void offer_plan(const CostedPlan& plan, Result& result);

/// Every plan under the run's limit is also one under the looser limit, so the bound of that holds for it too.
void inherit_bound(const Result& looser, Result& result);

}  // namespace echelon
