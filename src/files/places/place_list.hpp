#pragma once

#include <filesystem>
#include <map>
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
  Location location;
  double population = 0;     ///< 0 if it is not known.
  bool is_district = false;  ///< A part of a town.
  std::string postcode{};    ///< As by `postcode_key`. Empty for a town.
  std::string region_name{};
  std::string county{};
};

/// The rows of files in GeoNames' layouts, by name and by postcode.
class PlaceList {
 public:
  struct Entry {
    std::string key;
    int place;
    bool is_other_name = false;  ///< In another language, or of old.
  };

  /// Each may be gzipped, or a zip archive. Throws InputError.
  static PlaceList of_files(const std::vector<std::filesystem::path>& files);
  // Each is unpacked when it is first asked for.
  static const PlaceList& built_in_towns();
  static const PlaceList& built_in_villages();
  static const PlaceList& built_in_postcodes();

  [[nodiscard]] const std::vector<Place>& places() const { return places_; }
  [[nodiscard]] std::span<const Entry> named(const std::string& key) const;
  [[nodiscard]] std::span<const Entry> names_beginning(const std::string& key) const;
  /// Rising. Their keys have the country in front.
  [[nodiscard]] std::span<const Entry> codes_beginning(const std::string& country, const std::string& key) const;
  /// By country: the length of its longest postcode.
  [[nodiscard]] const std::map<std::string, int>& code_lengths() const { return code_lengths_; }

 private:
  static PlaceList of_built_in(std::string_view text);
  /// False if it is no row of GeoNames.
  bool add_row(std::string_view line);
  void add_place(Place place);
  void sort();

  friend bool is_geonames_file(const std::filesystem::path& file);

  std::vector<Place> places_;
  std::vector<Entry> names_;
  std::vector<Entry> codes_;
  std::map<std::string, int> code_lengths_;
};

/// By its first row.
bool is_geonames_file(const std::filesystem::path& file);

}  // namespace echelon
