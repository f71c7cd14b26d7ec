#include "files/places/gazetteer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "files/places/territories.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/freight.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

struct Namesake {
  const Place* place;
  bool is_other_name;
};
using Namesakes = std::vector<Namesake>;

double globe_km(const Location& a, const Location& b) {
  static const Network globe;
  return straight_km(globe, a, b);
}

Namesakes candidates_of(const PlaceList& list, std::span<const PlaceList::Entry> entries, const std::string& country) {
  Namesakes found;
  for (const PlaceList::Entry& entry : entries) {
    const Place& place = list.places()[entry.place];
    if (country.empty() || place.country == country)
      found.push_back({&place, entry.is_other_name || place.is_district});
  }
  return found;
}

Namesakes in_region(Namesakes found, const std::string& region) {
  if (!region.empty()) std::erase_if(found, [&](const Namesake& one) { return !lies_in_region(*one.place, region); });
  return found;
}

std::string names_of(Namesakes found) {
  constexpr int kMostListed = 12;
  std::ranges::stable_sort(found, std::greater{}, [](const Namesake& one) { return one.place->population; });
  std::vector<std::string> names;
  for (const Namesake& one : found) {
    const std::string name = quote(full_name(*one.place));
    if (std::ranges::count(names, name) == 0 || one.place->population > 0) names.push_back(name);
  }
  return listed(names, kMostListed);
}

/// The middle of the areas, unless they lie far apart.
std::optional<Location> middle_of(const Namesakes& areas) {
  constexpr double kWidestAreaKm = 150;
  Location middle;
  for (const Namesake& one : areas) {
    const Place& first = *areas[0].place;
    if (one.place->country != first.country || globe_km(one.place->location, first.location) > kWidestAreaKm)
      return std::nullopt;
    middle.latitude += one.place->location.latitude / count(areas);
    middle.longitude += one.place->location.longitude / count(areas);
  }
  return middle;
}

/// Many towns once had another's name. Such a name counts only for a town that is far larger than its present owner,
/// as Cologne does for Köln, and not in the same region.
std::optional<Location> only_town(Namesakes found, bool is_in_one_region) {
  constexpr double kFarLarger = 5;
  constexpr double kSameTownKm = 15;
  double largest = 0;
  double largest_owner = 0;
  for (const Namesake& one : found) {
    largest = std::max(largest, one.place->population);
    if (!one.is_other_name) largest_owner = std::max(largest_owner, one.place->population + 1);
  }
  std::erase_if(found, [&](const Namesake& one) {
    if (one.is_other_name && is_in_one_region && largest_owner > 0) return true;
    return one.is_other_name &&
           (one.place->population < kFarLarger * largest_owner || kFarLarger * one.place->population < largest);
  });
  const Location main =
      std::ranges::max(found, {}, [](const Namesake& one) { return one.place->population; }).place->location;
  const auto is_near = [&](const Namesake& one) { return globe_km(one.place->location, main) <= kSameTownKm; };
  return std::ranges::all_of(found, is_near) ? std::optional(main) : std::nullopt;
}

/// With the built-in towns that it may misspell. Slips are rarely in the first two letters.
std::string unknown_town(std::string_view city, const std::string& country) {
  const PlaceList& towns = PlaceList::built_in_towns();
  const std::string key = place_key(city);
  std::vector<PlaceList::Entry> alike;
  if (key.size() >= 4) {
    for (const PlaceList::Entry& entry : towns.towns_beginning(key.substr(0, 2))) {
      const bool is_as_long = std::abs(count(entry.key) - count(key)) <= 1;
      if (!entry.is_other_name && is_as_long && edit_distance(entry.key, key) == 1) alike.push_back(entry);
    }
  }
  const Namesakes guesses = candidates_of(towns, alike, country);
  return fmt::format(
      "the town {} is not known{}{} Give its postcode or coordinates, or a GeoNames file that has it with --places",
      quote(city), country.empty() ? "" : " in " + country,
      guesses.empty() ? "." : "; did you mean " + names_of(guesses) + "?");
}

/// As it is written; with the zeros that a spreadsheet drops; and without its second part, as in 02108-1234 or M5V 2T6.
std::vector<std::string> postcode_keys(std::string_view postcode) {
  constexpr std::size_t kZipDigits = 5;
  constexpr std::size_t kLongestNumber = 6;
  const std::string whole = name_key(postcode);
  std::vector<std::string> keys;
  const auto add = [&](std::string key) {
    keys.push_back(key);
    const bool is_number = key.find_first_not_of("0123456789") == std::string::npos;
    for (int zeros = 0; is_number && zeros < 2 && key.size() < kLongestNumber; ++zeros)
      keys.push_back(key.insert(0, 1, '0'));
  };
  add(place_key(whole));
  if (const std::size_t gap = whole.find_first_of(" -"); gap != std::string::npos) add(place_key(whole.substr(0, gap)));
  const std::string first = keys[0];
  const bool is_number = first.find_first_not_of("0123456789") == std::string::npos;
  if (is_number && (first.size() == kZipDigits + 3 || first.size() == kZipDigits + 4))
    add(first.substr(0, first.size() - 4));
  if (!is_number && first.size() > 4) keys.push_back(first.substr(0, first.size() - 3));
  return keys;
}

}  // namespace

