#include "app/run/merge.hpp"

#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/options.hpp"
#include "model/words.hpp"

namespace echelon::cli {

ExitStatus merge_command(const Words& words) {
  Arguments arguments("merge", {"RUN_DIR..."},
                      "Gathers runs of one instance: the cheapest plan, the best bound and the spread of the costs.\n"
                      "Runs that are missing or broken are reported and left out.");
  arguments.add(output_options("DIR", "the folder for the best plan and runs.csv (required)"));
  if (!arguments.parse(words)) return kDone;
  const Json summary =
      merge_runs({arguments.operands().begin(), arguments.operands().end()}, arguments.required("out"));
  const Json& merge = summary["merge"];
  Console console(arguments.flag("quiet"));
  for (const Json& run : merge["broken"])
    console.warn(run["folder"].get<std::string>() + " is left out: " + run["problem"].get<std::string>());
  for (const Json& warning : summary["warnings"]) console.warn(warning);
  print_field("runs", fmt::format("{} whole, {} missing or broken", merge["runs"].get<int>(), merge["broken"].size()));
  print_field("status", summary["status"]);
  print_field("cost", fmt::format("{} (from {})", readable(summary["cost"]), merge["best_run"].get<std::string>()));
  if (!summary["gap"].is_null())
    print_field("lower bound", fmt::format("{} (gap {})", readable(summary["lower_bound"]), percent(summary["gap"])));
  print_field("spread", fmt::format("median {}, mean {}, worst {}, standard deviation {}",
                                    readable(merge["median_cost"]), readable(merge["mean_cost"]),
                                    readable(merge["worst_cost"]), readable(merge["standard_deviation"])));
  return kDone;
}

}  // namespace echelon::cli
