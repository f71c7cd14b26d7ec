#pragma once

#include <string>

#include "app/study/sweep.hpp"

namespace echelon {

/// Throws InputError, which names the option, unless the counts rise and are few enough for one sweep.
void require_count_range(const std::string& option, int fewest, int most);

/// Solves the network with `max_open_dcs` at each count from `fewest` to `most`, each from the plan before it, so that
/// cost never rises. Where time is too short for all, those that are solved are spread over the range.
Sweep sweep_dc_counts(const Network& network, int fewest, int most, const StudySetup& setup);

/// The best network with no change of a DC, with one, and so on, and last the cheapest of all: at most so many points.
/// If the network has no plan, the sweep has that one run.
Sweep sweep_changes(const Network& network, int points, const StudySetup& setup);

}  // namespace echelon
