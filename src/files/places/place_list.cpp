#include "files/places/place_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "files/places/built_in.hpp"
#include "files/places/postcodes.hpp"
#include "files/table/archive.hpp"
#include "files/table/byte_source.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

// The fields of GeoNames' two layouts.
enum TownField : std::uint8_t {
  kTownName = 1,
  kOtherNames = 3,
  kTownLatitude,
  kTownClass = 6,
  kTownKind,
  kTownCountry,
  kTownRegion = 10,
  kPopulation = 14
};
enum AreaField : std::uint8_t {
  kAreaCountry,
  kAreaCode,
  kAreaName,
  kAreaRegionName,
  kAreaRegion,
  kAreaCounty,
  kAreaLatitude = 9,
  kAreaLongitude
};

/// An archive holds the rows, and a readme.txt.
std::unique_ptr<ByteSource> open_rows(const std::filesystem::path& file) {
  const Archive archive = open_archive(file);
  if (!archive) return open_bytes(file);
  std::vector<std::string> parts = parts_of(archive);
  std::erase(parts, "readme.txt");
  if (count(parts) != 1) throw InputError(file.string() + ": is no archive of GeoNames, which holds one text file");
  return open_part(archive, parts.front(), file.string());
}

std::span<const PlaceList::Entry> beginning(const std::vector<PlaceList::Entry>& entries, std::string_view key) {
  return rows_with(
      entries, [&](const PlaceList::Entry& one) { return std::string_view(one.key).substr(0, key.size()); }, key);
}

}  // namespace

std::string place_key(std::string_view name) {
  std::string text = keyword(name);
  // These letters have no accent to take off.
  if (!is_ascii(text))
    text =
        respelt(text, {{"ø", "o"}, {"ł", "l"}, {"đ", "d"}, {"æ", "ae"}, {"œ", "oe"}, {"ı", "i"}, {"’", ""}, {"‘", ""}});
  std::ranges::replace_if(
      text, [](char letter) { return std::string_view(".,'()/`").find(letter) != std::string_view::npos; }, '_');
  std::string key;
  const std::vector<std::string_view> words = split(text, '_');
  for (const std::string_view& word : words) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kShort{
        {{"st", "saint"}, {"sankt", "saint"}, {"ste", "sainte"}, {"ft", "fort"}, {"mt", "mount"}}};
    const auto* full = std::ranges::find_if(kShort, [&](const auto& pair) { return pair.first == word; });
    key += full == kShort.end() || &word == &words.back() ? word : full->second;
  }
  return key;
}

void PlaceList::add_place(Place place) {
  const int at = count(places_);
  const std::string& name = place.name;
  names_.push_back({place_key(name), at});
  if (const std::string plain = respelt(name, {{"ä", "ae"}, {"ö", "oe"}, {"ü", "ue"}}); plain != name)
    names_.push_back({place_key(plain), at});
  // As in Halle (Saale) and Biel/Bienne.
  if (const std::size_t end = name.find_first_of("(/,"); end != std::string::npos)
    names_.push_back({place_key(name.substr(0, end)), at, true});
  if (!place.postcode.empty()) {
    codes_.push_back({place.country + place.postcode, at});
    code_lengths_[place.country] = std::max(code_lengths_[place.country], count(place.postcode));
  }
  places_.push_back(std::move(place));
}

bool PlaceList::add_row(std::string_view line) {
  std::array<std::string_view, kPopulation + 1> fields;
  int size = 0;
  for (std::size_t at = 0, end = 0; at <= line.size() && size < count(fields); at = end + 1) {
    end = std::min(line.size(), line.find('\t', at));
    fields[size++] = trimmed(line.substr(at, end - at));
  }
  const bool is_town = size > kPopulation;
  const std::string country(fields[is_town ? int{kTownCountry} : int{kAreaCountry}]);
  const int north = is_town ? int{kTownLatitude} : int{kAreaLatitude};
  const Location location{read_plain_number(fields[north]).value_or(kInfinity),
                          read_plain_number(fields[north + 1]).value_or(kInfinity)};
  if (size <= kAreaLongitude || count(country) > 2) return false;
  // GeoNames has no place for some postcodes.
  if (!is_town && fields[north].empty() && fields[north + 1].empty()) return true;
  if (std::abs(location.latitude) > 90 || std::abs(location.longitude) > 180) return false;
  const auto text = [&](int field) { return std::string(fields[field]); };
  if (!is_town) {
    add_place({.name = text(kAreaName),
               .country = country,
               .region = text(kAreaRegion),
               .location = location,
               .postcode = postcode_key(fields[kAreaCode], country),
               .region_name = text(kAreaRegionName),
               .county = text(kAreaCounty)});
  } else if (fields[kTownClass].empty() ||
             fields[kTownClass] == "P") {  // A country's whole file has lakes and hills too.
    for (const std::string_view other : split(fields[kOtherNames], ','))
      names_.push_back({place_key(other), count(places_), true});
    add_place({text(kTownName), country, text(kTownRegion), location,
               read_plain_number(fields[kPopulation]).value_or(0), fields[kTownKind] == "PPLX"});
  }
  return true;
}

void PlaceList::sort() {
  for (std::vector<Entry>* entries : {&names_, &codes_}) {
    std::ranges::sort(*entries, {}, [](const Entry& one) { return std::tie(one.key, one.place, one.is_other_name); });
    const auto is_same = [](const Entry& a, const Entry& b) { return a.place == b.place && a.key == b.key; };
    entries->erase(std::unique(entries->begin(), entries->end(), is_same), entries->end());
  }
}

PlaceList PlaceList::of_files(const std::vector<std::filesystem::path>& files) {
  PlaceList list;
  for (const std::filesystem::path& file : files) {
    int row = 0;
    each_line(*open_rows(file), file.string(), [&](std::string_view line) {
      ++row;
      if (trimmed(line).empty() || line.starts_with('#') || list.add_row(line)) return true;
      throw InputError(fmt::format(
          "{}, row {}: is no row of GeoNames, which has 19 fields for a town and 12 for a postcode, with tabs "
          "between them, and a latitude and longitude",
          file.string(), row));
    });
  }
  list.sort();
  return list;
}

bool is_geonames_file(const std::filesystem::path& file) {
  PlaceList list;
  try {
    each_line(*open_rows(file), file.string(),
              [&](std::string_view line) { return list.add_row(line) && list.places_.empty(); });
  } catch (const InputError&) {
    return false;
  }
  return !list.places_.empty();
}

PlaceList PlaceList::of_built_in(std::string_view text) {
  PlaceList list;
  for (const std::string_view line : split(text, '\n')) list.add_row(line);
  list.sort();
  return list;
}

const PlaceList& PlaceList::built_in_towns() {
  static const PlaceList list = of_built_in(built_in_towns_text());
  return list;
}

const PlaceList& PlaceList::built_in_villages() {
  static const PlaceList list = of_built_in(built_in_villages_text());
  return list;
}

const PlaceList& PlaceList::built_in_postcodes() {
  static const PlaceList list = of_built_in(built_in_postcodes_text());
  return list;
}

std::span<const PlaceList::Entry> PlaceList::named(const std::string& key) const {
  return rows_with(names_, &Entry::key, key);
}

std::span<const PlaceList::Entry> PlaceList::names_beginning(const std::string& key) const {
  return beginning(names_, key);
}

std::span<const PlaceList::Entry> PlaceList::codes_beginning(const std::string& country, const std::string& key) const {
  return beginning(codes_, country + key);
}

}  // namespace echelon
