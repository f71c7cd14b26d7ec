#include "cli/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>

#include "cli/signals.hpp"
#include "files/io/option_words.hpp"
#include "files/table/text.hpp"
#include "solver/solver.hpp"

namespace echelon::cli {

// clang-format off
po::options_description input_options() {
  po::options_description group("Input", kHelpWidth);
  group.add_options()
      ("format", takes<std::string>("F"), "tables (a folder or an .xlsx workbook; the default), or the layout of a "
                                          "benchmark file: holmberg, orlib, diaz, tbed, ufllib, pmed, cpmp, psc, "
                                          "pscmp, fctp or trucks")
      ("set", takes<std::vector<std::string>>("SETTING=VALUE"), "in place of a row of the settings table, such as "
          "max_open_dcs=5, sourcing=split or distance_unit=mi")
      ("decimal", takes<std::string>("MARK"), "point or comma, for numbers such as 1,234 that the data leaves open")
      ("encoding", takes<std::string>("NAME"), "of text that is not UTF-8 or UTF-16, such as windows-1252")
      ("mapping", takes<std::string>("FILE"), "a table that says what your own files and columns mean")
      ("places", takes<std::vector<std::string>>("FILE"), "a GeoNames file of postcodes or towns, if it does not lie "
          "beside the tables; the world's towns and the US ZIP codes are built in (data of geonames.org, CC BY 4.0)")
      ("sum-demand", po::value<bool>()->implicit_value(true)->zero_tokens(), "add up demand rows that repeat")
      ("capacity", takes<double>("NUMBER"), "for orlib files that have the word 'capacity' in its place");
  return group;
}

po::options_description search_options() {
  po::options_description group("Search", kHelpWidth);
  group.add_options()
      ("method", takes<std::string>("M"), "portfolio (the default) or paper")
      ("time-limit", takes<double>("SECONDS"), "wall time for the whole process, reading and writing included")
      ("iterations", takes<std::int64_t>("N"), "steps of all searches together; without a time limit, a seed then "
                                               "gives the same plan on any number of threads")
      ("threads", takes<int>("N"), "default: the cores that this process may use")
      ("searches", takes<int>("N"), "default: twice the threads and at least 6; 16 with --iterations")
      ("seed", takes<std::int64_t>("N"), "default: 1");
  return group;
}

po::options_description portfolio_options() {
  po::options_description group("Stopping and tabu lists", kHelpWidth);
  const std::string parts = fmt::format("leave out a part of the portfolio, to measure it: {}", fmt::join(kPartNames, ", "));
  group.add_options()
      ("gap", takes<double>("FRACTION"), "stop once the plan is proven within this of the optimum; 0.01 is 1%")
      ("tabu-closed", takes<int>("N"), "moves for which a closed DC may not open; giving any of the three sizes turns "
                                       "online tuning off, and the others are then 5, 5 and 20")
      ("tabu-opened", takes<int>("N"), "moves for which an opened DC may not close")
      ("tabu-arcs", takes<int>("N"), "moves for which a customer's move may not be undone")
      ("without", takes<std::vector<std::string>>("PART"), parts.c_str());
  return group;
}

po::options_description checkpoint_options() {
  po::options_description group("Checkpoints", kHelpWidth);
  group.add_options()
      ("checkpoint", takes<double>("SECONDS"), "time between checkpoints (default 30); 0 saves only on SIGUSR1");
  return group;
}

po::options_description config_option() {
  po::options_description group("Configuration", kHelpWidth);
  group.add_options()
      ("config", takes<std::string>("FILE"), "a file of 'option = value' lines, or a preset: paper, fast, default or "
                                             "thorough; the command line overrides it");
  return group;
}

po::options_description baseline_option() {
  po::options_description group("Today", kHelpWidth);
  group.add_options()
      ("baseline", takes<std::string>("PLAN_DIR"), "compare with this plan, which may break limits; mere assignments "
                                                   "count as today (default: the table today)");
  return group;
}
// clang-format on

po::options_description output_options(const char* value_name, const char* help) {
  po::options_description group("Output", kHelpWidth);
  group.add_options()("out", takes<std::string>(value_name), help);
  return group;
}

Options solver_options(const Arguments& arguments) {
  Options options;
  if (const auto word = arguments.get<std::string>("method")) options.method = method_named("--method", *word);
  options.time_limit = arguments.get<double>("time-limit");
  options.iterations = arguments.get<std::int64_t>("iterations");
  options.threads = arguments.get<int>("threads").value_or(0);
  options.searches = arguments.get<int>("searches").value_or(0);
  options.gap = arguments.get<double>("gap").value_or(0);
  options.seed = checked_seed("--seed", arguments.get<std::int64_t>("seed").value_or(1));
  const auto closed = arguments.get<int>("tabu-closed");
  const auto opened = arguments.get<int>("tabu-opened");
  const auto arcs = arguments.get<int>("tabu-arcs");
  const TabuSizes usual;
  if (closed || opened || arcs)
    options.tabu_sizes = {closed.value_or(usual.closed), opened.value_or(usual.opened), arcs.value_or(usual.arcs)};
  options.cancel = &stop_requested();
  resolved(options);
  return options;
}

Parts portfolio_parts(const Arguments& arguments) {
  Parts parts;
  for (const std::string& word : arguments.all("without"))
    parts.leave_out(static_cast<Part>(choose("--without", word, {kPartNames.begin(), kPartNames.end()})));
  return parts;
}

}  // namespace echelon::cli
