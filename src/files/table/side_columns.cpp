#include "files/table/side_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "files/table/mapping_line.hpp"
#include "files/table/number.hpp"
#include "files/table/table_set.hpp"
#include "files/table/text.hpp"
#include "model/words.hpp"

namespace echelon {

SideColumns::SideColumns(TableSet& set, const Binding& binding, UnknownColumns unknown)
    : set_(set), binding_(binding), unknown_(std::move(unknown)) {
  const Schema& schema = binding.schema();
  bool has_periods = false;
  for (int at = 0; at < count(schema.columns); ++at) {
    if (binding.position(at) == kNone) continue;
    has_periods = has_periods || !schema.columns[at].needs_table.empty();
    const Column& column = schema.columns[at];
    has_goods_ = has_goods_ || column.is_goods;
    has_money_ = has_money_ || column.dimension.kind == Dimension::Kind::kMoney;
  }
  for (const int at : binding.unbound()) {
    const std::string header = keyword(binding.layout().headers[at]);
    if (header.starts_with('#') || !schema.is_hand_made) continue;
    const bool is_ignored = std::ranges::count(binding.naming().stated().ignored_headers, header) > 0;
    watched_.push_back({at, unknown_.suspects.contains(at), !is_ignored, schema.sums_rows() && !has_periods});
  }
}

void SideColumns::check_for_cost(Watched& column, std::string_view text) {
  if (!read_number(text).is_number()) return;
  column.may_be_cost = false;
  const std::string& header = binding_.layout().headers[column.position];
  const std::string& wanted = binding_.schema().columns[unknown_.suspects.at(column.position)].name;
  const std::string table = binding_.naming().table_name();
  set_.faults().add(
      fmt::format("{}: the header lacks '{}', and the unknown column {} holds numbers. If it is that, rename it or "
                  "{}; if not, start its name with # or give the line {}",
                  binding_.header_place(column.position), wanted, quote(header),
                  mapping_advice(mapping_line(table, wanted, header)), mapping_line(table, "ignore", header)));
}

void SideColumns::check_unit(Watched& column, std::string_view text, std::int64_t row) {
  const std::string word = keyword(text);
  const std::optional<Measure> measure = word.size() > 1 || word == "t" ? measure_named(word) : std::nullopt;
  const std::string_view currency = has_money_ ? currency_sign(word) : "";
  const std::string unit(measure && currency.empty() ? measure->name : currency);
  column.may_be_unit = !unit.empty();
  if (column.first_unit.empty()) column.first_unit = unit;
  if (unit.empty() || may_be_one_currency(unit, column.first_unit)) return;
  column.may_be_unit = false;
  const std::string& header = binding_.layout().headers[column.position];
  const std::string message =
      fmt::format("{}, column {}: this row is in {}, and those above it in {}, but their numbers are not converted",
                  binding_.place(row), quote(header), unit, column.first_unit);
  // Each product may have a unit of its own, which its weight converts.
  if (currency.empty() && has_goods_) return set_.warn(message);
  set_.faults().add(fmt::format("{}. Convert them to one; or if that is not needed, {}", message,
                                mapping_advice(mapping_line(binding_.naming().table_name(), "ignore", header))));
}

void SideColumns::look(const Body& body) {
  for (Watched& column : watched_) {
    const std::string_view text = body.text_at(column.position);
    if (text.empty() || text == column.last) continue;
    column.last = text;
    if (column.may_be_cost) check_for_cost(column, text);
    if (column.may_be_unit) check_unit(column, text, body.row().number);
    if (column.may_be_dates) column.may_be_dates = column.dates.add(text);
  }
  std::erase_if(watched_, [](const Watched& one) { return !one.may_be_cost && !one.may_be_unit && !one.may_be_dates; });
}

void SideColumns::report_at_end() const {
  for (const Watched& column : watched_) {
    const auto years = column.may_be_dates ? column.dates.years() : std::nullopt;
    if (!years) continue;
    const std::string& header = binding_.layout().headers[column.position];
    return set_.warn(
        fmt::format("{}: {} runs from {} to {}, and all of it is added up. If the costs are for one year, {}",
                    binding_.header_place(column.position), quote(header), years->first, years->second,
                    mapping_advice(mapping_line(binding_.naming().table_name(), "where_year", header, "",
                                                std::to_string(years->second)))));
  }
}

}  // namespace echelon
