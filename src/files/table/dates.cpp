#include "files/table/dates.hpp"

#include <algorithm>
#include <array>
#include <boost/container/small_vector.hpp>
#include <cctype>
#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "files/table/text.hpp"

namespace echelon {
namespace {

constexpr int kCentury = 2000;
/// In English, German, French, Spanish, Portuguese, Italian and Dutch. Their first three letters or more stand for
/// them.
constexpr std::array<std::string_view, 12> kMonthNames{"january januar janner janvier enero janeiro gennaio januari",
                                                       "february februar fevrier febrero fevereiro febbraio februari",
                                                       "march marz mrz mars marzo marco maart mrt",
                                                       "april avril abril aprile",
                                                       "may mai mayo maio maggio mei",
                                                       "june juni juin junio junho giugno",
                                                       "july juli juillet julio julho luglio",
                                                       "august aout agosto augustus",
                                                       "september septembre septiembre setembro settembre",
                                                       "october oktober octobre octubre outubro ottobre",
                                                       "november novembre noviembre novembro",
                                                       "december dezember decembre diciembre dezembro dicembre"};

bool is_plausible_year(int number) { return number >= 1990 && number <= 2100; }

int month_named(const std::string& word) {
  if (count(word) < 3) return 0;
  const auto* found = std::ranges::find_if(kMonthNames, [&](std::string_view names) {
    return names.starts_with(word) || names.find(" " + word) != std::string_view::npos;
  });
  return found == kMonthNames.end() ? 0 : 1 + static_cast<int>(found - kMonthNames.begin());
}

/// The first parts of a date, as they stand.
struct Parts {
  boost::container::small_vector<int, 4> numbers;
  Date named;  ///< Those that a word marks.
  bool ends_with_year = false;

  explicit Parts(std::string_view text) {
    const auto is_letter = [](char letter) {
      return std::isalpha(static_cast<unsigned char>(letter)) != 0 || static_cast<unsigned char>(letter) >= 0x80;
    };
    std::string word;
    for (const char *at = text.data(), *end = at + text.size();
         at != end && count(numbers) + (named.month > 0 ? 1 : 0) < 3;) {
      const char* start = at;
      if (is_digit(*at)) {
        at = std::find_if_not(at, end, is_digit);
        // The time of day may stand before the year.
        if ((at == end || *at != ':') && (start == text.data() || start[-1] != ':'))
          add_number({start, at}, std::exchange(word, ""));
      } else if (is_letter(*at)) {
        word = keyword({start, at = std::find_if_not(at, end, is_letter)});
        if (named.month == 0 && (named.month = month_named(word)) > 0) ends_with_year = numbers.empty();
      } else {
        ++at;
      }
    }
  }

  void add_number(std::string_view digits, const std::string& word) {
    constexpr int kCompactDate = 8;
    int number = 0;
    std::from_chars(digits.data(), digits.data() + std::min(count(digits), kCompactDate), number);
    ends_with_year = ends_with_year || word == "fy" || word == "q";
    if (word == "q" && number <= 4) {
      named.quarter = number;
    } else if (numbers.empty() && (count(digits) == kCompactDate || count(digits) == kCompactDate + 6)) {
      numbers = {number / 10000, number / 100 % 100, number % 100};
    } else if (numbers.empty() && count(digits) == 6) {
      numbers = {number / 100, number % 100};
    } else if (!is_one_of(word, "w wk cw kw week")) {
      numbers.push_back(number);
    }
  }
};

}  // namespace

Date Date::in_order(DateOrder chosen) const {
  if (order != DateOrder::kOpen || chosen != DateOrder::kMonthFirst) return *this;
  return {year, (day + 2) / 3, day, month, chosen};
}

Date read_date(std::string_view text) {
  Parts parts(text);
  auto& numbers = parts.numbers;
  Date date = parts.named;
  const bool is_whole = count(numbers) + (date.month > 0 ? 1 : 0) == 3;
  if (!numbers.empty() && std::ranges::max(numbers) < 100 && (is_whole || parts.ends_with_year))
    numbers.back() += kCentury;
  const auto year = std::ranges::find_if(numbers, is_plausible_year);
  const bool is_year_first = year == numbers.begin();
  if (year != numbers.end()) {
    date.year = *year;
    numbers.erase(year);
  }
  if (date.month > 0) numbers.insert(numbers.begin(), date.month);
  if (numbers.empty() || (date.year == 0 && date.month == 0)) return date;
  if (date.month == 0 && count(numbers) == 2 && !is_year_first && numbers[0] != numbers[1]) {
    // Points between the numbers are written only where the day comes first.
    const bool has_points = std::ranges::count(text.substr(0, text.find(' ')), '.') == 2;
    date.order = numbers[0] > 12 || has_points ? DateOrder::kDayFirst : DateOrder::kOpen;
    if (numbers[1] > 12) date.order = DateOrder::kMonthFirst;
    if (date.order != DateOrder::kMonthFirst) std::swap(numbers[0], numbers[1]);
  }
  numbers.resize(2);
  if (numbers[0] < 1 || numbers[0] > 12) return {.year = date.year};
  return {date.year, (numbers[0] + 2) / 3, numbers[0], numbers[1], date.order};
}

std::optional<int> year_of(std::string_view text) {
  const int year = read_date(text).year;
  return year > 0 ? std::optional(year) : std::nullopt;
}

void DateSpan::Range::add(double value) {
  least = std::min(least, value);
  most = std::max(most, value);
}

bool DateSpan::add(std::string_view text) {
  constexpr double kDaysInMonth = 31;
  const Date date = read_date(text);
  if (date.year == 0) return false;
  years_.add(date.year);
  has_days_ = has_days_ || date.day > 0;
  for (const DateOrder order : {DateOrder::kDayFirst, DateOrder::kMonthFirst}) {
    Range& months = months_[order == DateOrder::kDayFirst ? 0 : 1];
    const Date read = date.in_order(order);
    months.add(12.0 * read.year + (read.month > 0 ? read.month : std::max(1, 3 * read.quarter - 2)) +
               read.day / kDaysInMonth);
    // An order that some date rules out is not the column's, so its span is made endless.
    if (date.order != order && (date.order == DateOrder::kDayFirst || date.order == DateOrder::kMonthFirst))
      months.add(kInfinity);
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
