#pragma once

#include <string>

#include "app/study/scenario_table.hpp"
#include "workbench/reading.hpp"

// A what-if is a table of one scenario, beside the folder of its run. Its `edits` are that table's rows, as objects.
namespace echelon::workbench {

/// Writes the run's table, and reads it as `scenarios` would. Throws InputError, and then leaves no table.
Scenario write_what_if(const StudyFolder& folder, const Reading& reading, const std::string& run, const Json& edits);
Scenario read_what_if(const StudyFolder& folder, const Reading& reading, const std::string& run);

/// scenarios.csv, with the rows of each run in `kept` under its name.
void write_kept(const StudyFolder& folder, const Json& kept);

/// Writes a DC with the figures of the one that it is `like`, and returns the edits that add it. Throws InputError if
/// no rate would price its deliveries.
Json edits_for_new_dc(StudyFolder& folder, const Network& network, const std::string& name, Location at,
                      const std::string& like);

}  // namespace echelon::workbench
