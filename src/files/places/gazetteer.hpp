#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/places/place_list.hpp"

namespace echelon {

/// As the user writes it. Any part may be empty.
struct Address {
  std::string_view postcode{};
  std::string_view city{};
  std::string_view region{};
  std::string_view country{};
};

/// Finds where addresses are: in the user's files, and else in the built-in lists.
class Gazetteer {
 public:
  struct Answer {
    std::optional<Location> location{};
    std::string remark{};  ///< Why there is no location, or what is odd about it.
  };

  /// Throws InputError.
  explicit Gazetteer(const std::vector<std::filesystem::path>& files) : own_(PlaceList::of_files(files)) {}

  [[nodiscard]] Answer find(const Address& address) const;

 private:
  [[nodiscard]] Answer find_postcode(const Address& address, const std::string& country) const;
  [[nodiscard]] Answer find_town(const Address& address, const std::string& country) const;

  PlaceList own_;
};

/// For each location, the nearest built-in town, or null if there is none within an hour's drive.
std::vector<const Place*> nearest_towns(const std::vector<Location>& locations);

}  // namespace echelon
