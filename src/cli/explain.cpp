#include "cli/commands.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <string>
#include <vector>

#include "app/explain/explain.hpp"
#include "app/explain/explanation_files.hpp"
#include "cli/inputs.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "model/words.hpp"
#include "solver/evaluate.hpp"

namespace echelon::cli {
namespace {

/// The first few rows that `counts` takes, by falling `weight`.
template <class Counts, class Weight>
std::vector<Json> leading_rows(const Json& all, const Counts& counts, const Weight& weight) {
  constexpr int kMostRowsPrinted = 12;
  std::vector<Json> rows;
  std::ranges::copy_if(all, std::back_inserter(rows), counts);
  std::ranges::stable_sort(rows, std::greater{}, weight);
  rows.resize(std::min(count(rows), kMostRowsPrinted));
  return rows;
}

std::string figure_in(const Json& row, const char* key) {
  if (row.contains(key) && row[key].is_number()) return readable(row[key]);
  return row.value("status", "") == "infeasible" ? "impossible" : "not known";
}

std::string site_in(const Json& row) {
  return (row["kind"] == "plant" ? "plant " : "") + quote(row["site"].get<std::string>()) +
         (row.contains("period") ? " in " + quote(row["period"].get<std::string>()) : "");
}

void print_explanation(const Json& explanation) {
  constexpr const char* kLine = "{:>18} {:>18}  {}\n";
  const auto extra = [](const Json& row) { return row.value("extra_cost", kInfinity); };
  const auto every_row = [](const Json& /*row*/) { return true; };
  const auto print_sites = [&](const char* heading, int open, double sign) {
    std::cout << "\n" << fmt::format(kLine, "extra cost", "at least", heading);
    for (const Json& row : leading_rows(
             explanation["site_values"], [&](const Json& one) { return one["open"] == open; },
             [&](const Json& one) { return sign * extra(one); }))
      std::cout << fmt::format(kLine, figure_in(row, "extra_cost"), figure_in(row, "lower_bound"), site_in(row));
  };
  print_field("cost", readable(explanation["cost"]));
  print_sites("without the open site", 1, 1);
  print_sites("with the closed site", 0, -1);
  std::cout << "\n" << fmt::format(kLine, "extra cost", "unserved load", "in an outage of");
  for (const Json& row : leading_rows(explanation["outages"], every_row, [&](const Json& one) {
         return std::pair(one.value("unserved_load", 0.0), extra(one));
       }))
    // Load that is lost saves freight, which is no saving.
    std::cout << fmt::format(kLine, extra(row) < 0 ? "none" : figure_in(row, "extra_cost"),
                             figure_in(row, "unserved_load"), site_in(row));
  std::cout << "\n";
  print_field("limits with a price", readable(count(explanation["limit_values"])));
}

}  // namespace

ExitStatus explain_command(const Words& words) {
  Arguments arguments(
      "explain", {"INSTANCE", "PLAN_DIR"},
      "Says why the plan in PLAN_DIR is as it is: what it costs to have each site the other way, what each\n"
      "open site's outage costs, and what one more unit of each limit is worth. --time-limit is for all of\n"
      "it; without one it ends within 60 s.");
  po::options_description output = output_options("DIR", "for the three tables and their page (required)");
  output.add_options()("workbook", "also write the tables as explanation.xlsx");
  for (const auto& group : {output, search_options(), portfolio_options(), input_options(), config_option()})
    arguments.add(group);
  if (!arguments.parse(words)) return kDone;

  const std::string out = arguments.required("out");
  catch_signals();
  Console console(arguments.flag("quiet"));
  const Options options = solver_options(arguments);
  Inputs inputs(arguments, console);
  const Network network = inputs.instance(arguments.operands()[0]);
  Plan plan = inputs.plan(network, arguments.operands()[1]);
  OutputFolder folder = explanation_folder(out, arguments.flag("workbook"), inputs.sources());
  const Verifier verifier(network);
  const Verdict verdict = evaluate(
      verifier, plan, {process_start(), std::max(1.0, options.time_limit.value_or(kInfinity)), options.cancel});
  if (!verdict.violations.empty()) {
    print_field("status", "breaks " + counted(count(verdict.violations), "limit") + ", so it cannot be explained");
    print_list(verdict.violations);
    return kInfeasible;
  }
  Json explanation = explain_plan(verifier, {std::move(plan), verdict.cost}, options, process_start(),
                                  [&](const std::string& state) { console.show(state, false); });
  add_origin(arguments.operands()[0], inputs.sources(), explanation);
  if (stop_requested() && folder.spare_earlier_result())
    console.warn("the earlier result stays, and this unfinished one is in " + folder.path().string());
  write_explanation(explanation, arguments.flag("workbook"), folder);
  console.clear();
  for (const Json& warning : explanation["warnings"]) console.warn(warning);
  print_explanation(explanation);
  print_field("explanation", (folder.path() / "explanation.html").string());
  return kDone;
}

}  // namespace echelon::cli
