#pragma once

#include <map>
#include <optional>
#include <string>

#include "files/io/reading.hpp"

namespace echelon {

/// The table moved_sites: where some sites stand, whatever their own rows say.
class MovedSites {
 public:
  explicit MovedSites(Reading& reading);

  /// `table` lists the site, such as "dcs".
  std::optional<Location> take(const std::string& table, std::string_view site);
  /// Reports the rows whose sites were never asked for.
  void report_rest(Faults& faults) const;

 private:
  struct Move {
    Location location;
    std::string place;
    bool is_taken = false;
  };

  std::map<std::pair<std::string, std::string>, Move> moves_;
};

}  // namespace echelon
