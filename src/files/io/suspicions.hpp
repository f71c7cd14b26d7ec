#pragma once

#include <string>
#include <vector>

#include "echelon/network.hpp"

namespace echelon {

/// Warnings about what is valid and yet looks like a slip, such as names that differ only by case, or coordinates and
/// distances that do not fit the rest. Throws InputError for a site whose prices come from a place in the sea.
std::vector<std::string> suspicions(const Network& network);

}  // namespace echelon
