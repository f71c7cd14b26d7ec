#include "files/table/cell_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "files/table/decimal_mark.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/matrix_rows.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {

CellParser::CellParser(TableSet& set, const Schema& schema)
    : set_(set),
      schema_(schema),
      binding_(set, schema, &set.witnesses()),
      body_(binding_, &set.witnesses(), "reading"),
      sheet_(set.sheet(schema.name)),
      scales_(find_scales(set, binding_)),
      tallies_(schema.columns.size()) {
  for (int column = 0; column < count(schema.columns); ++column) is_there_.push_back(binding_.has(column) ? 1 : 0);
}

std::string CellParser::place(int column, Spot spot) const {
  const std::string row = binding_.place(spot.row);
  if (binding_.layout().is_matrix)
    return fmt::format(
        "{}, column {}", row,
        binding_.position(column) == MatrixRows::kSide ? binding_.layout().own_position(0) + 1 : spot.matrix_column);
  // Of a grid's list, the last two columns are the top and the cell.
  if (spot.matrix_column > 0 && binding_.position(column) >= count(binding_.layout().headers) - 2)
    return fmt::format("{}, column {}", row, spot.matrix_column);
  const MappedColumn* own = binding_.naming().mapped(column);
  return fmt::format("{}, column {}", row,
                     own != nullptr && !own->header.empty() ? quote(own->header) : schema_.columns[column].name);
}

std::string CellParser::line(std::string_view directive, std::string_view source, std::string_view value) const {
  return mapping_line(binding_.naming().table_name(), directive, source, "", value);
}

std::string CellParser::line_to_skip(int column, std::string_view text) const {
  const bool has_header = !binding_.layout().is_matrix && binding_.position(column) != kNone;
  return line("skip", has_header ? binding_.header(column) : schema_.columns[column].name, text);
}

void CellParser::fault(int column, const std::string& cause) {
  const Column& own = schema_.columns[column];
  const Cell& cell = body_.cell(column);
  // No line of a mapping answers a fault in the mapping itself.
  if (!schema_.is_hand_made || schema_.is_typed_by_line || binding_.position(column) == kNone ||
      cell.kind == Cell::Kind::kUnusable)
    return fault_as_is(column, cause);
  const std::string translation = line("translate_" + own.name, cell.text, "MEANING");
  std::string advice = cell.text.empty() ? "To leave out such rows, " + mapping_advice(line_to_skip(column, ""))
                                         : "To say what it means, " + mapping_advice(translation);
  if (!cell.text.empty() && !own.kind.empty())
    advice += "; to leave out such rows, the line " + line_to_skip(column, cell.text);
  fault_as_is(column, fmt::format("{}{} {}", cause, cause.ends_with('?') ? "" : ".", advice));
}

void CellParser::fault_as_is(int column, const std::string& cause) {
  is_sound_ = is_sound_ && schema_.columns[column].is_of_address;
  set_.add_fault(schema_.columns[column], place(column) + ": " + cause);
}

void CellParser::reject_row(const std::string& message) {
  is_sound_ = false;
  set_.faults().add(message);
}

bool CellParser::is_usable(int column) {
  const Cell& content = body_.cell(column);
  if (content.kind != Cell::Kind::kUnusable && !content.text.empty()) return true;
  if (content.kind == Cell::Kind::kUnusable) fault(column, fmt::format("the cell holds {}", content.text));
  const std::string& stand_in = schema_.columns[column].needless_beside;
  const bool is_needless = !stand_in.empty() && !body_.cell(schema_.column(stand_in)).text.empty();
  if (content.text.empty() && schema_.columns[column].required && !is_needless)
    fault(column, "the cell is empty, and a value is required");
  return false;
}

std::string_view CellParser::read_text(int column) {
  if (!is_usable(column)) return {};
  const Cell& cell = body_.cell(column);
  sheet_.note_text(schema_.columns[column].name, cell);
  const char first = cell.text.front();
  if (first != '\'' && first != '=' && first != '#' && first != 'E') return cell.text;
  if (is_spreadsheet_error(cell.text)) {
    fault(column, fmt::format("the cell holds {}{}", kErrorValue, quote(cell.text)));
    return {};
  }
  return binding_.layout().delimiter == 0 ? cell.text : unguarded(cell.text);
}

