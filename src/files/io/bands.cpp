#include "files/io/bands.hpp"

#include <algorithm>

#include "files/table/text.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

constexpr std::string_view kFillers =
    "up upto to until through max maximum and or not than less weight distance bis a au ate hasta jusqu fino tot do de "
    "von van da";
constexpr std::string_view kOpenWords = "over above more from plus ab uber mas acima oltre vanaf";
constexpr std::string_view kExcludingWords = "under below unter";

std::vector<std::string> letter_words(std::string_view text) {
  std::string plain = keyword(text);
  std::ranges::replace_if(
      plain, [](char letter) { return letter < 'a' || letter > 'z'; }, ' ');
  const std::vector<std::string_view> words = split(plain, ' ');
  return {words.begin(), words.end()};
}

/// With their marks for decimals and thousands.
std::vector<std::string> numbers_in(std::string_view given) {
  const std::string text = respelt(composed(given), {{"\u202F", " "}});
  const auto has_digit = [&](int at) { return at < count(text) && is_digit(text[at]); };
  std::vector<std::string> numbers;
  bool is_within = false;
  for (int at = 0; at < count(text); ++at) {
    const bool parts_thousands = has_digit(at + 1) && has_digit(at + 2) && has_digit(at + 3) && !has_digit(at + 4);
    const bool is_mark = (text[at] == '.' || text[at] == ',') && has_digit(at + 1);
    const bool goes_on =
        has_digit(at) || is_mark || (is_within && parts_thousands && (text[at] == ' ' || text[at] == '\''));
    if (goes_on) (is_within ? numbers.back() : numbers.emplace_back()) += text[at];
    is_within = goes_on;
  }
  return numbers;
}

std::optional<Measure> band_unit(const std::string& word) {
  const std::optional<Measure> measure = measure_named(word);
  return measure && measure->of != Measure::Of::kTime ? measure : std::nullopt;
}

}  // namespace

std::vector<Measure> band_units(std::string_view text) {
  std::vector<Measure> units;
  for (const std::string& word : letter_words(text)) {
    if (const std::optional<Measure> unit = band_unit(word)) units.push_back(*unit);
  }
  return units;
}

std::optional<Band> read_band(std::string_view text) {
  const std::vector<std::string> numbers = numbers_in(text);
  if (numbers.empty() || count(numbers) > 2) return std::nullopt;
  const std::vector<std::string> words = letter_words(text);
  const auto says = [&](std::string_view some) {
    return std::ranges::any_of(words, [&](const std::string& word) { return is_one_of(word, some); });
  };
  const auto shows = [&](std::string_view sign) { return text.find(sign) != std::string_view::npos; };
  Band band{numbers.back(), (shows("<") && !shows("<=")) || says(kExcludingWords) || (says("less") && says("than"))};
  for (const std::string& word : words) {
    if (band_unit(word)) {
      band.unit = band_unit(word);
    } else if (!is_one_of(word, kFillers) && !is_one_of(word, kOpenWords) && !is_one_of(word, kExcludingWords)) {
      return std::nullopt;
    }
  }
  const bool is_open = shows("+") || shows(">") || shows("≥") || (says(kOpenWords) && !says("not"));
  if (is_open && count(numbers) == 1) band.end.clear();
  return band;
}

}  // namespace echelon
