#pragma once

#include <vector>

#include "app/study/scenario_table.hpp"
#include "app/study/series.hpp"

namespace echelon {

/// Solves the base and the other scenarios as a `Series`. Last come those that freeze the base's sites, and get its
/// `design` here. The baseline is costed in each scenario that is solved, but for an outage. Throws InputError for a
/// scenario whose network is not valid.
std::vector<ScenarioRun> run_scenarios(const Network& base, std::vector<Scenario>& scenarios, const StudySetup& setup);

}  // namespace echelon