std::optional<Date> CellParser::date(int column) {
  const std::string_view text = body_.cell(column).text;
  const Date date = read_date(text);
  const int part = period_by() == Grain::kQuarter ? date.quarter : date.month;
  if (date.year == 0 || (period_by() != Grain::kYear && part == 0)) {
    fault(column, text.empty() ? "the cell is empty, and a date is required"
                               : quote(text) + " is no date that tells its period");
    return std::nullopt;
  }
  if (date.order != DateOrder::kOpen || period_by() == Grain::kYear) return date;
  if (!date_order_) {
    date_order_ = binding_.naming().stated().date_order;
    for (Body other(binding_, nullptr); date_order_ == DateOrder::kOpen && other.next_data();) {
      if (const DateOrder shown = read_date(other.cell(column).text).order; shown != DateOrder::kImmaterial)
        date_order_ = shown;
    }
  }
  if (date_order_ == DateOrder::kOpen) {
    date_order_ = DateOrder::kDayFirst;  // So that it is asked once.
    fault_as_is(
        column,
        fmt::format(
            "in {} and the other dates, the day could come first or the month. For month_first or day_first, {}",
            quote(text), mapping_advice(line("date_order", "", "day_first"))));
  }
  return date.in_order(*date_order_);
}

bool CellParser::flag(int column, bool fallback) {
  const std::string word = keyword(body_.cell(column).text);
  if (word == "yes" || word == "true") return true;
  if (word == "no" || word == "false") return false;
  return amount(column, fallback ? 1 : 0) > 0;
}

int CellParser::choice(int column, const std::vector<std::string>& words, int fallback) {
  const std::string_view word = text(column);
  if (word.empty()) return fallback;
  const auto found = std::ranges::find(words, keyword(word));
  if (found != words.end()) return static_cast<int>(found - words.begin());
  fault(column, fmt::format("{} is none of {}{}", quote(word), listed(words, count(words)), did_you_mean(word, words)));
  return fallback;
}

/// A capacity that is merged over two sites holds for each. A quantity that is merged over two rows may count once.
void CellParser::check_merged(int column) {
  if (schema_.columns[column].is_summed)
    return fault_as_is(
        column, "the cell is merged with the one above, so its amount could count once or for each row; unmerge them");
  if (schema_.columns[column].type == Column::Type::kNumber && !std::exchange(has_told_of_merging_, true))
    set_.warn(place(column) + ": the cell is merged with the one above, and its whole amount counts for each row");
}

std::optional<double> CellParser::number(int column, std::size_t unit_length) {
  if (!is_usable(column)) return std::nullopt;
  if (body_.cell(column).origin == Cell::Origin::kMergedFromAbove) check_merged(column);
  std::string_view text = body_.cell(column).text;
  text.remove_suffix(unit_length);
  while (text.ends_with(' ')) text.remove_suffix(1);
  const std::optional<double> value = unscaled_number(column, text);
  if (!value) return value;
  const NumberFormat format = format_of(column);
  if (!format.currency.empty() && schema_.columns[column].dimension.kind == Dimension::Kind::kMoney &&
      !scales_[column].is_stated)
    check_currency(column, format.currency);
  // A header in thousands speaks of the number that is shown.
  return *value * scales_[column].factor / (scales_[column].multiple > 1 ? format.shown_in : 1);
}

void CellParser::check_currency(int column, std::string_view currency) {
  Scale& scale = scales_[column];
  if (scale.currency.empty()) {
    scale.currency = currency;
    const bool is_money = schema_.columns[column].dimension.kind == Dimension::Kind::kMoney;
    if (is_money && !scale.is_stated) set_.units().add(ledger_entry(binding_, column, {.currency = scale.currency}));
  }
  if (!may_be_one_currency(scale.currency, currency))
    fault(column, fmt::format("{} is in another currency, {}, than the {} above it; convert them to one",
                              quote(body_.cell(column).text), currency, scale.currency));
}

