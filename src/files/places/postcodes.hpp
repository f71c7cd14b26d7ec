#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "files/places/place_list.hpp"

namespace echelon {

/// The form in which postcodes are compared: without case, spaces, the country in front and CEDEX behind.
std::string postcode_key(std::string_view code, const std::string& country);
/// With the zero in front that a spreadsheet has dropped, where the country's codes have so many digits.
std::string with_leading_zeros(const std::string& key, const std::string& country);
/// The country that stands in front, as in D-80331 or LV-1010. Empty if none does.
std::string country_before(std::string_view code);

/// The two ways to read a postcode. In the US, 606 is 00606 without its zeros, or else all from 60601 to 60699.
struct PostcodeAreas {
  std::vector<const Place*> whole;
  std::vector<const Place*> by_prefix;
};
/// Adds the areas that the list has in this country.
void add_areas(const PlaceList& list, const std::string& country, std::string_view code, PostcodeAreas& found);

}  // namespace echelon
