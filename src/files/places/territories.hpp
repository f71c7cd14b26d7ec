#pragma once

#include <string>
#include <string_view>

#include "files/places/place_list.hpp"

namespace echelon {

/// The two letters of a country that is given by its code or its name. Empty if there is no such country.
std::string country_code(std::string_view name);

/// The US, or a territory that has its ZIP codes and that its forms list among the states.
bool is_in_us(std::string_view country);

// A region is given as by `place_key`. A number is none, since GeoNames has numbers of its own.

bool lies_in_region(const Place& place, const std::string& region);
/// Whether the country, or any if it is empty, has a state or province of this name or code.
bool is_region(const std::string& country, const std::string& region);

/// Such as "Springfield, IL, US" or "Neustadt, Bavaria, DE".
std::string full_name(const Place& place);

}  // namespace echelon
