#include "files/table/table_set.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "files/table/mapping_line.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/tolerance.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// How many of the table's columns the row names: of all, or of the required ones.
int columns_in(const Row& row, const Schema& schema, bool only_required) {
  return static_cast<int>(std::ranges::count_if(schema.columns, [&](const Column& column) {
    const auto is_it = [&](const Cell& cell) { return split_unit(cell.text).first == column.name; };
    return (column.required || !only_required) && std::ranges::any_of(row.cells, is_it);
  }));
}

/// The highest score of the sheet's first rows.
int best_header(Sheet& sheet, const HeaderScore& score) {
  int most = 0;
  try {
    const std::unique_ptr<RowSource> rows = sheet.open(score);
    Row row;
    for (int seen = 0; seen <= kRowsAboveHeader && rows->next(row); ++seen) most = std::max(most, score(row));
  } catch (const InputError&) {
    return 0;  // What cannot be read is no table.
  }
  return most;
}

int required_columns_in(Sheet& sheet, const Schema& schema) {
  return best_header(sheet, [&](const Row& row) { return columns_in(row, schema, true); });
}

/// Whether its header has all that the table needs, and nothing that the table does not know.
bool has_header_of(Sheet& sheet, const Schema& schema) {
  const auto required = std::ranges::count(schema.columns, true, &Column::required);
  const auto fitting_cells = [&](const Row& row) {
    const bool fits = columns_in(row, schema, true) == required && columns_in(row, schema, false) == count(row.cells);
    return fits ? count(row.cells) : 0;
  };
  return best_header(sheet, fitting_cells) >= 2;
}

/// A number may be rounded, or have another decimal mark.
bool is_same_cell(const Cell& one, const Cell& other) {
  const std::optional<double> number = read_cell(one).with_point;
  const Readings readings = read_cell(other);
  const auto is_near = [&](const std::optional<double>& reading) {
    return number && reading && agree(*number, *reading);
  };
  return one.text == other.text || is_near(readings.with_point) || is_near(readings.with_comma);
}

bool have_same_cells(Sheet& workbook, Sheet& text, const Schema& schema) {
  const HeaderScore score = [&](const Row& row) { return columns_in(row, schema, false); };
  const std::array sources{workbook.open(score), text.open(score)};
  for (std::array<Row, 2> rows;;) {
    const bool has_more = sources[0]->next(rows[0]);
    if (has_more != sources[1]->next(rows[1])) return false;
    if (!has_more) return true;
    for (Row& row : rows) row.cells.resize(std::max(rows[0].cells.size(), rows[1].cells.size()));
    if (!std::ranges::equal(rows[0].cells, rows[1].cells, is_same_cell)) return false;
  }
}

/// A sheet that has a table's name and nothing else of it: exchange rates under "Rates", beside a mapping that has no
/// use for them. Without a mapping, only a table that changes no plan is passed over so.
bool is_namesake(const NamedSheet& entry, const Schema& schema, bool has_mapping) {
  if (entry.stated.is_mapped || schema.may_be_matrix || schema.may_be_grid) return false;
  if (!has_mapping && !schema.is_for_comparison && !schema.has_common_name) return false;
  // Where so little is required, a table that lacks it still shows by its other columns.
  if (std::ranges::count(schema.columns, true, &Column::required) <= (schema.has_common_name ? 0 : 1))
    return best_header(*entry.sheet, [&](const Row& row) { return columns_in(row, schema, false); }) == 0;
  return required_columns_in(*entry.sheet, schema) == 0;
}

}  // namespace

TableSet::TableSet(std::string place, std::vector<NamedSheet> sheets, std::vector<Schema> schemas,
                   const ReadOptions& options, bool exclusive)
    : place_(std::move(place)), schemas_(std::move(schemas)), options_(options) {
  const bool has_mapping = std::ranges::any_of(sheets, [](const NamedSheet& one) { return one.stated.is_mapped; });
  std::vector<NamedSheet> strangers;
  std::ranges::stable_sort(sheets, {}, &NamedSheet::is_spreadsheet_file);
  for (NamedSheet& entry : sheets) {
    const std::string name = keyword(entry.name);
    if (entry.stated.is_mapped) add_schema_of_part(name);
    const auto schema = std::ranges::find_if(schemas_, [&](const Schema& one) { return one.is_named(name); });
    if (!entry.sheet || schema == schemas_.end()) {
      strangers.push_back(std::move(entry));
    } else if (entry.is_spreadsheet_file && has(schema->name)) {
      if (exclusive) check_copy(entry, schema->name);
    } else if (is_namesake(entry, *schema, has_mapping)) {
      namesakes_.insert(schema->name);
      warn(fmt::format("{}: is ignored, since it has none of the columns that the {} table needs", entry.sheet->place(),
                       schema->name));
    } else {
      claim(entry, schema->name);
    }
  }
  for (const NamedSheet& entry : strangers) {
    if (exclusive && !entry.name.starts_with('#')) check_stranger(entry, has_mapping);
  }
}

