#pragma once

#include <string>
#include <vector>

#include "echelon/network.hpp"

namespace echelon {

/// Warnings about what is valid and yet looks like a slip: names that differ only by case, and a table whose latitude
/// and longitude seem swapped.
std::vector<std::string> suspicions(const Network& network);

}  // namespace echelon
