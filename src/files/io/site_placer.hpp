#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "files/io/area_list.hpp"
#include "files/io/moved_sites.hpp"
#include "files/io/reading.hpp"
#include "files/places/gazetteer.hpp"

namespace echelon {

/// Gives each site the coordinates in its row, or else those of its address.
class SitePlacer {
 public:
  /// Sites lie on a plane if some table has x and y, and none has latitude and longitude.
  SitePlacer(Reading& reading, bool looks_up);

  /// Gives the site of the present row, which is about to join the roster, its area, its country and any coordinates.
  template <class Item>
  void place(Table& table, const Roster& roster, Item& site) {
    site.location = locate(table, roster);
    std::tie(site.area, site.country) = area_and_country(table, roster);
  }
  /// Those coordinates. It keeps the site's address.
  std::optional<Location> locate(Table& table, const Roster& roster);
  /// Once the freight is read. Each roster keeps why an address was not found.
  void look_up_addresses();
  /// Whether rates price a leg on which some site has only an address.
  [[nodiscard]] bool prices_need_addresses() const { return prices_need_addresses_; }
  /// Once the faults of those sites that need coordinates are reported: the others get a warning.
  void report_rest();

 private:
  struct Site {
    std::string name;
    std::optional<Location> given;
    Address address;
    std::string cell;  ///< For messages.
  };

  std::pair<std::string, std::string> area_and_country(Table& table, const Roster& roster) const;
  std::optional<Location> coordinates(Table& table, int north, int east) const;
  [[nodiscard]] bool is_priced_by_rates(const Roster& roster) const;
  const Gazetteer::Answer& answer_to(const Address& address);
  void mark_prefixes(std::map<int, Site>& sites);
  template <class Item>
  void look_up(Roster& roster, std::vector<Item>& items);

  Reading& in_;
  bool looks_up_;
  AreaList areas_;
  MovedSites moved_;
  std::map<const Roster*, std::map<int, Site>> sites_;  ///< By position in the roster.
  std::optional<Gazetteer> gazetteer_;
  std::map<Address, Gazetteer::Answer> answers_;
  bool prices_need_addresses_ = false;
};

/// The files of GeoNames that lie in the folder of tables, or beside the workbook.
std::vector<std::filesystem::path> geonames_files(const std::filesystem::path& instance);

}  // namespace echelon
