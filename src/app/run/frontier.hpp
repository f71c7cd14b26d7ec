#pragma once

#include "app/run/run_folder.hpp"
#include "app/study/sweep.hpp"

namespace echelon {

/// An object for each run.
Json frontier_rows(const Verifier& verifier, const Sweep& sweep);
/// It refers to `rows`.
OutputTable frontier_table(Axis axis, const Json& rows);

/// Writes a folder for each run that has a plan, then frontier.csv and frontier.html. Returns the rows of the table.
Json write_frontier(Network network, const Sweep& sweep, RunOrigin origin, const RunFolder& out);

}  // namespace echelon
