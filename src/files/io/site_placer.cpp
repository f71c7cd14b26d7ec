#include "files/io/site_placer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "model/freight.hpp"
#include "model/limits.hpp"

namespace echelon {
namespace {

constexpr int kMostRemarksOnPlaces = 5;

}  // namespace

SitePlacer::SitePlacer(Reading& reading, bool looks_up) : in_(reading), looks_up_(looks_up) {
  bool on_globe = false;
  std::string flat_table;
  for (const auto& [name, table] : in_.tables) {
    const std::vector<Column>& columns = in_.set.schema(name).columns;
    for (int column = 0; column < count(columns); ++column) {
      if (!table.has_column(column)) continue;
      on_globe = on_globe || columns[column].type == Column::Type::kDegrees;
      if (columns[column].type == Column::Type::kCoordinate) flat_table = name;
    }
  }
  in_.net.planar = !flat_table.empty() && !on_globe;
  if (!flat_table.empty() && on_globe)
    in_.set.warn(in_.set.sheet(flat_table).place() + ": x and y are ignored, since sites have latitude and longitude");
}

const SitePlacer::Columns& SitePlacer::columns_of(const Roster& roster) {
  const auto [entry, is_new] = columns_.try_emplace(&roster);
  if (!is_new) return entry->second;
  const Schema& schema = in_.set.schema(roster.table);
  return entry->second = {.north = schema.column(in_.net.planar ? "y" : "latitude"),
                          .east = schema.column(in_.net.planar ? "x" : "longitude"),
                          .postcode = schema.column("postcode"),
                          .city = schema.column("city"),
                          .region = schema.column("region"),
                          .country = schema.column("country")};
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

std::optional<Location> SitePlacer::locate(Table& table, Roster& roster) {
  const auto [north, east, postcode, city, region, country] = columns_of(roster);
  const std::optional<Location> given = coordinates(table, north, east);
  if (given || in_.net.planar || !looks_up_) return given;
  if (table.is_empty(postcode) && table.is_empty(city)) return std::nullopt;
  roster.has_addresses = true;
  Address address{table.text(postcode), table.text(city), table.text(region), table.text(country)};
  if (address.country.empty()) address.country = in_.net.country;
  if (!gazetteer_) gazetteer_.emplace(in_.set.options().places);
  const Gazetteer::Answer answer = gazetteer_->find(address);
  if (answer.remark.empty() && answer.location) return answer.location;
  const std::string remark = fmt::format("{}: {}", table.place(table.is_empty(city) ? postcode : city),
                                         answer.remark.empty() ? "the address cannot be read" : answer.remark);
  if (!answer.location) roster.unplaced[roster.size()] = remark;
  if (answer.location && ++remarks_ <= kMostRemarksOnPlaces) in_.set.warn(remark);
  return answer.location;
}

bool SitePlacer::prices_need_addresses() const {
  return std::ranges::any_of(kLegs, [&](LegKind leg) {
    return rates_apply(in_.net, leg) && (in_.origins(leg).has_addresses || in_.destinations(leg).has_addresses);
  });
}

void SitePlacer::report_rest() {
  if (remarks_ > kMostRemarksOnPlaces)
    in_.set.warn(fmt::format("{}: {} more sites are placed with such a remark", in_.set.place(),
                             remarks_ - kMostRemarksOnPlaces));
  for (const Roster* roster : {&in_.suppliers, &in_.plants, &in_.dcs, &in_.customers}) {
    if (roster->unplaced.empty()) continue;
    in_.set.warn(fmt::format(
        "{}. No price depends on it, so {} left off the map", roster->unplaced.begin()->second,
        count(roster->unplaced) == 1 ? "the site is" : fmt::format("{} such sites are", roster->unplaced.size())));
  }
}

}  // namespace echelon
