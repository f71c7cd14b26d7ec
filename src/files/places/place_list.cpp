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
#include "files/table/byte_source.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

// The fields of GeoNames' two layouts.
enum TownField : std::uint8_t {
  kTownName = 1,
  kAsciiName,
  kOtherNames,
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
  kAreaLatitude = 9,
  kAreaLongitude
};

using Spellings = std::initializer_list<std::pair<std::string_view, std::string_view>>;

std::string respelt(std::string text, const Spellings& spellings) {
  for (const auto& [from, to] : spellings) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
      text.replace(at, from.size(), to);
  }
  return text;
}

std::string whole_file(const std::filesystem::path& file) {
  const std::unique_ptr<ByteSource> bytes = open_bytes(file);
  std::string text;
  std::vector<char> buffer(1U << 16U);
  while (const std::size_t size = bytes->read(buffer)) text.append(buffer.data(), size);
  if (text.starts_with("PK\x03\x04")) throw InputError(file.string() + ": unpack it, and give the text file in it");
  return text;
}

void split_fields(std::string_view line, std::vector<std::string_view>& fields) {
  fields.clear();
  for (std::size_t at = 0; at <= line.size();) {
    const std::size_t end = std::min(line.size(), line.find('\t', at));
    fields.push_back(trimmed(line.substr(at, end - at)));
    at = end + 1;
  }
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

void PlaceList::add_town(const std::vector<std::string_view>& fields, const Location& location) {
  // A country's whole file has lakes and hills too.
  if (!fields[kTownClass].empty() && fields[kTownClass] != "P") return;
  const int place = count(places_);
  const std::string name(fields[kTownName]);
  places_.push_back({name, std::string(fields[kTownCountry]), std::string(fields[kTownRegion]), "", location,
                     read_plain_number(fields[kPopulation]).value_or(0), fields[kTownKind] == "PPLX"});
  towns_.push_back({place_key(name), place, false});
  if (!fields[kAsciiName].empty()) towns_.push_back({place_key(fields[kAsciiName]), place, false});
  if (const std::string plain = respelt(name, {{"ä", "ae"}, {"ö", "oe"}, {"ü", "ue"}}); plain != name)
    towns_.push_back({place_key(plain), place, false});
  for (const std::string_view other : split(fields[kOtherNames], ','))
    towns_.push_back({place_key(other), place, true});
}

void PlaceList::add_area(const std::vector<std::string_view>& fields, const Location& location) {
  const int place = count(places_);
  places_.push_back({std::string(fields[kAreaName]), std::string(fields[kAreaCountry]),
                     std::string(fields[kAreaRegion]), std::string(fields[kAreaRegionName]), location});
  codes_.push_back({place_key(fields[kAreaCode]), place, false});
  area_names_.push_back({place_key(fields[kAreaName]), place, false});
}

void PlaceList::add_rows(std::string_view text, const std::string& source) {
  std::vector<std::string_view> fields;
  for (int row = 1; !text.empty(); ++row) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (trimmed(line).empty() || line.starts_with('#')) continue;
    split_fields(line, fields);
    const bool is_town = count(fields) > kPopulation;
    if (count(fields) <= kAreaLongitude)
      throw InputError(
          fmt::format("{}, row {}: has {} fields, where a GeoNames file has 19 for a town and 12 for a postcode, with "
                      "tabs between them",
                      source, row, fields.size()));
    const int at = is_town ? int{kTownLatitude} : int{kAreaLatitude};
    // GeoNames has no place for some postcodes.
    if (!is_town && fields[at].empty() && fields[at + 1].empty()) continue;
    const Location location{read_plain_number(fields[at]).value_or(kInfinity),
                            read_plain_number(fields[at + 1]).value_or(kInfinity)};
    if (std::abs(location.latitude) > 90 || std::abs(location.longitude) > 180)
      throw InputError(
          fmt::format("{}, row {}, column {}: this and the next are no latitude and longitude", source, row, at + 1));
    if (is_town) {
      add_town(fields, location);
    } else {
      add_area(fields, location);
    }
  }
}

void PlaceList::sort() {
  for (std::vector<Entry>* entries : {&towns_, &area_names_, &codes_}) {
    std::ranges::sort(*entries, {}, [](const Entry& one) { return std::tie(one.key, one.place, one.is_other_name); });
    const auto is_same = [](const Entry& a, const Entry& b) { return a.place == b.place && a.key == b.key; };
    entries->erase(std::unique(entries->begin(), entries->end(), is_same), entries->end());
  }
}

PlaceList PlaceList::of_files(const std::vector<std::filesystem::path>& files) {
  PlaceList list;
  for (const std::filesystem::path& file : files) list.add_rows(whole_file(file), file.string());
  list.sort();
  return list;
}

PlaceList PlaceList::of_text(std::string_view text) {
  PlaceList list;
  list.add_rows(text, "the built-in places");
  list.sort();
  return list;
}

const PlaceList& PlaceList::built_in_towns() {
  static const PlaceList list = of_text(built_in_towns_text());
  return list;
}

const PlaceList& PlaceList::built_in_postcodes() {
  static const PlaceList list = of_text(built_in_postcodes_text());
  return list;
}

std::span<const PlaceList::Entry> PlaceList::towns_named(const std::string& key) const {
  return rows_with(towns_, &Entry::key, key);
}

std::span<const PlaceList::Entry> PlaceList::towns_beginning(const std::string& key) const {
  return rows_with(
      towns_, [&](const Entry& one) { return std::string_view(one.key).substr(0, key.size()); }, std::string_view(key));
}

std::span<const PlaceList::Entry> PlaceList::areas_named(const std::string& key) const {
  return rows_with(area_names_, &Entry::key, key);
}

std::span<const PlaceList::Entry> PlaceList::areas_with_code(const std::string& key) const {
  return rows_with(codes_, &Entry::key, key);
}

}  // namespace echelon
