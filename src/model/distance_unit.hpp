#pragma once

#include <string>

#include "echelon/network.hpp"

namespace echelon {

inline constexpr double kKmPerMile = 1.609344;

/// Of one unit of the distances that the user reads and writes.
inline double km_per_unit(const Network& network) {
  return network.distance_unit == DistanceUnit::kMiles ? kKmPerMile : 1;
}

/// "km" or "mi".
const std::string& distance_word(const Network& network);

/// A distance in the user's unit. One that the user gave comes back as it was, and kUnknown stays.
double in_own_unit(const Network& network, double km);

/// Such as "120 mi".
std::string readable_distance(const Network& network, double km);

}  // namespace echelon
