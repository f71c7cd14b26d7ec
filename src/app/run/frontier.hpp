#pragma once

#include "app/run/study_files.hpp"
#include "app/study/sweep.hpp"

namespace echelon {

/// An object for each run.
Json frontier_rows(const Verifier& verifier, const Sweep& sweep);
/// It refers to `rows`.
OutputTable frontier_table(Axis axis, const Json& rows);

/// Writes a folder for each run that has a plan, then frontier.csv and frontier.html. Returns the rows of the table.
Json write_frontier(const Network& network, const Sweep& sweep, const StudyOutput& output);
/// For the counts of DCs, or else the numbers of the points, from `first` to `last`.
std::vector<std::string> frontier_file_names(Axis axis, int first, int last, bool workbook);

}  // namespace echelon