std::optional<double> CellParser::unscaled_number(int column, std::string_view text) {
  const Readings readings = read_cell({.text = text, .kind = body_.cell(column).kind});
  if (!readings.is_number()) {
    const Column& kind = schema_.columns[column];
    const std::optional<double> angle =
        kind.type == Column::Type::kDegrees ? read_degrees(text, kind.name == "latitude" ? "NS" : "EW") : std::nullopt;
    if (!angle) fault(column, quote(text) + " is not a finite number");
    return angle;
  }
  if (!readings.currency.empty()) check_currency(column, readings.currency);
  const bool is_degrees = schema_.columns[column].type == Column::Type::kDegrees;
  if (!readings.is_ambiguous()) {
    const DecimalMark shown =
        is_degrees || body_.cell(column).kind == Cell::Kind::kNumber ? DecimalMark::kDetect : readings.evidence();
    if (shown != DecimalMark::kDetect && !assumed_at_.empty() && mark_ != shown) {
      fault_as_is(column, fmt::format("{} has another decimal mark than the rest, so {} is ambiguous; settle it with "
                                      "--decimal point or --decimal comma",
                                      quote(text), std::exchange(assumed_at_, "")));
    }
    return readings.with_point ? readings.with_point : readings.with_comma;
  }
  const bool has_comma = text.find(',') != std::string_view::npos;
  if (is_degrees) return has_comma ? readings.with_comma : readings.with_point;
  const bool first_need = !mark_ && set_.options().decimal == DecimalMark::kDetect;
  if (!mark_) mark_ = decimal_mark(set_, binding_);
  const DecimalMark mark = *mark_;
  if (first_need && mark != DecimalMark::kDetect) assumed_at_ = fmt::format("{} in row {}", quote(text), row_number());
  if (mark == DecimalMark::kComma) return readings.with_comma;
  // Where commas part the cells, the point is the decimal mark unless something says otherwise.
  if (mark == DecimalMark::kPoint || (binding_.layout().delimiter == ',' && !has_comma)) return readings.with_point;
  fault_as_is(column, fmt::format("{} is ambiguous: it is {} with --decimal point and {} with --decimal comma",
                                  quote(text), readings.with_point.value_or(0), readings.with_comma.value_or(0)));
  return std::nullopt;
}

double CellParser::fraction(int column) {
  if (has_column(column) && body_.cell(column).text.starts_with('+'))
    fault(column, quote(body_.cell(column).text) +
                      " looks like a change, but the figure itself is wanted: for 8% more than 1, write 1.08");
  return signed_fraction(column);
}

double CellParser::signed_fraction(int column) {
  if (!has_column(column)) return 0;
  if (body_.cell(column).text.ends_with('%')) return number(column, 1).value_or(0) / 100;
  const double value = amount(column);
  if (!scales_[column].is_percent || format_of(column).is_percent) return value;
  if (value > 0 && value <= 1)
    fault(column, fmt::format("under a header in percent, this could be {}% or {}%; write it with its sign", value,
                              readable(100 * value)));
  return value / 100;
}

double CellParser::tallied(int column, double value) {
  Tally& tally = tallies_[column];
  tally = {tally.sum + value, std::min(tally.least, value), std::max(tally.most, value)};
  return value;
}

/// Long tables consist of plain numbers, which have one reading unless three digits follow the point.
/// For any other cell it gives at most 0.
double CellParser::plain_amount(int column) const {
  const Cell& cell = body_.cell(column);
  const bool may_be_thousands = cell.text.size() >= 4 && cell.text[cell.text.size() - 4] == '.';
  if (!assumed_at_.empty() || may_be_thousands || cell.origin != Cell::Origin::kOwn || cell.format != nullptr) return 0;
  const double amount = read_plain_number(cell.text).value_or(-1) * scales_[column].factor;
  return amount <= limits::kLargestNumber ? amount : 0;
}

double CellParser::read_amount(int column, double fallback) {
  if (const double plain = plain_amount(column); plain > 0) return tallied(column, plain);
  const std::string_view text = body_.cell(column).text;
  if (fallback == kInfinity && !text.empty() && means_no_limit(text)) return fallback;
  const std::optional<double> value = number(column);
  if (!value) return fallback;
  if (*value >= 0 && *value <= limits::kLargestNumber) return tallied(column, *value);
  fault(column, quote(text) + (*value < 0 ? " is negative" : " is above the limit of 1e18"));
  return fallback;
}

double CellParser::signed_amount(int column) {
  if (const double plain = plain_amount(column); plain > 0) return tallied(column, plain);
  const double value = has_column(column) ? number(column).value_or(0) : 0;
  if (std::abs(value) <= limits::kLargestNumber) return tallied(column, value);
  fault(column, quote(body_.cell(column).text) + " is above the limit of 1e18");
  return 0;
}

std::optional<double> CellParser::degrees(int column, double most) {
  const std::optional<double> value = number(column);
  if (value && std::abs(*value) > most)
    fault(column, fmt::format("{} is not between -{} and {}{}", quote(body_.cell(column).text), most, most,
                              schema_.columns[column].type == Column::Type::kDegrees ? " degrees" : ""));
  return value;
}

}  // namespace echelon
