#include "files/table/dates.hpp"

#include <algorithm>
#include <charconv>
#include <string_view>
#include <vector>

#include "files/table/text.hpp"

namespace echelon {
namespace {

bool is_plausible_year(int number) { return number >= 1990 && number <= 2100; }

/// The first three numbers in the text, with 20260131 and 202601 taken apart.
std::vector<int> date_parts(std::string_view text) {
  std::vector<int> parts;
  for (std::size_t at = text.find_first_of("0123456789"); at != std::string_view::npos && count(parts) < 3;) {
    const std::size_t end = std::min(text.size(), text.find_first_not_of("0123456789", at));
    int number = 0;
    std::from_chars(text.data() + at, text.data() + end, number);
    if (parts.empty() && end - at == 8) return {number / 10000, number / 100 % 100, number % 100};
    if (parts.empty() && end - at == 6) return {number / 100, number % 100};
    parts.push_back(number);
    at = text.find_first_of("0123456789", end);
  }
  constexpr int kCentury = 2000;
  const bool has_short_year =
      !parts.empty() && std::ranges::max(parts) < 100 && (count(parts) == 3 || keyword(text).starts_with("fy"));
  if (has_short_year) parts.back() += kCentury;
  return parts;
}

}  // namespace

std::optional<int> year_of(std::string_view text) {
  const std::vector<int> parts = date_parts(text);
  const auto year = std::ranges::find_if(parts, is_plausible_year);
  return year == parts.end() ? std::nullopt : std::optional(*year);
}

void DateSpan::Range::add(double value) {
  least = std::min(least, value);
  most = std::max(most, value);
}

bool DateSpan::add(std::string_view text) {
  constexpr double kDaysInMonth = 31;
  std::vector<int> parts = date_parts(text);
  const auto year = std::ranges::find_if(parts, is_plausible_year);
  if (year == parts.end()) return false;
  const bool is_year_first = year == parts.begin();
  const double start = 12.0 * *year;
  years_.add(*year);
  parts.erase(year);
  // A quarter or a week is no month, and only its year counts.
  if (parts.empty() || text.find_first_of("QqWw") < text.find_last_of("0123456789")) parts = {1};
  has_days_ = has_days_ || count(parts) == 2;
  parts.resize(2, 1);
  for (const int order : {0, 1}) {
    const bool is_month_first = is_year_first || !has_days_ || order == 1;
    const int month = parts[is_month_first ? 0 : 1];
    const int day = parts[is_month_first ? 1 : 0];
    // An order in which some month is above 12 is not the column's, so its span is made endless.
    const bool is_month = month <= 12 || !has_days_;
    months_[order].add(start + std::min(month, 12) + day / kDaysInMonth);
    if (!is_month) months_[order].add(kInfinity);
  }
  return true;
}

std::optional<std::pair<int, int>> DateSpan::years() const {
  // A year of 53 weeks is one year, and numbers that span decades are no years.
  constexpr double kLongestYear = 12.3;
  constexpr int kMostYears = 15;
  const double months = std::min(months_[0].most - months_[0].least, months_[1].most - months_[1].least);
  if (months == kInfinity || months < (has_days_ ? kLongestYear : 12) || years_.most - years_.least > kMostYears)
    return std::nullopt;
  return std::pair(static_cast<int>(years_.least), static_cast<int>(years_.most));
}

}  // namespace echelon
