#pragma once

#include <string>

#include "app/report/run_view.hpp"
#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "echelon/io.hpp"
#include "echelon/solve.hpp"
#include "engine/portfolio/parts.hpp"

/// The options that several subcommands and the config files share, each defined once.
namespace echelon::cli {

po::options_description input_options();
po::options_description search_options();
po::options_description portfolio_options();
po::options_description checkpoint_options();
po::options_description config_option();
po::options_description baseline_option();
/// A group that begins with --out.
po::options_description output_options(const char* value_name, const char* help);

/// Throws InputError for a value out of range. Ctrl-C cancels the run.
Options solver_options(const Arguments& arguments);
Parts portfolio_parts(const Arguments& arguments);

}  // namespace echelon::cli
