#include <fmt/format.h>

#include <iostream>
#include <string>

#include "app/report/summary.hpp"
#include "app/run/comparison.hpp"
#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "files/io/site_placer.hpp"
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
    print_list(row.value("assumptions", Json::array()));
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
      "table, column, where, item, value and period. The edits set, scale, add, remove and append change\n"
      "any table. Short forms scale a figure (scale_demand and others), open or close a site, keep the\n"
      "base's sites (freeze), take one out of action (outage), or give a setting; see docs/options.md.\n"
      "--time-limit is for all scenarios together.");
  po::options_description output =
      output_options("DIR", "for the comparison, and a folder for each scenario (required)");
  // clang-format off
  output.add_options()
      ("workbook", "also write the comparison and the plans as workbooks")
      ("start", takes<std::string>("PLAN_DIR"), "start the base from this plan, so that it ends no dearer");
  // clang-format on
  for (const auto& group :
       {output, baseline_option(), search_options(), portfolio_options(), input_options(), config_option()})
    arguments.add(group);
  if (!arguments.parse(words)) return kDone;
  const std::string out = arguments.required("out");
  catch_signals();
  Console console(arguments.flag("quiet"));
  const Options options = solver_options(arguments);
  Inputs inputs(arguments, console);
  Network base = inputs.instance(arguments.operands()[0]);
  const StudySetup setup = inputs.study(base, options);
  const std::string& table = arguments.operands()[1];
  ReadOptions reading = inputs.reading(table);
  std::ranges::copy(geonames_files(arguments.operands()[0]), std::back_inserter(reading.places));
  std::vector<Scenario> scenarios = read_scenarios(base, table, reading);
  OutputFolder folder(out, comparison_file_names(scenarios, arguments.flag("workbook")), inputs.sources());

  const std::vector<ScenarioRun> runs = run_scenarios(base, scenarios, setup);
  print_comparison(write_comparison(base, scenarios, runs, inputs.output(inputs.origin(), folder)));
  print_today(runs[0].baseline);
  print_field("comparison", (folder.path() / "comparison.html").string());
  return status_of(runs);
}

}  // namespace echelon::cli
