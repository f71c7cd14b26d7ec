#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "echelon/network.hpp"

namespace echelon {

/// The form in which places are compared: without case, accents and punctuation, and with St. as Saint.
std::string place_key(std::string_view name);

/// A town, or the area of a postcode.
struct Place {
  std::string name;
  std::string country;  ///< Its two letters.
  std::string region;   ///< Its code.
  std::string region_name;
  Location location;
  double population = 0;
  bool is_district = false;  ///< A part of a town.
};

/// The rows of files in GeoNames' layouts, by name and by postcode.
class PlaceList {
 public:
  struct Entry {
    std::string key;
    int place;
    bool is_other_name;  ///< In another language, or of old.
  };

  /// Throws InputError.
  static PlaceList of_files(const std::vector<std::filesystem::path>& files);
  // Each is unpacked when it is first asked for.
  static const PlaceList& built_in_towns();
  static const PlaceList& built_in_postcodes();

  [[nodiscard]] const std::vector<Place>& places() const { return places_; }
  [[nodiscard]] std::span<const Entry> towns_named(const std::string& key) const;
  [[nodiscard]] std::span<const Entry> towns_beginning(const std::string& key) const;
  /// The postcodes whose place has this name.
  [[nodiscard]] std::span<const Entry> areas_named(const std::string& key) const;
  [[nodiscard]] std::span<const Entry> areas_with_code(const std::string& key) const;

 private:
  static PlaceList of_text(std::string_view text);
  void add_rows(std::string_view text, const std::string& source);
  void add_town(const std::vector<std::string_view>& fields, const Location& location);
  void add_area(const std::vector<std::string_view>& fields, const Location& location);
  void sort();

  std::vector<Place> places_;
  std::vector<Entry> towns_;
  std::vector<Entry> area_names_;
  std::vector<Entry> codes_;
};

}  // namespace echelon
