#pragma once

#include <map>
#include <string>
#include <utility>

#include "files/io/reading.hpp"

namespace echelon {

/// The table `areas`, which gives a site the area of the longest postcode that its own begins with.
class AreaList {
 public:
  explicit AreaList(Reading& in);

  /// Empty if none fits.
  [[nodiscard]] std::string area_of(const std::string& country, std::string_view postcode) const;

 private:
  struct Entry {
    std::string area;
    std::int64_t row;
  };

  void read_row(Table& table);

  std::map<std::pair<std::string, std::string>, Entry> entries_;  ///< By country, which may be empty, and postcode.
};

}  // namespace echelon
