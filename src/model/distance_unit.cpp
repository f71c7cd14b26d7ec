#include "model/distance_unit.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "model/words.hpp"

namespace echelon {

const std::string& distance_word(const Network& network) {
  static const std::array<std::string, 2> words{"km", "mi"};
  return words[static_cast<int>(network.distance_unit)];
}

double in_own_unit(const Network& network, double km) {
  if (network.distance_unit == DistanceUnit::kKm || km == kUnknown || std::isinf(km)) return km;
  // The way to km and back changes the 16th digit.
  const std::string digits = fmt::format("{:.15g}", km / kKmPerMile);
  double miles = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), miles);
  return miles;
}

std::string readable_distance(const Network& network, double km) {
  return readable(in_own_unit(network, km)) + " " + distance_word(network);
}

}  // namespace echelon
