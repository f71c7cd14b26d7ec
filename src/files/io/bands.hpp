#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/unit.hpp"

namespace echelon {

/// The label of a band of weights or distances, such as "5", "up to 5 kg", "51-100 km", "<500" or "over 1,000 lb".
struct Band {
  std::string end;  ///< As it is written. Empty if the band has no upper end.
  bool excludes_end = false;
  std::optional<Measure> unit{};
};

/// Unset if the text is anything else.
std::optional<Band> read_band(std::string_view text);

/// The units of load and of length that a text names, in its order.
std::vector<Measure> band_units(std::string_view text);

inline bool is_length(const std::optional<Measure>& unit) { return unit && unit->of == Measure::Of::kLength; }

}  // namespace echelon
