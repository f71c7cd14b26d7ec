#include "files/places/territories.hpp"

#include <unicode/locid.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "files/places/built_in.hpp"
#include "files/table/text.hpp"

namespace echelon {
namespace {

/// As in "Korea (the Republic of)" and "The Netherlands".
std::string country_key(std::string_view name) {
  return place_key(respelt("_" + keyword(name) + "_", {{"_the_", "_"}, {"(the_", "_"}, {"(the)", "_"}}));
}

std::unordered_map<std::string, std::string> list_countries() {
  std::unordered_map<std::string, std::string> codes{
      {"uk", "GB"},    {"greatbritain", "GB"},    {"england", "GB"},    {"scotland", "GB"},
      {"wales", "GB"}, {"northernireland", "GB"}, {"turkey", "TR"},     {"holland", "NL"},
      {"uae", "AE"},   {"korea", "KR"},           {"ivorycoast", "CI"}, {"xk", "XK"},
      {"kosovo", "XK"}};
  const std::string iso_names = built_in_countries_text();
  for (const std::string_view line : split(iso_names, '\n')) {
    for (const std::string_view name : split(line.substr(3), '|'))
      codes.try_emplace(country_key(name), line.substr(0, 2));
  }
  for (const char* const* code = icu::Locale::getISOCountries(); *code != nullptr; ++code) {
    const icu::Locale country("und", *code);
    codes[place_key(*code)] = *code;
    codes[place_key(country.getISO3Country())] = *code;
    icu::Locale local = country;
    UErrorCode status = U_ZERO_ERROR;
    local.addLikelySubtags(status);
    for (const char* language : {"en", local.getLanguage(), "de", "es", "fr", "it", "nl", "pt"}) {
      icu::UnicodeString name;
      std::string text;
      codes.try_emplace(country_key(country.getDisplayCountry(language, name).toUTF8String(text)), *code);
    }
  }
  codes.erase("");
  return codes;
}

struct Regions {
  std::unordered_map<std::string, std::string> names;  ///< By such as "US.OH".
  std::set<std::string> spellings;                     ///< Such as "ohio.US.OH".

  Regions() {
    const std::string text = built_in_regions_text();
    for (const std::string_view line : split(text, '\n')) {
      const std::string code(line.substr(0, line.find('\t')));
      const std::vector<std::string_view> all = split(line.substr(code.size() + 1), '|');
      names[code] = all.front();
      for (const std::string_view name : all) spellings.insert(place_key(name) + "." + code);
    }
  }
};

const Regions& regions() {
  static const Regions all;
  return all;
}

}  // namespace

std::string country_code(std::string_view name) {
  static const std::unordered_map<std::string, std::string> codes = list_countries();
  const auto found = codes.find(country_key(name));
  return found == codes.end() ? "" : found->second;
}

bool is_in_us(std::string_view country) { return is_one_of(country, "US AS GU MP PR VI"); }

bool lies_in_region(const Place& place, const std::string& region) {
  if (std::ranges::all_of(region, is_digit)) return false;
  const auto is_named = [&](const std::string& name) {
    return name == place_key(place.region) ||
           regions().spellings.contains(name + "." + place.country + "." + place.region);
  };
  const bool has_country_in_front =
      region.starts_with(keyword(place.country)) && count(region) > 2 && !is_digit(region[2]);
  return is_named(region) || (has_country_in_front && is_named(region.substr(2))) ||
         region == place_key(place.region_name) || region == place_key(place.county) ||
         (place.country != "US" && is_in_us(place.country) && country_code(region) == place.country);
}

bool is_region(const std::string& country, const std::string& region) {
  const std::string start = region + "." + country;
  const auto found = regions().spellings.lower_bound(start);
  if (found != regions().spellings.end() && found->starts_with(start)) return true;
  return (country.empty() || country == "US") && country_code(region) != "US" && is_in_us(country_code(region));
}

std::string full_name(const Place& place) {
  const auto named = regions().names.find(place.country + "." + place.region);
  const bool is_numbered = place.region.find_first_of("0123456789") != std::string::npos;
  std::string region = is_numbered && !place.region_name.empty() ? place.region_name : place.region;
  if (is_numbered && place.region_name.empty() && named != regions().names.end()) region = named->second;
  return (place.name.empty() ? place.postcode : place.name) + (region.empty() ? "" : ", " + region) + ", " +
         place.country;
}

}  // namespace echelon
