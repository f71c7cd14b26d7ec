#include "workbench/what_ifs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/edit/short_forms.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/legs.hpp"
#include "model/words.hpp"

namespace echelon::workbench {
namespace {

void add_rows(const std::string& scenario, const Json& edits, TextRows& rows) {
  const std::vector<Column>& columns = scenario_schema().columns;
  if (rows.empty()) std::ranges::transform(columns, std::back_inserter(rows.emplace_back()), &Column::name);
  for (const Json& edit : edits) {
    std::vector<std::string>& row = rows.emplace_back(1, scenario);
    for (const Column& column : std::span(columns).subspan(1)) row.push_back(edit.value(column.name, ""));
  }
}

/// Only a file that lies beside the table may be appended.
void check_files(const StudyFolder& folder, const Json& edits) {
  for (const Json& edit : edits) {
    const std::string verb = edit.value("edit", "");
    if (verb.find_first_not_of("abcdefghijklmnopqrstuvwxyz_2") != std::string::npos)
      throw InputError("there is no edit " + quote(verb));
    if (keyword(verb).find("append") == std::string::npos) continue;
    const std::string file = edit.value("value", "");
    if (!file.starts_with("new-") || file.find('/') != std::string::npos)
      throw InputError(quote(file) + " is no file of new sites");
    std::ignore = folder.own(file);
  }
}

/// 1.234 gets a fourth decimal, since the study may be read with a decimal comma.
TextRows as_typed(const OutputTable& table) {
  TextRows rows{table.columns};
  table.rows([&](const std::vector<Value>& row) {
    std::vector<std::string>& cells = rows.emplace_back();
    for (const Value& cell : row) {
      cells.push_back(std::visit([](const auto& own) { return fmt::to_string(own); }, cell));
      if (std::holds_alternative<double>(cell) && read_number(cells.back()).is_ambiguous()) cells.back() += '0';
    }
  });
  return rows;
}

/// The rows of the table that name the DC `like`, under the new name.
void copy_rows(const DraftTable& from, std::string_view like, const std::string& name, DraftTable& to) {
  for (int row = 0; row < from.rows(); ++row) {
    if (from.text(row, "dc") == like) to.set(to.add_copy(from, row), "dc", name);
  }
}

}  // namespace

Scenario read_what_if(const StudyFolder& folder, const Reading& reading, const std::string& run) {
  return read_scenarios(*reading.network, folder.own(run + ".csv"), {.places = reading.options.places}).back();
}

Scenario write_what_if(const StudyFolder& folder, const Reading& reading, const std::string& run, const Json& edits) {
  check_files(folder, edits);
  TextRows rows;
  add_rows("what if", edits, rows);
  write_rows(rows, folder.own(run + ".csv"));
  try {
    Scenario scenario = read_what_if(folder, reading, run);
    std::ignore = scenario.applied_to(*reading.network);
    return scenario;
  } catch (const InputError&) {
    std::filesystem::remove(folder.own(run + ".csv"));
    throw;
  }
}

void write_kept(const StudyFolder& folder, const Json& kept) {
  TextRows rows;
  add_rows("", Json::array(), rows);
  for (const auto& entry : kept.items())
    add_rows(entry.key(),
             Json::parse(read_file(folder.own(entry.value().get<std::string>() + "/view.json"))).at("edits"), rows);
  write_rows(rows, folder.own("scenarios.csv"));
}

Json edits_for_new_dc(StudyFolder& folder, const Network& network, const std::string& name, Location at,
                      const std::string& like) {
  if (trimmed(name).empty()) throw InputError("the new DC needs a name");
  for (const LegKind leg : {LegKind::kCustomer, LegKind::kPlant}) {
    if (!rates_apply(network, leg) && (leg == LegKind::kCustomer || !network.plants.empty()))
      throw InputError("a new DC would have no lanes, since the " + leg_word(leg) +
                       " leg has only those that are listed. Give that leg a rate, and set unlisted_lanes to rates");
  }
  NetworkDraft draft(network);
  const std::string_view model = draft.table("dcs").text(row_of_item("dc", like, draft), "dc");
  const std::string prefix = folder.new_run_name("new");
  Json edits = Json::array();
  for (const std::string table : {"dcs", "dc_sizes", "dc_products"}) {
    DraftTable rows(draft_schema(table));
    copy_rows(draft.table(table), model, name, rows);
    if (rows.rows() == 0) continue;
    if (table == "dcs") {
      for (const char* column : {"status", "existing"}) rows.set(0, column, kEmptyCell);
      rows.set(0, network.planar ? "y" : "latitude", network.planar ? at.latitude / draft.km_per_unit() : at.latitude);
      rows.set(0, network.planar ? "x" : "longitude",
               network.planar ? at.longitude / draft.km_per_unit() : at.longitude);
    }
    const std::string file = fmt::format("{}-{}.csv", prefix, table);
    write_rows(as_typed(rows.output()), folder.own(file));
    edits.push_back({{"edit", "append"}, {"table", table}, {"value", file}});
  }
  return edits;
}

}  // namespace echelon::workbench
