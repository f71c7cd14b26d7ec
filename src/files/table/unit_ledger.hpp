#pragma once

#include <string>
#include <vector>

#include "files/table/unit.hpp"

namespace echelon {

/// The units that the columns of all tables state, which must agree with each other.
class UnitLedger {
 public:
  struct Entry {
    std::string place;
    std::string header;
    std::string mapping_start;  ///< Of the line that gives the column a scale, up to that scale.
    Dimension dimension;
    StatedUnit unit;
  };

  void add(Entry entry) { entries_.push_back(std::move(entry)); }
  [[nodiscard]] std::vector<std::string> conflicts() const;

 private:
  [[nodiscard]] Dimension::Stuff stuff_of(const Entry& entry) const;
  void compare_stuff(const Entry& entry, std::vector<std::string>& found) const;
  void compare_periods(const Entry& entry, std::vector<std::string>& found) const;
  void compare_currencies(const Entry& entry, std::vector<std::string>& found) const;

  std::vector<Entry> entries_;
};

}  // namespace echelon
