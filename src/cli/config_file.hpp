#pragma once

#include <string>

#include "cli/arguments.hpp"

namespace echelon::cli {

/// Reads a file of `option = value` lines, or the preset of that name. Throws InputError with the file and the line.
po::variables_map read_config(const std::string& file_or_preset);

}  // namespace echelon::cli
