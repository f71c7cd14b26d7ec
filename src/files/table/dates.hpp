#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <utility>

#include "model/basics.hpp"

namespace echelon {

/// Of a date in any common order, a month, a quarter or a year.
std::optional<int> year_of(std::string_view text);

/// The dates of a column, as far as they show how long a time they span.
class DateSpan {
 public:
  /// False if the text holds neither a date nor a year.
  bool add(std::string_view text);
  /// The first and the last year, if more than a year lies between the dates.
  [[nodiscard]] std::optional<std::pair<int, int>> years() const;

 private:
  struct Range {
    double least = kInfinity;
    double most = -kInfinity;
    void add(double value);
  };
  Range years_;
  std::array<Range, 2> months_;  ///< Since the year 0: if the day comes first, and if the month does.
  bool has_days_ = false;
};

}  // namespace echelon
