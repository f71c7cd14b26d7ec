#include <fmt/format.h>

#include <array>
#include <iostream>

#include "cli/arguments.hpp"
#include "cli/commands.hpp"
#include "cli/signals.hpp"
#include "solver/cpus.hpp"

namespace echelon::cli {
namespace {

struct Command {
  const char* name;
  ExitStatus (*run)(const Words&);
  const char* purpose;
};

constexpr std::array<Command, 13> kCommands{{
    {"open", open_command, "work on a study in a browser: from its files to plans and what-ifs"},
    {"solve", solve_command, "find the cheapest plan, with a bound that says how good it is"},
    {"evaluate", evaluate_command, "cost and check someone's assignments"},
    {"check", check_command, "validate and summarise an instance, and explain why it is infeasible"},
    {"explain", explain_command, "say what each site, outage and limit of a plan is worth"},
    {"scenarios", scenarios_command, "solve a table of what-if edits, and compare them"},
    {"greenfield", greenfield_command, "find where to put DCs, and what each further one is worth"},
    {"tradeoff", tradeoff_command, "find what less CO2, or a shorter mean distance, costs"},
    {"generate", generate_command, "write a synthetic network"},
    {"convert", convert_command, "turn an instance into a folder of tables or a workbook"},
    {"export", export_command, "write the model for any MIP solver"},
    {"tune", tune_command, "choose tabu list sizes for an instance or a family"},
    {"merge", merge_command, "gather the runs of a job array"},
}};

void print_overview(std::ostream& out) {
  out << "Usage: echelon COMMAND [ARGUMENT]...\n\n"
         "Echelon designs supply-chain networks: which distribution centres (DCs) to open, which one\n"
         "serves each customer, and every flow upstream, at least cost.\n\nCommands:\n";
  for (const Command& command : kCommands) out << fmt::format("  {:12}{}\n", command.name, command.purpose);
  out << "\n'echelon COMMAND --help' lists a command's options, and 'echelon --version' names the build.\n\n"
         "Exit status: 0 done; 1 failure of the program or the file system; 2 bad usage or input;\n"
         "3 proven infeasible, or an evaluated plan breaks a limit; 4 no feasible plan found in time.\n";
}

ExitStatus dispatch(const Words& words) {
  if (words.empty()) {
    print_overview(std::cerr);
    return kBadInput;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    print_overview(std::cout);
    return kDone;
  }
  if (words[0] == "--version") {
#ifdef ECHELON_HAS_MPI
    std::cout << "echelon " ECHELON_VERSION ", with MPI\n";
#else
    std::cout << "echelon " ECHELON_VERSION ", without MPI\n";
#endif
    return kDone;
  }
  Words names;
  for (const Command& command : kCommands) names.emplace_back(command.name);
  return kCommands[choose("the command", words[0], names)].run({words.begin() + 1, words.end()});
}

}  // namespace
}  // namespace echelon::cli

int main(int argc, char** argv) {
  try {
    echelon::cli::process_start();
    const echelon::Unpinned unpinned;
    return echelon::cli::dispatch({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    return echelon::cli::report_error(error);
  }
}
