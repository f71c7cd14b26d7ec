#include "files/io/site_placer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "files/places/postcodes.hpp"
#include "files/table/text.hpp"
#include "model/freight.hpp"
#include "model/limits.hpp"

namespace echelon {
namespace {

constexpr int kMostRemarksOnPlaces = 5;
/// By Gazetteer::Means.
constexpr std::array<const char*, 6> kMeansWords{"", "postcode", "postcode prefix", "town", "region", "country"};

}  // namespace

SitePlacer::SitePlacer(Reading& reading, bool looks_up)
    : in_(reading), looks_up_(looks_up), areas_(reading), moved_(reading) {
  bool on_globe = false;
  std::string flat_table;
  for (const auto& [name, table] : in_.tables) {
    const std::vector<Column>& columns = in_.set.schema(name).columns;
    for (int column = 0; column < count(columns); ++column) {
      if (!table.has_column(column) || name == "moved_sites") continue;
      on_globe = on_globe || columns[column].type == Column::Type::kDegrees;
      if (columns[column].type == Column::Type::kCoordinate) flat_table = name;
    }
  }
  in_.net.planar = !flat_table.empty() && !on_globe;
  if (!flat_table.empty() && on_globe)
    in_.set.warn(in_.set.sheet(flat_table).place() + ": x and y are ignored, since sites have latitude and longitude");
}

std::optional<Location> SitePlacer::coordinates(Table& table, int north, int east) const {
  const bool planar = in_.net.planar;
  const std::optional<double> latitude = table.degrees(north, planar ? limits::kLargestNumber : 90);
  const std::optional<double> longitude = table.degrees(east, planar ? limits::kLargestNumber : 360);
  if (latitude && longitude) return Location{*latitude, *longitude};
  if (table.is_empty(north) != table.is_empty(east))
    table.fault(table.is_empty(north) ? north : east, "the cell is empty, but the other coordinate is given");
  return std::nullopt;
}

std::optional<Location> SitePlacer::locate(Table& table, const Roster& roster) {
  const Schema& schema = in_.set.schema(roster.table);
  const int north = schema.column(in_.net.planar ? "y" : "latitude");
  std::optional<Location> given = coordinates(table, north, schema.column(in_.net.planar ? "x" : "longitude"));
  if (const auto moved = in_.net.planar ? std::nullopt : moved_.take(roster.table, table.text(0))) given = moved;
  if (in_.net.planar || !looks_up_ || (given && !in_.set.options().on_placement)) return given;
  Site site{std::string(table.text(0)), given, {}, {}};
  for (const auto& [name, part] : {std::pair("country", &Address::country), std::pair("region", &Address::region),
                                   std::pair("postcode", &Address::postcode), std::pair("city", &Address::city)}) {
    const int column = schema.column(name);
    if (given || table.is_empty(column)) continue;
    site.address.*part = table.text(column);
    // What a mapping fills in for all sites does not place one whose own cells are empty.
    if (!table.is_filled_in(column) || schema.columns[column].places_site) site.cell = table.place(column);
  }
  if (site.address.country.empty() && !given && country_before(site.address.postcode).empty())
    site.address.country = in_.net.country;
  if (given || !site.cell.empty()) sites_[&roster][roster.size()] = std::move(site);
  return given;
}

std::pair<std::string, std::string> SitePlacer::area_and_country(Table& table, const Roster& roster) const {
  const auto cell = [&](const char* name) {
    const int column = in_.set.schema(roster.table).column(name);
    return table.is_empty(column) ? std::string() : std::string(table.text(column));
  };
  const std::string area = cell("area");
  const std::string postcode = cell("postcode");
  std::string country = cell("country");
  if (country.empty()) country = country_before(postcode);
  return {area.empty() ? areas_.area_of(country.empty() ? in_.net.country : country, postcode) : area, country};
}

bool SitePlacer::is_priced_by_rates(const Roster& roster) const {
  return std::ranges::any_of(kLegs, [&](LegKind leg) {
    return prices_by_location(in_.net, leg) && (&in_.origins(leg) == &roster || &in_.destinations(leg) == &roster);
  });
}

const Gazetteer::Answer& SitePlacer::answer_to(const Address& address) {
  if (const auto known = answers_.find(address); known != answers_.end()) return known->second;
  if (in_.set.options().on_progress) in_.set.options().on_progress();
  if (!gazetteer_) gazetteer_.emplace(in_.set.options().places);
  return answers_[address] = gazetteer_->find(address);
}

void SitePlacer::mark_prefixes(std::map<int, Site>& sites) {
  std::map<Gazetteer::Means, int> uses;
  for (const auto& [index, site] : sites) {
    if (!site.address.postcode.empty()) ++uses[answer_to(site.address).means];
  }
  if (uses[Gazetteer::Means::kPrefix] == 0 || uses[Gazetteer::Means::kPostcode] > 0) return;
  for (auto& [index, site] : sites) site.address.is_among_prefixes = true;
}

template <class Item>
void SitePlacer::look_up(Roster& roster, std::vector<Item>& items) {
  mark_prefixes(sites_[&roster]);
  const bool is_needed = is_priced_by_rates(roster);
  std::vector<std::string> more;
  int remarks = 0;
  for (const auto& [index, site] : sites_[&roster]) {
    if (index >= count(items) || items[index].name != site.name) continue;  // Its row is at fault.
    const Address& address = site.address;
    const Gazetteer::Answer answer = site.given ? Gazetteer::Answer{site.given} : answer_to(address);
    items[index].location = answer.location;
    prices_need_addresses_ = prices_need_addresses_ || (is_needed && !site.given);
    if (const auto& tell = in_.set.options().on_placement)
      tell({roster.table, site.name, address.postcode, address.city, address.region, address.country, answer.location,
            site.given ? "coordinates" : kMeansWords[static_cast<int>(answer.means)], answer.place, answer.remark});
    // Where no price depends on it, a region or a country alone is more likely there for some other purpose.
    if (answer.remark.empty() || (!is_needed && address.postcode.empty() && address.city.empty())) continue;
    const std::string remark = site.cell + ": " + answer.remark;
    if (!answer.location) {
      roster.unplaced[index] = remark;
    } else if (++remarks <= kMostRemarksOnPlaces) {
      in_.set.warn(remark);
    } else {
      more.push_back(quote(site.name));
    }
  }
  if (!more.empty())
    in_.set.warn(fmt::format("{}: {} placed with such a remark: {}. check --placements FILE lists them all",
                             in_.set.sheet(roster.table).place(),
                             count(more) == 1 ? "1 more site is" : fmt::format("{} more sites are", more.size()),
                             listed(more)));
}

void SitePlacer::look_up_addresses() {
  moved_.report_rest(in_.set.faults());
  look_up(in_.suppliers, in_.net.suppliers);
  look_up(in_.plants, in_.net.plants);
  look_up(in_.dcs, in_.net.dcs);
  look_up(in_.customers, in_.net.customers);
}

void SitePlacer::report_rest() {
  for (const Roster* roster : {&in_.suppliers, &in_.plants, &in_.dcs, &in_.customers}) {
    if (roster->unplaced.empty()) continue;
    in_.set.warn(fmt::format(
        "{}. No price depends on it, so {} left off the map", roster->unplaced.begin()->second,
        count(roster->unplaced) == 1 ? "the site is" : fmt::format("{} such sites are", roster->unplaced.size())));
  }
}

std::vector<std::filesystem::path> geonames_files(const std::filesystem::path& instance) {
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(instance, ignored);
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(
           is_folder ? instance : std::filesystem::absolute(instance).parent_path(), ignored)) {
    const bool may_be_one = entry.is_regular_file(ignored) &&
                            is_one_of(keyword(entry.path().extension().string()), ".txt .tsv .zip .gz .geonames");
    if (may_be_one && is_geonames_file(entry.path())) files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace echelon
