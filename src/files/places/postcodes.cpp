// People write more of a postcode than GeoNames holds, or less: it has only the first part of those of Britain, Canada,
// Ireland, Malta and the Netherlands, and only the first of each town's in Brazil, Chile and China.
#include "files/places/postcodes.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "files/places/territories.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

constexpr int kZipDigits = 5;
constexpr int kZipPrefixDigits = 3;
constexpr int kLongZipDigits = 9;

bool is_number(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_digit); }

std::string padded(const std::string& key, int length) {
  return std::string(std::max(0, length - count(key)), '0') + key;
}

/// Before ISO's codes, post went by the letters on cars.
std::string country_of_letters(std::string_view letters) {
  static const std::map<std::string, std::string> of_cars{
      {"a", "AT"}, {"b", "BE"}, {"d", "DE"}, {"e", "ES"}, {"f", "FR"},  {"h", "HU"},  {"i", "IT"},
      {"l", "LU"}, {"n", "NO"}, {"p", "PT"}, {"s", "SE"}, {"fl", "LI"}, {"sf", "FI"}, {"slo", "SI"}};
  const auto found = of_cars.find(keyword(letters));
  if (found != of_cars.end()) return found->second;
  return count(letters) <= 3 ? country_code(letters) : "";
}

/// As the country's list would have it, whose codes have this length.
std::string as_listed(const std::string& key, const std::string& country, int length) {
  constexpr int kInwardLength = 3;
  if (country == "AR" && count(key) > length) return key.substr(1, length);
  if (is_number(key)) {
    const bool is_long_zip = is_in_us(country) && count(key) >= kZipDigits + 2 && count(key) <= kLongZipDigits;
    return is_long_zip ? padded(key, kLongZipDigits).substr(0, kZipDigits) : padded(key, length);
  }
  if (is_one_of(country, "GB GG IM JE") && count(key) >= 2 + kInwardLength)
    return key.substr(0, key.size() - kInwardLength);
  return is_one_of(country, "CA IE MT NL") ? key.substr(0, length) : key;
}

}  // namespace

std::string postcode_key(std::string_view code, const std::string& country) {
  std::string key = keyword(name_key(code));
  std::erase_if(key, [](char letter) { return letter == '_' || letter == '.'; });
  key.erase(std::min(key.size(), key.find("cedex")));
  const std::size_t digits = std::min(key.size(), key.find_first_of("0123456789"));
  std::string rest = key.substr(digits);
  // IM99 1AA is no 991AA of the Isle of Man.
  if (digits == 0 || count(rest) < 3 || !is_number(rest.substr(0, 4))) return key;
  // A list's own codes may begin so, and people put the country in front of that.
  for (std::size_t first = 1; first <= digits; ++first) {
    const std::string second = key.substr(first, digits - first);
    if (country_of_letters(key.substr(0, first)) == country &&
        (second.empty() || country_of_letters(second) == country))
      return rest;
  }
  return key;
}

std::string with_leading_zeros(const std::string& key, const std::string& country) {
  if (!is_number(key)) return key;
  if (is_in_us(country) && count(key) > kZipPrefixDigits) return as_listed(key, country, kZipDigits);
  if (is_one_of(country, "DE DZ ES FI FR IT KR LT MX MY PL SK TR UA") && count(key) >= 4) return padded(key, 5);
  // Rome's codes begin with two zeros, and some of Helsinki's too.
  if (is_one_of(country, "FI IT") && count(key) >= 2) return padded(key, 5);
  if (is_one_of(country, "AU DK NO NZ ZA") && count(key) == 3) return padded(key, 4);
  if (country == "JP" && count(key) >= 5) return padded(key, 7);
  return country == "BR" && count(key) == 7 ? padded(key, 8) : key;
}

std::string country_before(std::string_view code) {
  const std::size_t hyphen = code.find('-');
  if (hyphen == std::string_view::npos || !is_number(trimmed(code.substr(hyphen + 1)).substr(0, 3))) return "";
  return country_of_letters(trimmed(code.substr(0, hyphen)));
}

void add_areas(const PlaceList& list, const std::string& country, std::string_view code, PostcodeAreas& found) {
  const int length = list.code_lengths().at(country);
  std::string key = postcode_key(code, country);
  const auto add = [&](const std::string& start, bool is_whole, std::vector<const Place*>& areas) {
    const std::size_t before = areas.size();
    for (const PlaceList::Entry& entry : list.codes_beginning(country, start)) {
      const Place& area = list.places()[entry.place];
      if (is_whole && area.postcode != start) break;
      areas.push_back(&area);
    }
    return areas.size() > before;
  };
  const std::string stem = key.substr(0, key.find_last_not_of("x*") + 1);
  if (is_number(stem) && (stem != key || count(stem) <= length - 2))
    add(is_in_us(country) ? padded(stem, kZipPrefixDigits) : stem, false, found.by_prefix);
  if (key.empty() || add(key, true, found.whole)) return;
  key = as_listed(key, country, length);
  if (add(key, true, found.whole) || !is_one_of(country, "BR CL CN") || count(key) != length) return;
  const std::span<const PlaceList::Entry> zone = list.codes_beginning(country, key.substr(0, 1));
  const auto next = std::ranges::upper_bound(zone, country + key, {}, &PlaceList::Entry::key);
  if (next != zone.begin()) add(list.places()[std::prev(next)->place].postcode, true, found.whole);
}

}  // namespace echelon
