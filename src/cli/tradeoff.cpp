#include "app/study/tradeoff.hpp"

#include <fmt/format.h>

#include <iostream>
#include <string>
#include <utility>

#include "app/run/frontier.hpp"
#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "model/distance_unit.hpp"
#include "model/words.hpp"

namespace echelon::cli {
namespace {

void print_tradeoff(Axis axis, const std::string& unit, const Json& rows) {
  constexpr const char* kLine = "{:>5} {:>16} {:>18} {:>16} {:>16} {:>8} {:>5}\n";
  const bool of_co2 = axis == Axis::kCo2;
  std::cout << fmt::format(kLine, "point", of_co2 ? "CO2" : "mean " + unit, "cost", "extra cost",
                           of_co2 ? "price a unit" : "price a " + unit, "gap", "DCs");
  for (int at = 0; at < count(rows); ++at) {
    const Json& row = rows[at];
    const auto number = [&](const char* key) { return row.contains(key) ? readable(row[key]) : ""; };
    std::cout << fmt::format(kLine, at + 1, number(of_co2 ? "co2" : "mean_distance"), number("cost"),
                             number("extra_cost"), number("price"), row.contains("gap") ? percent(row["gap"]) : "",
                             number("open_dc_count"));
    print_doubt(row, "price");
  }
}

void print_steps(const Json& rows) {
  constexpr const char* kLine = "{:>7} {:>18} {:>15} {:>8} {:>8}  {}\n";
  std::cout << fmt::format(kLine, "changes", "cost", "saving", "so far", "gap", "which");
  for (const Json& row : rows) {
    const auto number = [&](const char* key) { return row.contains(key) ? readable(row[key]) : ""; };
    std::vector<std::string> parts;
    for (const char* word : {"opens", "closes", "resizes"}) {
      if (!row.value(word, Json()).empty()) parts.push_back(fmt::format("{} {}", word, name_list(row[word])));
    }
    if (!row.contains("cost")) parts = {row["status"]};
    const std::string share =
        row.contains("share_of_saving") ? fmt::format("{:.0f}%", 100 * row["share_of_saving"].get<double>()) : "";
    std::cout << fmt::format(kLine, number("limit"), number("cost"), number("saving"), share,
                             row.contains("gap") ? percent(row["gap"]) : "", fmt::format("{}", fmt::join(parts, "; ")));
    print_doubt(row, "saving");
  }
}

}  // namespace

ExitStatus tradeoff_command(const Words& words) {
  Arguments arguments(
      "tradeoff", {"INSTANCE"},
      "Finds plans from the cheapest to the cleanest or the nearest, and the price of each further unit of\n"
      "CO2 saved or km or mile of mean distance gained. Against changes, finds the best network with one\n"
      "change of a DC, with two, and so on. --time-limit is for all points together.");
  po::options_description output = output_options("DIR", "for the frontier, and a folder for each point (required)");
  // clang-format off
  output.add_options()
      ("against", takes<std::string>("WHAT"), "co2; distance, the mean on the last leg; or changes (required)")
      ("points", takes<int>("N"), "how many plans at most, both ends included (default 6; 12 against changes)")
      ("workbook", "also write the frontier and the plans as workbooks");
  // clang-format on
  for (const auto& group :
       {output, baseline_option(), search_options(), portfolio_options(), input_options(), config_option()})
    arguments.add(group);
  if (!arguments.parse(words)) return kDone;
  const std::string out = arguments.required("out");
  const Axis axis = tradeoff_axis(choose("--against", arguments.required("against"), tradeoff_words()));
  const int points = arguments.get<int>("points").value_or(usual_points(axis));

  catch_signals();
  Console console(arguments.flag("quiet"));
  const Options options = solver_options(arguments);
  Inputs inputs(arguments, console);
  Network network = inputs.instance(arguments.operands()[0]);
  require_tradeoff(network, axis, points, options);
  const StudySetup setup = inputs.study(network, options);
  OutputFolder folder(out, frontier_file_names(axis, 1, points, arguments.flag("workbook")), inputs.sources());
  const Sweep sweep = sweep_tradeoff(network, axis, points, setup);
  if (sweep.runs.back().result.plans.empty()) return report_no_plan(sweep.runs.back().result);
  const Json rows = write_frontier(network, sweep, inputs.output(inputs.origin(), folder));
  if (axis == Axis::kChanges) {
    print_steps(rows);
  } else {
    print_tradeoff(axis, distance_word(network), rows);
  }
  if (axis != Axis::kChanges && count(sweep.runs) < points)
    print_field("note",
                fmt::format("{} of the {} asked for: {}", counted(count(sweep.runs), "point"), points,
                            sweep.is_cut_short ? "the search was cut short, so others may exist"
                                               : "each other plan that was found is no better on either count"));
  print_today(sweep.today);
  print_field("frontier", (folder.path() / "frontier.html").string());
  return kDone;
}

}  // namespace echelon::cli
