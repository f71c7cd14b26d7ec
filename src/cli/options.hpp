#pragma once

#include <string>

#include "app/report/run_view.hpp"
#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "echelon/io.hpp"
#include "echelon/solve.hpp"
#include "engine/portfolio/activity.hpp"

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

/// Of a command that solves its first operand several times.
RunOrigin study_origin(const Arguments& arguments);
/// Reading ends with OutOfTime on Ctrl-C, and well after the time limit has passed.
ReadOptions read_options(const Arguments& arguments, Console& console);
/// Reads an instance, and applies --set.
Network read_instance(const std::string& path, const Arguments& arguments, Console& console, bool dcs_optional = false);
/// That of --baseline, or else of the table `today`. Throws InputError if writing to `out` would replace it.
std::optional<Plan> read_baseline(const Network& network, const Arguments& arguments, Console& console,
                                  const std::filesystem::path& out);

/// Throws InputError for a value out of range. Ctrl-C cancels the run.
Options solver_options(const Arguments& arguments);
Parts portfolio_parts(const Arguments& arguments);

}  // namespace echelon::cli
