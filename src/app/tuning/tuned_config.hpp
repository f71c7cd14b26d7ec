#pragma once

#include <string>
#include <vector>

#include "app/tuning/tuner.hpp"

namespace echelon {

/// What a tuned config begins with.
inline constexpr const char* kTunedConfigMark = "# Written by echelon tune.";

/// The ranking and the verdict, line by line.
std::vector<std::string> describe(const TuneOutcome& outcome);

/// A config file with the winner, and with the description as comments.
std::string tuned_config(const TuneOutcome& outcome, const std::vector<std::string>& instances);

}  // namespace echelon
