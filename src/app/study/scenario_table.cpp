#include "app/study/scenario_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "files/table/text.hpp"
#include "model/edits.hpp"
#include "model/legs.hpp"
#include "model/validate.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr int kMostScenarios = 1000;
/// About half a gigabyte.
constexpr std::int64_t kMostRowsKept = 20'000'000;

std::int64_t rows_in(const Network& network) {
  constexpr std::int64_t kRowsPerSite = 8;
  std::int64_t rows = count(network.demand) + kRowsPerSite * (count(network.customers) + count(network.dcs));
  for (const LegKind leg : kLegs) rows += 2 * std::ssize(leg_of(network, leg).lanes);
  return rows;
}

Network make_edits(const Scenario& scenario, const Network& base, EditedTables& tables) try {
  const std::optional<Network> at_design =
      scenario.design ? std::optional(frozen(base, *scenario.design)) : std::nullopt;
  NetworkDraft draft(at_design ? *at_design : base, scenario.places);
  for (const Edit& edit : scenario.edits) edit(draft);
  Network& network = draft.network();
  validate(network);
  tables = {{base, network}, {network, base}, draft.warnings()};
  return std::move(network);
} catch (const InputError& error) {
  const std::string prefix = "scenario " + quote(scenario.name) + ": ";
  throw InputError(prefix + boost::replace_all_copy(std::string(error.what()), "\n", "\n" + prefix));
}

void add_edit(EditRow row, Scenario& scenario) {
  scenario.edits.push_back(std::move(row.edit));
  scenario.descriptions.push_back(std::move(row.description));
  scenario.sentences.push_back(std::move(row.sentence));
  scenario.has_outage = scenario.has_outage || row.is_outage;
  scenario.freezes = scenario.freezes || row.freezes;
}

}  // namespace

Network Scenario::applied_to(const Network& base) const {
  if (edits.empty() && !design) return base;
  EditedTables tables;
  if (!memory) return make_edits(*this, base, tables);
  const std::scoped_lock lock(memory->mutex);
  if (memory->network && memory->is_frozen == design.has_value()) return *memory->network;
  Network network = make_edits(*this, base, tables);
  if (!memory->tables) memory->tables = std::move(tables);
  if (memory->network || (*memory->rows_left -= rows_in(network)) > 0) {
    memory->network = network;
    memory->is_frozen = design.has_value();
  }
  return network;
}

EditedTables Scenario::tables_of(const Network& base) const {
  EditedTables tables;
  if (edits.empty()) return tables;
  if (!memory) {
    make_edits(*this, base, tables);
    return tables;
  }
  const std::scoped_lock lock(memory->mutex);
  if (!memory->tables) {
    make_edits(*this, base, tables);
    memory->tables = std::move(tables);
  }
  return *memory->tables;
}

std::vector<Scenario> read_scenarios(const Network& network, const std::filesystem::path& file,
                                     const ReadOptions& options) {
  return read_scenarios(network, single_sheet(file, "scenarios", options)[0].sheet, file.parent_path(), options);
}

std::vector<Scenario> read_scenarios(const Network& network, const std::shared_ptr<Sheet>& sheet,
                                     const std::filesystem::path& folder, const ReadOptions& options) {
  TableSet set(sheet->place(), {{.name = "scenarios", .sheet = sheet}}, {scenario_schema()}, options, false);
  const auto rows_left = std::make_shared<std::atomic<std::int64_t>>(kMostRowsKept);
  std::vector<Scenario> scenarios{{"base"}};
  set.faults().attempt([&] {
    for (Table table(set, "scenarios"); table.next();) {
      const std::string name = composed(table.text(0));
      if (keyword(name) == "base") table.fault(0, "'base' is the name of the unedited network; choose another");
      std::optional<EditRow> row = read_edit_row(network, table, folder, options);
      if (!row) continue;
      auto known = std::ranges::find(scenarios, name, &Scenario::name);
      if (known == scenarios.end()) {
        known = scenarios.insert(
            known, {.name = name, .places = options.places, .memory = std::make_shared<ScenarioMemory>()});
        known->memory->rows_left = rows_left;
      }
      add_edit(std::move(*row), *known);
      if (count(scenarios) > kMostScenarios + 1)
        throw InputError(fmt::format("{}: more than the limit of {} scenarios", table.place(0), kMostScenarios));
    }
  });
  // A name may be one that an earlier row has added, so only making the edits shows what they match.
  for (const Scenario& scenario : scenarios) {
    NetworkDraft draft(network, options.places);
    for (const Edit& edit : scenario.edits) set.faults().attempt([&] { edit(draft); });
  }
  set.faults().throw_if_any();
  if (count(scenarios) == 1) throw InputError(sheet->place() + ": has no rows");
  return scenarios;
}

}  // namespace echelon
