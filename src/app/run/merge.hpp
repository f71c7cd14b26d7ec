#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "app/report/json.hpp"

namespace echelon {

/// Copies the cheapest of several runs to `out`, with the best bound of all and the spread, and lists every run in
/// runs.csv. Returns the new summary, whose `merge` names the runs that are missing or broken.
/// Throws InputError if none is whole, or if they solved different instances.
Json merge_runs(const std::vector<std::filesystem::path>& folders, const std::filesystem::path& out);

}  // namespace echelon
