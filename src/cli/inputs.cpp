#include "cli/inputs.hpp"

#include <algorithm>

#include "app/run/run_files.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "files/io/network_reader.hpp"
#include "files/io/option_words.hpp"
#include "files/io/plan_files.hpp"
#include "model/today.hpp"
#include "model/words.hpp"

namespace echelon::cli {

Inputs::Inputs(const Arguments& arguments, Console& console) : arguments_(arguments), console_(console) {
  for (const char* option : {"mapping", "config"}) sources_.add_path(arguments.get<std::string>(option).value_or(""));
  for (const std::string& file : arguments.all("places")) sources_.add_path(file);
}

ReadOptions Inputs::reading(const std::string& path) {
  sources_.add_path(path);
  ReadOptions options;
  if (const auto word = arguments_.get<std::string>("format")) options.format = format_named("--format", *word);
  if (const auto word = arguments_.get<std::string>("decimal"))
    options.decimal = decimal_mark_named("--decimal", *word);
  options.encoding = arguments_.get<std::string>("encoding").value_or("");
  options.mapping = arguments_.get<std::string>("mapping").value_or("");
  options.sum_demand = arguments_.get<bool>("sum-demand").value_or(false);
  for (const std::string& file : arguments_.all("places")) options.places.emplace_back(file);
  for (const std::string& setting : arguments_.all("set")) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) throw InputError("--set: " + quote(setting) + " is not of the form SETTING=VALUE");
    options.settings.emplace_back(setting.substr(0, equals), setting.substr(equals + 1));
  }
  options.capacity = checked_capacity("--capacity", arguments_.get<double>("capacity"));
  options.on_warning = on_assumption();
  options.on_state = [this](const std::string& state) { console_.show(state, true); };
  // Small inputs are always read whole, so that their faults are told whatever the limit.
  options.on_progress = [limit = std::max(0.5, arguments_.get<double>("time-limit").value_or(kInfinity))] {
    Deadline(process_start(), limit, &stop_requested()).throw_if_passed();
  };
  return options;
}

ReadOptions Inputs::reading_plan(const std::string& path) {
  sources_.add_plan(path);
  return reading(path);
}

Network Inputs::instance(const std::string& path, bool dcs_optional) {
  return read_network_part(path, reading(path), {.dcs_optional = dcs_optional});
}

Plan Inputs::plan(const Network& network, const std::string& path) {
  return read_plan(network, path, reading_plan(path));
}

std::vector<Plan> Inputs::starts(const Network& network) {
  const auto path = arguments_.get<std::string>("start");
  if (!path) return {};
  return {read_outdated_plan(network, *path, reading_plan(*path))};
}

std::optional<Plan> Inputs::baseline(Network& network) {
  if (const auto path = arguments_.get<std::string>("baseline")) {
    const ReadOptions options = reading_plan(*path);
    if (std::optional<Plan> plan = read_baseline_tables(network, *path, plan_sheets(*path, options), options))
      return plan;
  }
  std::ranges::for_each(assumptions_on_today(network), on_assumption());
  return std::nullopt;
}

OnAssumption Inputs::on_assumption() {
  return [this](const std::string& sentence) {
    if (sources_.assume(sentence)) console_.warn(sentence);
  };
}

RunOrigin Inputs::origin() const {
  return {.instance = arguments_.operands()[0],
          .command = arguments_.command_line(),
          .parts = portfolio_parts(arguments_),
          .workbook = arguments_.flag("workbook"),
          .sources = sources_};
}

StudySetup Inputs::study(Network& network, const Options& options) {
  StudySetup setup{
      .options = options,
      .start = process_start(),
      .parts = portfolio_parts(arguments_),
      .baseline = baseline(network),
      .assume = on_assumption(),
      .on_done = [this](const std::string& name, const Result& result) { console_.tell_of_run(name, result); }};
  setup.options.starts = starts(network);
  setup.seconds_to_write =
      seconds_to_write(network, setup.options, arguments_.flag("workbook"), setup.baseline || !network.today.empty());
  return setup;
}

StudyOutput Inputs::output(const RunOrigin& origin, OutputFolder& folder) const {
  return {origin,
          folder,
          {process_start(), arguments_.get<double>("time-limit").value_or(kInfinity), &stop_requested()},
          [this](const std::string& text) { console_.warn(text); }};
}

}  // namespace echelon::cli
