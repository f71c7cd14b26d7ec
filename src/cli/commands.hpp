#pragma once

#include <string>
#include <vector>

#include "cli/console.hpp"

/// The subcommands. Each takes the words after its name.
namespace echelon::cli {

using Words = std::vector<std::string>;

ExitStatus open_command(const Words& words);
ExitStatus solve_command(const Words& words);
ExitStatus evaluate_command(const Words& words);
ExitStatus explain_command(const Words& words);
ExitStatus check_command(const Words& words);
ExitStatus generate_command(const Words& words);
ExitStatus export_command(const Words& words);
ExitStatus convert_command(const Words& words);
ExitStatus tune_command(const Words& words);
ExitStatus scenarios_command(const Words& words);
ExitStatus merge_command(const Words& words);
ExitStatus greenfield_command(const Words& words);
ExitStatus tradeoff_command(const Words& words);

}  // namespace echelon::cli
