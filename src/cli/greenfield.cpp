#include <fmt/format.h>

#include <iostream>
#include <regex>
#include <string>
#include <utility>
#include <vector>

#include "app/report/summary.hpp"
#include "app/run/frontier.hpp"
#include "app/study/count_sweep.hpp"
#include "app/study/new_dcs.hpp"
#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "model/distance_unit.hpp"
#include "model/words.hpp"

namespace echelon::cli {
namespace {

std::pair<int, int> count_range(const std::string& text) {
  std::smatch parts;
  if (!std::regex_match(text, parts, std::regex(R"((\d{1,6})(?:(?:\.\.|-)(\d{1,6}))?)")))
    throw InputError("--dcs is " + quote(text) + ", not a count or a range such as 3..12");
  const int fewest = std::stoi(parts[1]);
  const int most = parts[2].matched ? std::stoi(parts[2]) : fewest;
  require_count_range("--dcs", fewest, most);
  return {fewest, most};
}

void print_frontier(const std::string& unit, const Json& rows) {
  constexpr const char* kLine = "{:>4}  {:10} {:>18} {:>15} {:>8} {:>12}\n";
  std::cout << fmt::format(kLine, "DCs", "status", "cost", "saving", "gap", "mean " + unit);
  for (const Json& row : rows) {
    const auto number = [&](const char* key) { return row.contains(key) ? readable(row[key]) : ""; };
    std::cout << fmt::format(kLine, number("dcs"), row["status"].get<std::string>(), number("cost"), number("saving"),
                             row.contains("gap") ? percent(row["gap"]) : "", number("mean_distance"));
    print_doubt(row, "saving");
    print_list(row["explanation"]);
  }
}

}  // namespace

ExitStatus greenfield_command(const Words& words) {
  Arguments arguments(
      "greenfield", {"INSTANCE"},
      "Finds where to put N DCs, for each N of a range, and what each further one is worth. Without a dcs\n"
      "table, the customers' own places are the candidates; with one, its DCs are, and with --anywhere\n"
      "both. --time-limit is for all counts together.");
  po::options_description output = output_options("DIR", "for the frontier, and a folder for each count (required)");
  // clang-format off
  output.add_options()
      ("dcs", takes<std::string>("FEWEST..MOST"), "the counts, such as 3..12 (required)")
      ("anywhere", "keep the DCs of the table, and add new ones at any customer's place")
      ("like", takes<std::string>("DC"), "a new DC has the costs and capacity of this one (default: free and unlimited)")
      ("workbook", "also write the frontier and the plans as workbooks");
  // clang-format on
  for (const auto& group :
       {output, baseline_option(), search_options(), portfolio_options(), input_options(), config_option()})
    arguments.add(group);
  if (!arguments.parse(words)) return kDone;
  const std::string out = arguments.required("out");
  const auto [fewest, most] = count_range(arguments.required("dcs"));

  catch_signals();
  Console console(arguments.flag("quiet"));
  const Options options = solver_options(arguments);
  Inputs inputs(arguments, console);
  Network network = inputs.instance(arguments.operands()[0], true);
  add_candidates(network, {arguments.flag("anywhere"), arguments.get<std::string>("like").value_or("")},
                 inputs.on_assumption());
  const StudySetup setup = inputs.study(network, options);
  OutputFolder folder(out, frontier_file_names(Axis::kDcs, fewest, most, arguments.flag("workbook")), inputs.sources());
  const Sweep sweep = sweep_dc_counts(network, fewest, most, setup);
  print_frontier(distance_word(network), write_frontier(network, sweep, inputs.output(inputs.origin(), folder)));
  print_today(sweep.today);
  print_field("frontier", (folder.path() / "frontier.html").string());
  return status_of(sweep.runs);
}

}  // namespace echelon::cli
