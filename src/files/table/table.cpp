#include "files/table/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {

Table::Table(TableSet& set, const std::string& name, Survey /*survey*/)
    : set_(set),
      schema_(set.schema(name)),
      sheet_(set.sheet(name)),
      position_(schema_.columns.size(), kNone),
      constants_(position_.size()),
      scale_(position_.size(), 1),
      currency_(position_.size()) {
  find_header();
}

Table::Table(TableSet& set, const std::string& name) : Table(set, name, Survey{}) { check_header(); }

std::int64_t Table::most_rows() const {
  return std::min(limits::kRows, sheet_.most_rows() * (is_matrix_ ? header_cells_ : 1));
}

const Cell& Table::cell(int column) const {
  const int at = position_[column];
  return at >= 0 && at < count(row_.cells) ? row_.cells[at] : constants_[column];
}

std::string Table::place(int column) const {
  if (is_matrix_)
    return fmt::format("{}, row {}, column {}", sheet_.place(), row_.number,
                       position_[column] == 0 ? 1 : row_.matrix_column);
  const MappedColumn* own = mapped(column);
  return fmt::format("{}, row {}, column {}", sheet_.place(), row_.number,
                     own != nullptr && !own->header.empty() ? quote(own->header) : schema_.columns[column].name);
}

void Table::fault(int column, const std::string& cause) {
  const std::string& rule = schema_.columns[column].rule;
  sound_ = sound_ && !rule.empty();
  set_.add_fault(rule, place(column) + ": " + cause);
}

bool Table::is_usable(int column) {
  const Cell& content = cell(column);
  if (content.kind != Cell::Kind::kUnusable && !content.text.empty()) return true;
  if (content.kind == Cell::Kind::kUnusable) fault(column, fmt::format("the cell holds {}", content.text));
  if (content.text.empty() && schema_.columns[column].required)
    fault(column, "the cell is empty, and a value is required");
  return false;
}

std::string_view Table::text(int column) {
  if (!has_column(column) || !is_usable(column)) return {};
  sheet_.note_text(schema_.columns[column].name, cell(column));
  const std::string_view text = cell(column).text;
  if ((text.front() != '\'' && text.front() != '=') || rows_->delimiter() == 0) return text;
  if (text.front() == '\'' && looks_like_formula(text)) return text.substr(1);
  // Exports write ="007" to keep a spreadsheet from dropping the zeros.
  return text.size() > 3 && text.starts_with("=\"") && text.find('"', 2) + 1 == text.size()
             ? text.substr(2, text.size() - 3)
             : text;
}

bool Table::flag(int column, bool fallback) {
  const std::string word = keyword(cell(column).text);
  if (word == "yes" || word == "true") return true;
  if (word == "no" || word == "false") return false;
  return amount(column, fallback ? 1 : 0) > 0;
}

int Table::choice(int column, const std::vector<std::string>& words, int fallback) {
  const std::string_view word = text(column);
  if (word.empty()) return fallback;
  const auto found = std::ranges::find(words, keyword(word));
  if (found != words.end()) return static_cast<int>(found - words.begin());
  fault(column, fmt::format("{} is none of {}{}", quote(word), listed(words, count(words)), did_you_mean(word, words)));
  return fallback;
}

/// Coordinates are often pasted in with a point whatever the locale, so only their commas count.
DecimalMark Table::first_evidence() {
  while (rows_->next(row_)) {
    for (int column = 0; column < count(position_); ++column) {
      const Column::Type type = schema_.columns[column].type;
      if (type == Column::Type::kText || type == Column::Type::kCoordinate || cell(column).kind != Cell::Kind::kText)
        continue;
      const DecimalMark mark = read_number(cell(column).text).evidence();
      if (mark == DecimalMark::kComma || (mark == DecimalMark::kPoint && type == Column::Type::kNumber)) return mark;
    }
  }
  return DecimalMark::kDetect;
}

