#include <iostream>

#include "app/tuning/tuned_config.hpp"
#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "files/table/staged_files.hpp"
#include "solver/solver.hpp"

namespace echelon::cli {

ExitStatus tune_command(const Words& words) {
  Arguments arguments(
      "tune", {"INSTANCE..."},
      "Chooses tabu list sizes within --time-limit (default 60 s). For the portfolio it races fixed sizes\n"
      "against online tuning, and confirms the winner on fresh seeds. For --method paper it searches the\n"
      "sizes. Ctrl-C gives the verdict so far.");
  po::options_description trials("Trials", kHelpWidth);
  trials.add_options()("trial-time", takes<double>("SECONDS"),
                       "of one portfolio run on one thread (default: so that about 160 fit)");
  for (const auto& group :
       {output_options("CONFIG", "the config file to write (required)"), trials, search_options(), input_options()})
    arguments.add(group);
  if (!arguments.parse(words)) return kDone;
  const std::filesystem::path out = arguments.required("out");
  catch_signals();
  Console console(arguments.flag("quiet"));
  TuneRequest request{.networks = {},
                      .options = solver_options(arguments),
                      .trial_seconds = arguments.get<double>("trial-time"),
                      .start = process_start(),
                      .on_progress = [&](const std::string& state) { console.show(state, true); }};
  if (!(request.trial_seconds.value_or(1) > 0)) throw InputError("--trial-time must be above zero");
  require_replaceable(out, kTunedConfigMark);
  Inputs inputs(arguments, console);
  for (const std::string& path : arguments.operands()) {
    const Verifier verifier(request.networks.emplace_back(inputs.instance(path)));
    const Findings obstacles = plain_obstacles(verifier, make_horizon(verifier));
    if (obstacles.empty()) continue;
    console.warn(path + " cannot be tuned on");
    return report_no_plan({.status = Status::kInfeasible, .explanation = obstacles});
  }
  require_writable(out.has_parent_path() ? out.parent_path() : ".");

  const TuneOutcome outcome = tune(request);
  console.clear();
  if (!outcome.found_plans)
    return report_no_plan({.explanation = {"no trial found a plan; run echelon check, or raise --trial-time"}});
  write_file(out, tuned_config(outcome, arguments.operands()));
  for (const std::string& line : describe(outcome)) std::cout << line << "\n";
  print_field("config", out.string());
  return kDone;
}

}  // namespace echelon::cli
