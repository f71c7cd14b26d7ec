#pragma once

#include <optional>

#include "files/io/reading.hpp"
#include "files/places/gazetteer.hpp"

namespace echelon {

/// Gives each site the coordinates in its row, or else those of its address.
class SitePlacer {
 public:
  /// Sites lie on a plane if some table has x and y, and none has latitude and longitude.
  explicit SitePlacer(Reading& reading);

  /// Of the site in the present row, which is about to join the roster. It keeps why an address was not found.
  std::optional<Location> locate(Table& table, Roster& roster);
  /// Once the faults of those sites that need coordinates are reported: the others get a warning.
  void report_rest();

 private:
  std::optional<Location> coordinates(Table& table, const Schema& schema) const;

  Reading& in_;
  std::optional<Gazetteer> gazetteer_;
  int remarks_ = 0;
};

}  // namespace echelon
