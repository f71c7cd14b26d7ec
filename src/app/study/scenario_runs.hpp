#pragma once

#include <functional>
#include <vector>

#include "app/study/scenario_table.hpp"
#include "solver/solver.hpp"

namespace echelon {

struct ScenarioRun {
  Options options;
  Result result;
  RunRecord record;
};

/// Solves the base first, then the other scenarios side by side from its plans, and last those that are not proven
/// once more, from the plans of all. `options.time_limit` is for all of it. `on_done` is called by one thread at a
/// time.
std::vector<ScenarioRun> run_scenarios(const Network& base, const std::vector<Scenario>& scenarios,
                                       const Options& options, const RunSetup& setup,
                                       const std::function<void(int, const Result&)>& on_done = {});

}  // namespace echelon
