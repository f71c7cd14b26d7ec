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
    if (column.is_goods) goods_position_ = binding.position(at);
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

void SideColumns::check_unit(Watched& column, std::string_view text, const Body& body) {
  const std::string word = keyword(text);
  const std::optional<Measure> measure = word.size() > 1 || word == "t" ? measure_named(word) : std::nullopt;
  const std::string_view currency = has_money_ ? currency_sign(word) : "";
  const std::string unit(measure && currency.empty() ? measure->name : currency);
  column.may_be_unit = !unit.empty();
  if (unit.empty()) return;
  if (column.first_unit.empty()) column.first_unit = unit;
  // Each product may have a unit of its own, which its weight converts.
  const bool is_by_goods = currency.empty() && goods_position_ != kNone;
  const std::string& expected =
      is_by_goods ? column.unit_of_goods.try_emplace(std::string(body.text_at(goods_position_)), unit).first->second
                  : column.first_unit;
  const std::string& header = binding_.layout().headers[column.position];
  const auto mismatch = [&](const std::string& other) {
    return fmt::format("{}, column {}: this row is in {}, and one above it in {}, but their numbers are not converted",
                       binding_.place(body.row().number), quote(header), unit, other);
  };
  if (!may_be_one_currency(unit, expected)) {
    column.may_be_unit = false;
    set_.faults().add(fmt::format("{}. Convert them to one; or if that is not needed, {}", mismatch(expected),
                                  mapping_advice(mapping_line(binding_.naming().table_name(), "ignore", header))));
  } else if (is_by_goods && unit != column.first_unit && !std::exchange(column.has_told_of_units, true)) {
    set_.warn(mismatch(column.first_unit));
  }
}

void SideColumns::look(const Body& body) {
  for (Watched& column : watched_) {
    const std::string_view text = body.text_at(column.position);
    // The same unit again may be that of other goods.
    if (text.empty() || (text == column.last && column.unit_of_goods.empty())) continue;
    column.last = text;
    if (column.may_be_cost) check_for_cost(column, text);
    if (column.may_be_unit) check_unit(column, text, body);
    if (column.may_be_dates) column.may_be_dates = column.dates.add(text);
  }
  std::erase_if(watched_, [](const Watched& one) { return !one.may_be_cost && !one.may_be_unit && !one.may_be_dates; });
}

/// Whether the mapping picks one year, or says what the quantities are to be multiplied by.
bool SideColumns::is_span_settled() const {
  const MappedColumn* quantity = binding_.naming().mapped(binding_.schema().column("quantity"));
  const auto picks_year = [](const Binding::Filter& filter) {
    return filter.first->is_year && count(filter.values) == 1;
  };
  return (quantity != nullptr && quantity->scale) || std::ranges::any_of(binding_.wanted(), picks_year);
}

void SideColumns::check_span(bool sums_rows) const {
  for (const Watched& column : watched_) {
    const auto years = column.may_be_dates ? column.dates.years() : std::nullopt;
    if (!years) continue;
    const std::string& header = binding_.layout().headers[column.position];
    const std::string span =
        fmt::format("{}: {} runs from {} to {}, and all of it is added up", binding_.header_place(column.position),
                    quote(header), years->first, years->second);
    // With one row for each customer, a date may be that of its contract.
    const bool dates_orders = sums_rows || is_one_of(keyword(header), "date order_date month quarter week year");
    if (!dates_orders || binding_.schema().is_for_comparison || is_span_settled()) {
      set_.warn(span);
      continue;
    }
    const std::string table = binding_.naming().table_name();
    return set_.faults().add(
        fmt::format("{}. To keep one year, {}; to keep all, give the line {}FACTOR, with 0.5 for a year's mean of two, "
                    "or 1 for the sum",
                    span, mapping_advice(mapping_line(table, "where_year", header, "", std::to_string(years->second))),
                    mapping_line_to_scale(table, "quantity", binding_.header(binding_.schema().column("quantity")))));
  }
}

}  // namespace echelon
