#pragma once

#include <functional>
#include <vector>

#include "app/study/baseline.hpp"
#include "app/study/scenario_table.hpp"
#include "solver/solver.hpp"

namespace echelon {

struct ScenarioRun {
  Options options;
  Result result;
  RunRecord record;
  std::optional<Baseline> baseline{};  ///< In the network of this run.
};

/// Solves the base first, then the other scenarios side by side from its plans, and those that are not proven once
/// more, from the plans of all. Last come those that freeze the base's sites, and get its `design` here. `today` is
/// costed in each scenario but an outage. `options.time_limit` is for all of it. `on_done` is called by one thread at a
/// time.
std::vector<ScenarioRun> run_scenarios(const Network& base, std::vector<Scenario>& scenarios,
                                       const std::optional<Plan>& today, const Options& options, const RunSetup& setup,
                                       const std::function<void(int, const Result&)>& on_done = {});

}  // namespace echelon
