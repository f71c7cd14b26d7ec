#include <fmt/format.h>

#include <iostream>
#include <string>

#include "app/report/summary.hpp"
#include "app/run/comparison.hpp"
#include "app/run/run.hpp"
#include "cli/commands.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "model/words.hpp"

namespace echelon::cli {
namespace {

void print_comparison(const Json& comparison) {
  constexpr const char* kLine = "{:10} {:>18} {:>15} {:>8} {:>4}  {}\n";
  std::cout << fmt::format(kLine, "status", "cost", "change", "gap", "DCs", "scenario");
  for (const Json& row : comparison["scenarios"]) {
    const auto number = [&](const char* key) { return row.contains(key) ? readable(row[key]) : ""; };
    std::cout << fmt::format(kLine, row["status"].get<std::string>(), number("cost"), number("change"),
                             row.contains("gap") ? percent(row["gap"]) : "", number("open_dc_count"),
                             quote(row["scenario"].get<std::string>()));
    print_doubt(row, "change");
    print_list(row["explanation"]);
  }
  if (std::ranges::all_of(comparison["scenarios"], [](const Json& row) { return row.contains("cost"); })) {
    print_field("open in all", name_list(comparison["always_open"]));
  } else {
    print_field("open in all", "not known, since a scenario has no plan");
    print_field("open in the others", name_list(comparison["open_in_solved"]));
  }
}

}  // namespace

ExitStatus scenarios_command(const Words& words) {
  Arguments arguments(
      "scenarios", {"INSTANCE", "SCENARIOS.csv"},
      "Solves the instance and each scenario, and compares them. The table has the columns scenario, edit,\n"
      "item and value. An edit scales a figure (scale_demand, scale_freight, scale_fixed_cost and others),\n"
      "opens or closes a site, keeps the base's sites (freeze), takes one out of action (outage), or gives\n"
      "a setting; docs/options.md lists them all. An empty item means all.\n"
      "--time-limit is for all scenarios together.");
  po::options_description output =
      output_options("DIR", "for the comparison, and a folder for each scenario (required)");
  output.add_options()("workbook", "also write the comparison and the plans as workbooks");
  for (const auto& group :
       {output, baseline_option(), search_options(), portfolio_options(), input_options(), config_option()})
    arguments.add(group);
  if (!arguments.parse(words)) return kDone;
  const std::string out = arguments.required("out");
  catch_signals();
  Console console(arguments.flag("quiet"));
  const Options options = solver_options(arguments);
  const RunOrigin origin = study_origin(arguments);
  const Network base = read_instance(origin.instance, arguments, console);
  const std::optional<Plan> today = read_baseline(base, arguments, console, out);
  std::vector<Scenario> scenarios = read_scenarios(base, arguments.operands()[1], read_options(arguments, console));
  const RunFolder folder(out);

  const RunSetup setup{process_start(), count(scenarios) * seconds_to_write(base, origin.workbook), origin.parts};
  const std::vector<ScenarioRun> runs =
      run_scenarios(base, scenarios, today, options, setup,
                    [&](int at, const Result& result) { console.tell_of_run(quote(scenarios[at].name), result); });
  print_comparison(write_comparison(base, scenarios, runs, origin, folder));
  print_today(runs[0].baseline);
  print_field("comparison", (folder.path() / "comparison.html").string());
  return status_of(runs);
}

}  // namespace echelon::cli
