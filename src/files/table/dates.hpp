#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "model/basics.hpp"

namespace echelon {

enum class Grain : std::uint8_t { kMonth, kQuarter, kYear };
/// Of the two numbers in a date such as 03/04/2026.
enum class DateOrder : std::uint8_t { kOpen, kDayFirst, kMonthFirst, kImmaterial };

/// A part that the text does not give is 0.
struct Date {
  int year = 0;
  int quarter = 0;
  int month = 0;
  int day = 0;
  DateOrder order = DateOrder::kImmaterial;  ///< That the text shows. While it is open, the day is taken to come first.

  /// Where the order is open, as this one has it.
  [[nodiscard]] Date in_order(DateOrder chosen) const;
};

/// A date in any usual spelling, a month, a quarter or a year.
Date read_date(std::string_view text);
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
