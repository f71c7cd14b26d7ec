#pragma once

#include "cli/arguments.hpp"
#include "echelon/io.hpp"

namespace echelon::cli {

po::options_description placement_options();

/// Reads the command's instance, and writes how each site was placed to the file of --placements, also if that fails.
Network read_with_placements(const Arguments& arguments, ReadOptions options);

}  // namespace echelon::cli
