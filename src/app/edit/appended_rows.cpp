#include "app/edit/appended_rows.hpp"

#include "app/edit/figures.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"

namespace echelon {

std::shared_ptr<const DraftTable> read_appended_rows(const std::string& table, const std::filesystem::path& file,
                                                     ReadOptions options, double km_per_unit) {
  Schema schema = draft_schema(table);
  // The network has the tables that these need, or its reader will say so.
  for (Column& column : schema.columns) column.needs_table.clear();
  schema.is_typed_by_line = true;  // No mapping holds for it.
  options.on_table = nullptr;
  TableSet set(file.string(), single_sheet(file, table, options), {schema}, options, false);
  set.set_km_per_unit(km_per_unit);
  const auto rows = std::make_shared<DraftTable>(draft_schema(table));
  for (Table source(set, table); source.next();) {
    const int row = rows->add_row();
    for (int at = 0; at < count(schema.columns); ++at) {
      const Column& column = schema.columns[at];
      if (!source.has_column(at) || (source.is_empty(at) && !column.required)) continue;
      rows->set(row, column.name, holds_words(column) ? Value(source.text(at)) : read_figure(column, source, at));
    }
  }
  set.settle_units();
  set.settle_addresses(true);
  set.faults().throw_if_any();
  if (rows->rows() == 0) throw InputError(file.string() + ": has no rows");
  return rows;
}

double read_figure(const Column& meant, Table& table, int column) {
  if (meant.type == Column::Type::kDegrees)
    return table.degrees(column, meant.name == "latitude" ? 90 : 360).value_or(0);
  if (meant.type == Column::Type::kCoordinate) return table.signed_amount(column);
  return meant.dimension.kind == Dimension::Kind::kShare ? table.fraction(column) : table.amount(column, kInfinity);
}

std::variant<double, std::string> read_setting_cell(const std::string& setting, Table& table, int column,
                                                    double km_per_unit) {
  std::string value = setting_value(setting, table, column);
  try {
    Network probe;
    apply_setting(probe, setting, value);
  } catch (const InputError& error) {
    table.fault(column, error.what());
  }
  const Column& meant = *column_named(draft_schema("settings"), setting);
  const Readings readings = read_number(value);
  if (holds_words(meant) || !readings.is_number()) return value;
  return readings.with_point.value_or(readings.with_comma.value_or(0)) * to_plain_units(km_per_unit, meant, setting);
}

}  // namespace echelon
