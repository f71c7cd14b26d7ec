#pragma once

#include <string>

namespace echelon {

// The files of the folder data, unpacked.
std::string built_in_towns_text();
std::string built_in_villages_text();
std::string built_in_postcodes_text();
std::string built_in_regions_text();
std::string built_in_countries_text();

}  // namespace echelon
