#pragma once

#include <string>
#include <vector>

#include "echelon/network.hpp"

namespace echelon {

/// Warnings about what is valid and yet looks like a slip, such as names that differ only by case, or coordinates and
/// distances that do not fit the rest.
std::vector<std::string> suspicions(const Network& network);

inline constexpr const char* kIdleCarbonRule =
    "there is a carbon_price or a max_co2, but no table gives any co2 or co2_per_km";
bool has_idle_carbon_rule(const Network& network);

}  // namespace echelon
