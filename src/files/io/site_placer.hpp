#pragma once

#include <map>
#include <optional>

#include "files/io/reading.hpp"
#include "files/places/gazetteer.hpp"

namespace echelon {

/// Gives each site the coordinates in its row, or else those of its address.
class SitePlacer {
 public:
  /// Sites lie on a plane if some table has x and y, and none has latitude and longitude.
  SitePlacer(Reading& reading, bool looks_up);

  /// Of the site in the present row, which is about to join the roster. It keeps why an address was not found.
  std::optional<Location> locate(Table& table, Roster& roster);
  /// Whether rates price a leg on which some site has only an address. The freight must have been read.
  [[nodiscard]] bool prices_need_addresses() const;
  /// Once the faults of those sites that need coordinates are reported: the others get a warning.
  void report_rest();

 private:
  struct Columns {
    int north;
    int east;
    int postcode;
    int city;
    int region;
    int country;
  };

  const Columns& columns_of(const Roster& roster);
  std::optional<Location> coordinates(Table& table, int north, int east) const;

  Reading& in_;
  bool looks_up_;
  std::map<const Roster*, Columns> columns_;
  std::optional<Gazetteer> gazetteer_;
  int remarks_ = 0;
};

}  // namespace echelon