/// This table's own evidence, or else that of the tables saved the same way, if they agree.
DecimalMark Table::decimal_mark() {
  if (set_.options().decimal != DecimalMark::kDetect) return set_.options().decimal;
  if (mark_) return *mark_;
  mark_ = Table(set_, schema_.name, Survey{}).first_evidence();
  if (mark_ != DecimalMark::kDetect) return *mark_;
  for (const Schema& schema : set_.schemas()) {
    if (&schema == &schema_ || !set_.has(schema.name)) continue;
    try {
      Table other(set_, schema.name, Survey{});
      const DecimalMark mark =
          other.rows_->delimiter() == rows_->delimiter() ? other.first_evidence() : DecimalMark::kDetect;
      if (mark == DecimalMark::kDetect) continue;
      if (mark_ != DecimalMark::kDetect && mark_ != mark) return *(mark_ = DecimalMark::kDetect);
      mark_ = mark;
    } catch (const InputError&) {
      continue;  // That table's own reader reports it.
    }
  }
  return mark_.value_or(DecimalMark::kDetect);
}

std::optional<double> Table::number(int column, std::size_t unit_length) {
  if (!is_usable(column)) return std::nullopt;
  std::string_view text = cell(column).text;
  text.remove_suffix(unit_length);
  while (text.ends_with(' ')) text.remove_suffix(1);
  const std::optional<double> value = unscaled_number(column, text);
  return value ? std::optional(*value * scale_[column]) : std::nullopt;
}

void Table::check_currency(int column, std::string_view currency) {
  if (currency_[column].empty()) currency_[column] = currency;
  if (currency_[column] != currency)
    fault(column, fmt::format("{} is in another currency than the {} above it; convert them to one",
                              quote(cell(column).text), currency_[column]));
}

std::optional<double> Table::unscaled_number(int column, std::string_view text) {
  const Readings readings =
      cell(column).kind == Cell::Kind::kNumber ? Readings{read_plain_number(text), std::nullopt} : read_number(text);
  if (!readings.with_point && !readings.with_comma) {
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
        is_degrees || cell(column).kind == Cell::Kind::kNumber ? DecimalMark::kDetect : readings.evidence();
    if (shown != DecimalMark::kDetect && !assumed_at_.empty() && mark_ != shown) {
      fault(column, fmt::format("{} has another decimal mark than the rest, so {} is ambiguous; settle it with "
                                "--decimal point or --decimal comma",
                                quote(text), std::exchange(assumed_at_, "")));
    }
    return readings.with_point ? readings.with_point : readings.with_comma;
  }
  const bool has_comma = text.find(',') != std::string_view::npos;
  if (is_degrees) return has_comma ? readings.with_comma : readings.with_point;
  const bool first_need = !mark_ && set_.options().decimal == DecimalMark::kDetect;
  const DecimalMark mark = decimal_mark();
  if (first_need && mark != DecimalMark::kDetect) assumed_at_ = fmt::format("{} in row {}", quote(text), row_.number);
  if (mark == DecimalMark::kComma) return readings.with_comma;
  // Where commas part the cells, the point is the decimal mark unless something says otherwise.
  if (mark == DecimalMark::kPoint || (rows_->delimiter() == ',' && !has_comma)) return readings.with_point;
  fault(column, fmt::format("{} is ambiguous: it is {} with --decimal point and {} with --decimal comma", quote(text),
                            readings.with_point.value_or(0), readings.with_comma.value_or(0)));
  return std::nullopt;
}

double Table::fraction(int column) {
  if (!has_column(column) || !cell(column).text.ends_with('%')) return amount(column);
  return number(column, 1).value_or(0) / 100;
}

double Table::amount(int column, double fallback) {
  if (!has_column(column)) return fallback;
  const std::string_view text = cell(column).text;
  // Long tables consist of plain numbers, which have one reading unless three digits follow the point.
  if (assumed_at_.empty() && (text.size() < 4 || text[text.size() - 4] != '.')) {
    const double plain = read_plain_number(text).value_or(-1) * scale_[column];
    if (plain > 0 && plain <= limits::kLargestNumber) return plain;
  }
  if (fallback == kInfinity && !text.empty() && means_no_limit(text)) return fallback;
  const std::optional<double> value = number(column);
  if (!value) return fallback;
  if (*value >= 0 && *value <= limits::kLargestNumber) return *value;
  fault(column, quote(cell(column).text) + (*value < 0 ? " is negative" : " is above the limit of 1e18"));
  return fallback;
}

std::optional<double> Table::degrees(int column, double most) {
  const std::optional<double> value = number(column);
  if (value && std::abs(*value) > most)
    fault(column, fmt::format("{} is not between -{} and {}{}", quote(cell(column).text), most, most,
                              schema_.columns[column].type == Column::Type::kDegrees ? " degrees" : ""));
  return value;
}

}  // namespace echelon