void TableSet::add_schema_of_part(const std::string& name) {
  const auto whole = std::ranges::find_if(schemas_, [&](const Schema& one) { return one.has_part(name); });
  if (whole == schemas_.end()) return;
  Schema part = *whole;
  part.name = name;
  part.has_parts = false;
  schemas_.push_back(std::move(part));
}

std::vector<std::string> TableSet::parts(const std::string& table) const {
  std::vector<std::string> names;
  for (const auto& [name, source] : sheets_) {
    if (name == table || schema(table).has_part(name)) names.push_back(name);
  }
  return names;
}

/// The workbook may be what the text file was saved from, and may have been changed since.
void TableSet::check_copy(const NamedSheet& workbook, const std::string& table) {
  const std::string places = workbook.sheet->place() + " and " + sheet(table).place();
  faults_.attempt([&] {
    if (!have_same_cells(*workbook.sheet, sheet(table), schema(table)))
      throw InputError(
          fmt::format("{} are both the {} table, and differ; remove one, or start its name with #", places, table));
    warn(places + " are the same table, which is read once");
  });
}

std::optional<std::string> TableSet::probable_table(const NamedSheet& entry, bool has_mapping) const {
  std::vector<KnownName> absent;
  for (const Schema& one : schemas_) {
    if (!has(one.name) && (!one.has_common_name || closest(entry.name, {one.name})))
      absent.push_back({one.name, one.aliases});
  }
  std::optional<std::string> meant = probable_meaning(entry.name, absent);
  for (const KnownName& table : absent) {
    if (meant || has_mapping || !entry.sheet) break;
    if (!schema(table.name).is_for_comparison && has_header_of(*entry.sheet, schema(table.name))) meant = table.name;
  }
  return meant;
}

void TableSet::check_stranger(const NamedSheet& entry, bool has_mapping) {
  const std::optional<std::string> meant = probable_table(entry, has_mapping);
  if (!meant)
    return warn((entry.sheet ? entry.sheet->place() : entry.file) + ": not one of the tables, so it is ignored");
  // Beside a mapping there are many sheets, and a name alone is no evidence that one was meant. Nor is "today" any.
  const bool needs_evidence = has_mapping || schema(*meant).is_for_comparison;
  if (needs_evidence && (!entry.sheet || required_columns_in(*entry.sheet, schema(*meant)) == 0)) {
    warn(fmt::format("{}: {} is ignored; did you mean '{}'?", place_, quote(entry.name), *meant));
  } else if (entry.is_spreadsheet_file) {
    faults_.add(fmt::format("{0}: {1} is not read; save it as {2}.csv or {2}.xlsx", place_, quote(entry.file), *meant));
  } else {
    faults_.add(fmt::format("{}: unknown table; did you mean '{}'? To have it ignored, start its name with #, or {}",
                            entry.sheet->place(), *meant, mapping_advice(mapping_line("ignore", "", entry.name))));
  }
}

void TableSet::settle_units() {
  for (const std::string& conflict : units_.conflicts()) faults_.add(conflict);
}

void TableSet::claim(NamedSheet& entry, const std::string& table) {
  if (has(table))
    return faults_.add(
        fmt::format("{} and {} are both the {} table; remove one", sheet(table).place(), entry.sheet->place(), table));
  sheets_[table] = std::move(entry);
}

const Schema& TableSet::schema(const std::string& table) const {
  return *std::ranges::find(schemas_, table, &Schema::name);
}

void TableSet::add_fault(const Column& column, const std::string& message) {
  constexpr int kMostHeld = 25;
  if (!column.is_of_address) return faults_.add(message);
  if (count(faults_of_addresses_) < kMostHeld) faults_of_addresses_.push_back(message);
}

void TableSet::settle_addresses(bool are_needed) {
  if (are_needed) {
    for (const std::string& message : faults_of_addresses_) faults_.add(message);
  } else if (!faults_of_addresses_.empty()) {
    warn(faults_of_addresses_.front() + ". This and any like it are ignored, since no price depends on an address");
  }
}

void TableSet::warn(const std::string& message) const {
  if (options_.on_warning) options_.on_warning(message);
}

}  // namespace echelon
