#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "files/places/place_list.hpp"

namespace echelon {

/// As the user writes it. Any part may be empty.
struct Address {
  std::string postcode{};
  std::string city{};
  std::string region{};
  std::string country{};
  bool is_among_prefixes = false;  ///< Its table has the first digits of postcodes, and no whole ones.

  auto operator<=>(const Address&) const = default;  // NOLINT(modernize-use-nullptr): no pointer is compared
};

/// Finds where addresses are: in the user's files and in the built-in lists.
class Gazetteer {
 public:
  enum class Means : std::uint8_t { kNothing, kPostcode, kPrefix, kTown, kRegion, kCountry };
  struct Answer {
    std::optional<Location> location{};
    Means means = Means::kNothing;
    std::string place{};
    std::string remark{};  ///< Why there is no location, or what is odd about it.
  };

  /// Throws InputError.
  explicit Gazetteer(const std::vector<std::filesystem::path>& files) : own_(PlaceList::of_files(files)) {}

  [[nodiscard]] Answer find(const Address& address) const;

 private:
  PlaceList own_;
};

/// For each location, the nearest built-in town, or null if there is none within an hour's drive.
std::vector<const Place*> nearest_towns(const std::vector<Location>& locations);

}  // namespace echelon
