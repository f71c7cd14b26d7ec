#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "app/study/scenario_runs.hpp"

namespace echelon {

/// The setting that a sweep limits: max_open_dcs, max_co2, max_mean_distance or max_changes.
enum class Axis : std::uint8_t { kDcs, kCo2, kDistance, kChanges };

/// The plan's CO2, mean distance or number of changed DCs, in its worst period.
double measure_on(Axis axis, const Verifier& verifier, const Plan& plan);

/// Runs of one network under several values of one limit.
struct Sweep {
  Axis axis = Axis::kDcs;
  std::vector<double> limits{};
  std::vector<ScenarioRun> runs{};  ///< One for each limit.
  std::optional<Baseline> today{};
  /// Ctrl-C or the time limit has left some of it untried, so a plan that it lacks may well exist.
  bool is_cut_short = false;

  /// With the limit at this position.
  [[nodiscard]] Network limited(int at, Network network) const;
  /// It also names the run's scenario.
  [[nodiscard]] std::string folder(int at) const;
  /// One for each limit.
  [[nodiscard]] std::vector<Scenario> scenarios() const;
};

/// "dcs-N" for a count, and else "point-N".
std::string sweep_folder(Axis axis, int number);

/// The limit holds in each period alike. Throws InputError if the periods have their own.
void require_sweepable(const Network& network, Axis axis);

/// Today under the network's own limits, which all runs are compared with.
std::optional<Baseline> baseline_of_sweep(const Network& network, const StudySetup& setup);

/// Every plan under the run's limit is also one under the looser limit, so the bound of that holds for it too.
void inherit_bound(const Result& looser, Result& result);

}  // namespace echelon
