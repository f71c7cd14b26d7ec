#include "files/table/number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/text.hpp"

namespace echelon {
namespace {

constexpr std::string_view kCurrenciesInCells =
    "US$ R$ MX$ A$ C$ $ € £ ¥ ₹ EUR USD BRL GBP CHF MXN ARS CLP COP PEN CAD JPY CNY INR";
/// Each currency's sign, and then its other keywords.
constexpr std::string_view kCurrencyWords =
    "$ dollar dollars,US$ usd,R$ brl reais,MX$ mxn,A$ aud,C$ cad,€ eur euro euros,£ gbp,¥,₹ inr rs rupees,CHF,ARS,CLP,"
    "COP,PEN,JPY yen,CNY rmb yuan,kr,SEK,NOK,DKK,PLN zł,CZK,HUF,NZD,SGD,ZAR,RUB руб,TRY,KRW";
constexpr std::array<std::string_view, 6> kGroupSpaces{" ", "'", "’", "\u00A0", "\u202F", "\u2009"};

bool strip(std::string_view& text, std::string_view front, std::string_view back = {}) {
  if (text.size() < front.size() + back.size() || !text.starts_with(front) || !text.ends_with(back)) return false;
  text = trimmed(text.substr(front.size(), text.size() - front.size() - back.size()));
  return true;
}

/// Groups are of three digits, or of two before the last as in India, and the first has no leading zero.
std::optional<double> read_with_mark(std::string_view text, char mark) {
  const std::string_view other = mark == '.' ? "," : ".";
  std::string plain;
  std::string_view separator;
  int run = 0;
  while (!text.empty() && text.front() != mark && text.front() != 'e' && text.front() != 'E') {
    if (is_digit(text.front())) {
      plain += text.front();
      text.remove_prefix(1);
      ++run;
      continue;
    }
    const bool first = separator.empty();
    if (first) {
      const auto* space =
          std::ranges::find_if(kGroupSpaces, [&](std::string_view one) { return text.starts_with(one); });
      separator = space == kGroupSpaces.end() ? other : *space;
    }
    const bool sound = first ? run >= 1 && run <= 3 && plain[0] != '0' : run == 3 || (run == 2 && separator == ",");
    if (!sound || !text.starts_with(separator)) return std::nullopt;
    text.remove_prefix(separator.size());
    run = 0;
  }
  if (!separator.empty() && (run != 3 || text.find_first_of("eE") != std::string_view::npos)) return std::nullopt;
  if (text.starts_with(mark)) {
    plain += '.';
    text.remove_prefix(1);
  }
  return read_plain_number(plain.append(text));
}

}  // namespace

std::optional<double> read_plain_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value + 0.0;
}

std::optional<double> read_degrees(std::string_view text, std::string_view hemispheres) {
  const auto strip_letter = [&](int at) {
    return strip(text, hemispheres.substr(at, 1)) || strip(text, "", hemispheres.substr(at, 1));
  };
  const bool negative = !strip_letter(0) && (strip_letter(1) || strip(text, "-") || strip(text, "−"));
  const std::array<std::vector<std::string_view>, 3> marks{{{"°", "º"}, {"'", "′", "’"}, {"\"", "''", "″", "”"}}};
  std::optional<double> degrees;
  for (int part = 0; part < 3 && !text.empty(); ++part) {
    std::string digits(text.substr(0, text.find_first_not_of("0123456789.,")));
    text = trimmed(text.substr(digits.size()));
    std::ranges::replace(digits, ',', '.');
    const std::optional<double> value = read_plain_number(digits);
    const bool marked = std::ranges::any_of(marks[part], [&](std::string_view mark) { return strip(text, mark); });
    const bool is_in_range = value && (part == 0 || *value < 60);
    const bool is_ended = marked || text.empty();
    if (!is_in_range || !is_ended) return std::nullopt;
    degrees = degrees.value_or(0) + *value / std::pow(60, part);
  }
  return degrees && text.empty() ? std::optional(negative ? 0 - *degrees : *degrees) : std::nullopt;
}

bool means_no_limit(std::string_view text) {
  return is_one_of(keyword(text),
                   "unlimited no_limit inf +inf infinite infinity ∞ unbounded uncapacitated ilimitado sem_limite "
                   "sin_limite unbegrenzt");
}

bool is_dash(std::string_view text) { return is_one_of(text, "- -- --- – — −"); }

bool means_no_offer(std::string_view text) {
  return is_dash(text) || is_one_of(keyword(text), "inf +inf infinity ∞ n/a n.a. na nan null none");
}

std::string_view currency_sign(std::string_view word) {
  static const std::vector<std::string_view> currencies = split(kCurrencyWords, ',');
  for (const std::string_view words : currencies) {
    const std::string_view sign = words.substr(0, words.find(' '));
    if (word == keyword(sign) || is_one_of(word, words.substr(sign.size()))) return sign;
  }
  return {};
}

bool may_be_one_currency(std::string_view a, std::string_view b) {
  const auto covers = [](std::string_view loose, std::string_view exact) {
    return (loose == "$" && is_one_of(exact, "US$ MX$ A$ C$ NZD SGD ARS CLP COP")) ||
           (loose == "¥" && is_one_of(exact, "JPY CNY")) || (loose == "kr" && is_one_of(exact, "SEK NOK DKK"));
  };
  return a == b || covers(a, b) || covers(b, a);
}

Readings read_number(std::string_view text) {
  if (const std::optional<double> plain = read_plain_number(text)) {
    const std::size_t point = text.find('.');
    if (point == std::string_view::npos) return {plain, plain};
    if (point + 4 != text.size()) return {plain, std::nullopt};
    if (is_digit(text.front())) return {plain, read_with_mark(text, ',')};
  }
  const auto strip_minus = [&] {
    return strip(text, "-") || strip(text, "−") || strip(text, "(", ")") || strip(text, "", "-");
  };
  bool negative = strip_minus();
  static const std::vector<std::string_view> currencies = split(kCurrenciesInCells, ' ');
  const auto currency = std::ranges::find_if(
      currencies, [&](std::string_view sign) { return strip(text, sign) || strip(text, "", sign); });
  negative = negative || strip_minus();
  if (!negative) strip(text, "+");
  Readings readings{read_with_mark(text, '.'), read_with_mark(text, ','),
                    currency == currencies.end() ? "" : currency_sign(keyword(*currency))};
  if (negative && readings.with_point) readings.with_point = 0 - *readings.with_point;
  if (negative && readings.with_comma) readings.with_comma = 0 - *readings.with_comma;
  return readings;
}

}  // namespace echelon
