#pragma once

#include <vector>

#include "app/run/study_files.hpp"

namespace echelon {

/// An object for each scenario, against the first.
Json comparison_rows(const Network& base, const std::vector<Scenario>& scenarios, const std::vector<ScenarioRun>& runs);
/// It refers to `rows`.
OutputTable comparison_table(const Json& rows);

/// Writes a run's folder for each scenario that has a plan, then comparison.csv and comparison.html.
/// Returns the data of the page.
Json write_comparison(const Network& base, const std::vector<Scenario>& scenarios, const std::vector<ScenarioRun>& runs,
                      const StudyOutput& output);
std::vector<std::string> comparison_file_names(const std::vector<Scenario>& scenarios, bool workbook);

}  // namespace echelon