Gazetteer::Answer Gazetteer::find_postcode(const Address& address, const std::string& country) const {
  const std::string region = place_key(address.region);
  const bool is_of_us = is_one_of(country, "US PR VI GU AS");
  for (const std::string& key : postcode_keys(address.postcode)) {
    Namesakes found = candidates_of(own_, own_.areas_with_code(key), country);
    if (found.empty() && (is_of_us || country.empty())) {
      const PlaceList& zips = PlaceList::built_in_postcodes();
      found = candidates_of(zips, zips.areas_with_code(key), "");
      // Five digits may as well be German or French, so the state or the town must show that they are a ZIP code.
      const bool has_town =
          !found.empty() && !address.city.empty() && place_key(address.city) == place_key(found[0].place->name);
      const bool has_state = !region.empty() && !in_region(found, region).empty();
      if (country.empty() && !has_town && !has_state) found.clear();
    }
    if (found.empty()) continue;
    const Namesakes there = in_region(found, region);
    const std::optional<Location> middle = middle_of(there.empty() ? found : there);
    if (!middle)
      return {.remark = fmt::format("the postcode {} is that of {}; give its country", quote(address.postcode),
                                    names_of(found))};
    if (!there.empty() || !is_of_us || !is_region(country, region)) return {middle};
    return {middle, fmt::format("the postcode {} is that of {}, and not in {}", quote(address.postcode),
                                names_of(found), quote(address.region))};
  }
  if (country.empty())
    return {.remark = fmt::format("the postcode {} needs its country, in a column or the setting country",
                                  quote(address.postcode))};
  return {.remark = fmt::format(
              "the postcode {} of {} is not known{}", quote(address.postcode), country,
              is_of_us ? "" : ". Only those of the US are built in; give GeoNames' file of postcodes with --places")};
}

Gazetteer::Answer Gazetteer::find_town(const Address& address, const std::string& country) const {
  const std::string key = place_key(address.city);
  const std::string region = place_key(address.region);
  Namesakes elsewhere;
  // Villages are in no list of towns, but a postcode bears their name.
  for (const bool of_areas : {false, true}) {
    for (const bool is_own : {true, false}) {
      if (of_areas && !is_own && region.empty() && country != "US") continue;
      const PlaceList& list =
          is_own ? own_ : (of_areas ? PlaceList::built_in_postcodes() : PlaceList::built_in_towns());
      const Namesakes named = candidates_of(list, of_areas ? list.areas_named(key) : list.towns_named(key), country);
      if (elsewhere.empty()) elsewhere = named;
      const Namesakes found = in_region(named, region);
      if (found.empty()) continue;
      if (const std::optional<Location> location = of_areas ? middle_of(found) : only_town(found, !region.empty()))
        return {location};
      return {.remark = fmt::format("{} could be {}; give its {}", quote(address.city), names_of(found),
                                    region.empty() ? "region or country" : "postcode or coordinates")};
    }
  }
  if (elsewhere.empty()) return {.remark = unknown_town(address.city, country)};
  // A sales region says nothing of where a town is.
  if (const std::optional<Location> location = only_town(elsewhere, false); location && !is_region(country, region))
    return {location, fmt::format("{} is no state or province, so the town is taken for {}", quote(address.region),
                                  names_of(elsewhere))};
  return {.remark = fmt::format("no {} is known in {}, only {}", quote(address.city), quote(address.region),
                                names_of(elsewhere))};
}

Gazetteer::Answer Gazetteer::find(const Address& address) const {
  const std::string country = address.country.empty() ? "" : country_code(address.country);
  if (country.empty() && !address.country.empty())
    return {.remark = fmt::format("{} is no country that is known; write its two letters, such as US or DE",
                                  quote(address.country))};
  Answer by_code = address.postcode.empty() ? Answer{} : find_postcode(address, country);
  if (by_code.location || address.city.empty()) return by_code;
  Answer by_town = find_town(address, country);
  const std::size_t comma = address.city.rfind(',');
  if (by_town.location || comma == std::string_view::npos) return by_town;
  // Such as "Akron, OH", "Lyon, France" or both.
  const std::string_view last = trimmed(address.city.substr(comma + 1));
  const std::string_view rest = trimmed(address.city.substr(0, comma));
  const bool may_be_country = !country_code(last).empty() && (country.empty() || country == country_code(last));
  Answer in_country = may_be_country ? find({.city = rest, .region = address.region, .country = last}) : Answer{};
  const bool may_be_region =
      address.region.empty() && is_region(country, place_key(last)) && rest.find(',') == std::string_view::npos;
  Answer in_state = may_be_region ? find_town({.city = rest, .region = last}, country) : Answer{};
  if (in_country.location && in_state.location && globe_km(*in_country.location, *in_state.location) > 0)
    return {.remark = fmt::format("{} could be a country or a region; give it in a column of its own", quote(last))};
  if (in_state.location || (may_be_region && !in_country.location)) return in_state;
  return may_be_country ? in_country : by_town;
}

std::vector<const Place*> nearest_towns(const std::vector<Location>& locations) {
  constexpr double kFarthestKm = 80;
  constexpr double kKmPerDegree = 111;
  std::vector<const Place*> towns;
  for (const Place& place : PlaceList::built_in_towns().places()) {
    if (!place.is_district) towns.push_back(&place);
  }
  const auto latitude = [](const Place* place) { return place->location.latitude; };
  std::ranges::stable_sort(towns, {}, latitude);
  std::vector<const Place*> nearest;
  for (const Location& location : locations) {
    std::pair<double, const Place*> best{kFarthestKm, nullptr};
    auto town = std::ranges::lower_bound(towns, location.latitude - kFarthestKm / kKmPerDegree, {}, latitude);
    for (; town != towns.end() && (latitude(*town) - location.latitude) * kKmPerDegree < best.first; ++town) {
      const double km = globe_km(location, (*town)->location);
      if (km < best.first) best = {km, *town};
    }
    nearest.push_back(best.second);
  }
  return nearest;
}

}  // namespace echelon
