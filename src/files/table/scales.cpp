#include "files/table/scales.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "files/table/mapping_line.hpp"
#include "files/table/table_set.hpp"
#include "files/table/text.hpp"
#include "model/distance_unit.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

bool is_length(const Column& column) { return column.dimension.kind == Dimension::Kind::kLength; }

bool counts_miles(const Binding& binding, int column) {
  const MappedColumn* own = binding.naming().mapped(column);
  return (own != nullptr && own->is_in_miles) ||
         binding.naming().fits(binding.header(column))[column] == Naming::Fit::kInMiles;
}

/// What holds if the header names no length.
double usual_conversion(const TableSet& set, const Binding& binding, int at) {
  const Column& column = binding.schema().columns[at];
  if (column.name_in_miles.empty()) return is_length(column) ? set.km_per_unit() : 1;
  if (!counts_miles(binding, at)) return 1;
  return is_length(column) ? kKmPerMile : 1 / kKmPerMile;
}

Scale scale_of(TableSet& set, const Binding& binding, int at) {
  const Column& column = binding.schema().columns[at];
  const MappedColumn* own = binding.naming().mapped(at);
  const std::string header = binding.header(at);
  const StatedUnit unit =
      read_unit(header, column.dimension, binding.layout().is_matrix || (own != nullptr && !own->header.empty()));
  const double usual = usual_conversion(set, binding, at);
  const bool is_stated = own != nullptr && own->scale;
  const double stated = own != nullptr ? own->scale.value_or(1) : 1;
  UnitLedger::Entry entry = ledger_entry(binding, at, unit);
  // A scale that only repeats the header's multiple leaves the rest of the unit to be checked.
  const bool repeats_multiple = is_stated && unit.multiple != 1 && std::abs(stated / unit.multiple - 1) < 1e-9;
  if (is_stated && !repeats_multiple) {
    if (unit.multiple != 1 && stated != 1)
      set.warn(
          fmt::format("{}: the numbers under {} are multiplied by the mapping's {}, which replaces the header's {}",
                      entry.place, quote(header), readable(stated), readable(unit.multiple)));
    entry.unit = {};
    set.units().add(entry);
    return {.factor = stated * usual, .is_stated = true};
  }
  if (!unit.objection.empty()) {
    set.faults().add(fmt::format("{}: {} {}, so it is not converted to {}. If it is that, {}FACTOR", entry.place,
                                 quote(header), unit.objection, column.name, mapping_advice(entry.mapping_start)) +
                     (binding.layout().is_matrix && binding.schema().is_lanes() && at == Schema::kValue
                          ? ". A matrix of distances is named " + binding.schema().distance_table
                          : ""));
    return {};
  }
  const double factor = unit.multiple * unit.conversion.value_or(usual);
  if (factor != usual && !is_stated)
    set.warn(fmt::format("{}: the numbers under {} are multiplied by {}{}", entry.place, quote(header),
                         readable(factor), is_length(column) ? ", to give km" : ""));
  if (is_length(column) && !unit.conversion && unit.has_unknown_words)
    set.warn(fmt::format("{}: {} names no length that is known, and is read as {}", entry.place, quote(header),
                         usual == 1 ? "km" : "miles"));
  set.units().add(entry);
  return {.factor = factor, .multiple = unit.multiple, .is_percent = unit.is_percent, .currency = unit.currency};
}

}  // namespace

UnitLedger::Entry ledger_entry(const Binding& binding, int column, const StatedUnit& unit) {
  const Schema& schema = binding.schema();
  const bool is_matrix = binding.layout().is_matrix;
  const std::string header = binding.header(column);
  Dimension dimension = schema.columns[column].dimension;
  // A row that names its goods counts units of them, and else weight.
  const bool names_goods = std::ranges::any_of(
      indices(count(schema.columns)), [&](int other) { return schema.columns[other].is_goods && binding.has(other); });
  if (names_goods && dimension.stuff == Dimension::Stuff::kLoad && !dimension.converts_goods)
    dimension.stuff = schema.sums_rows() ? Dimension::Stuff::kGoods : Dimension::Stuff::kOther;
  const std::string& name =
      counts_miles(binding, column) ? schema.columns[column].name_in_miles : schema.columns[column].name;
  return {.place = binding.header_place(is_matrix ? 0 : binding.position(column)),
          .header = header.empty() ? name : header,
          .mapping_start = mapping_line_to_scale(binding.naming().table_name(), name, is_matrix ? "" : header),
          .dimension = dimension,
          .unit = unit};
}

void check_remark(TableSet& set, const Binding& binding, const std::vector<Scale>& scales, std::int64_t row,
                  std::string_view text) {
  const std::vector<Column>& columns = binding.schema().columns;
  int first = kNone;
  bool has_km = false;
  for (int at = count(columns) - 1; at >= 0; --at) {
    if (columns[at].type != Column::Type::kNumber || binding.position(at) == kNone) continue;
    const MappedColumn* own = binding.naming().mapped(at);
    if ((own != nullptr && own->scale) || scales[at].factor != usual_conversion(set, binding, at)) return;
    const bool counts_km = is_length(columns[at]) || !columns[at].name_in_miles.empty();
    if (counts_km && scales[at].factor == 1) has_km = true;
    first = at;
  }
  if (first == kNone) return;
  const bool states_unit = states_multiple(text) || (has_km && states_length(text));
  if (!states_unit) return;
  set.faults().add(fmt::format(
      "{}: {} seems to give a unit, but not for which columns. Put it in their headers, in brackets; or {}FACTOR",
      binding.place(row), quote(text), mapping_advice(ledger_entry(binding, first, {}).mapping_start)));
}

std::vector<Scale> find_scales(TableSet& set, const Binding& binding) {
  const std::vector<Column>& columns = binding.schema().columns;
  std::vector<Scale> scales(columns.size());
  for (int at = 0; at < count(columns); ++at) {
    if (columns[at].type != Column::Type::kText && binding.has(at)) scales[at] = scale_of(set, binding, at);
  }
  for (const KeptRow& row : binding.layout().above) {
    if (binding.schema().is_hand_made && !row.cells[0].starts_with('#'))
      check_remark(set, binding, scales, row.number, trimmed(fmt::to_string(fmt::join(row.cells, " "))));
  }
  return scales;
}

}  // namespace echelon
