#include "files/table/table.hpp"

#include <fmt/core.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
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
    : set_(set), schema_(set.schema(name)), sheet_(set.sheet(name)), position_(schema_.columns.size(), kNone) {
  find_header();
}

Table::Table(TableSet& set, const std::string& name) : Table(set, name, Survey{}) { check_header(); }

int Table::column_named(std::string_view header) const {
  constexpr std::size_t kLongestHeader = 80;
  if (header.empty() || header.size() > kLongestHeader) return kNone;
  const auto found = std::ranges::find(schema_.columns, keyword(header), &Column::name);
  return found == schema_.columns.end() ? kNone : static_cast<int>(found - schema_.columns.begin());
}

void Table::find_header() {
  const HeaderScore score = [&](const Row& row) {
    return static_cast<int>(
        std::ranges::count_if(row.cells, [&](const Cell& one) { return column_named(one.text) != kNone; }));
  };
  int best = kNone;
  rows_ = sheet_.open(score);
  for (int seen = 0; seen <= kRowsAboveHeader && rows_->next(row_); ++seen) {
    if (score(row_) <= best) continue;
    best = score(row_);
    header_row_ = row_.number;
  }
  if (best == kNone) throw InputError(sheet_.place() + ": is empty; it needs at least a header row");
  rows_ = sheet_.open(score);
  while (rows_->next(row_) && row_.number != header_row_) {
  }
  for (const Cell& header : row_.cells) {
    const int column = column_named(header.text);
    if (column != kNone && !has_column(column)) position_[column] = count(headers_);
    headers_.emplace_back(header.text);
  }
  while (!headers_.empty() && headers_.back().empty()) headers_.pop_back();
}

void Table::check_header() {
  std::vector<std::string> absent;
  std::vector<std::string> missing;
  for (int column = 0; column < count(position_); ++column) {
    if (has_column(column)) continue;
    absent.push_back(schema_.columns[column].name);
    if (schema_.columns[column].required) missing.push_back(quote(absent.back()));
  }
  for (int at = 0; at < count(headers_); ++at) {
    const std::string& header = headers_[at];
    const int column = column_named(header);
    if (header.starts_with('#') || (column != kNone && position_[column] == at)) continue;
    const std::string where = fmt::format("{}, row {}, column {}: ", sheet_.place(), header_row_, at + 1);
    if (column != kNone) {
      set_.faults().add(where + quote(header) + " is there twice");
    } else if (const std::string request = schema_.open_ended ? "" : unmodelled_request(schema_, header);
               !request.empty()) {
      set_.faults().add(
          fmt::format("{}{} asks for {}, which Echelon does not model. To have it ignored, start its name with #",
                      where, quote(header), request));
    } else if (const auto meant = header.empty() ? std::nullopt : probable_meaning(header, absent)) {
      set_.faults().add(fmt::format("{}unknown column {}; did you mean '{}'? To have it ignored, start its name with #",
                                    where, quote(header), *meant));
    } else if (!schema_.open_ended) {
      set_.warn(where + (header.empty() ? "a column without a name" : "unknown column " + quote(header)) +
                " is ignored");
      for (int wanted = 0; wanted < count(position_); ++wanted) {
        if (!schema_.columns[wanted].never_guessed || has_column(wanted) || header.empty()) continue;
        suspected_ = wanted;
        suspects_.push_back(at);
      }
    }
  }
  if (!missing.empty())
    throw InputError(fmt::format("{}, row {}: the header lacks {}", sheet_.place(), header_row_, listed(missing)));
}

void Table::check_row_shape() {
  const auto where = [&] { return fmt::format("{}, row {}", sheet_.place(), row_.number); };
  for (int at = count(headers_); at < count(row_.cells) && sound_; ++at) {
    if (row_.cells[at].text.empty()) continue;
    sound_ = false;
    set_.faults().add(fmt::format(
        "{}, column {}: {} stands beyond the header's last column; a value that holds the delimiter needs quotes",
        where(), at + 1, quote(row_.cells[at].text)));
  }
  if (count(row_.cells) >= count(headers_) || rows_->delimiter() == 0) return;
  if (row_.unterminated) {
    sound_ = false;
    set_.faults().add(fmt::format("{}, column {}: the file ends in the middle of a row, so it seems cut short", where(),
                                  count(row_.cells)));
  } else if (!std::exchange(warned_of_short_rows_, true)) {
    set_.warn(where() + ": has fewer cells than the header; those missing here and below count as empty");
  }
}

void Table::check_ignored_numbers() {
  std::erase_if(suspects_, [&](int at) {
    const Readings readings = at < count(row_.cells) ? read_number(row_.cells[at].text) : Readings{};
    if (!readings.with_point && !readings.with_comma) return false;
    set_.faults().add(
        fmt::format("{}, row {}, column {}: the header lacks '{}', and the unknown column {} holds numbers. Rename it "
                    "if it is that; to have it ignored, start its name with #",
                    sheet_.place(), header_row_, at + 1, schema_.columns[suspected_].name, quote(headers_[at])));
    return true;
  });
}

bool Table::next() {
  while (rows_->next(row_)) {
    if (row_.number % 8192 == 0 && set_.options().on_progress) set_.options().on_progress();
    sound_ = true;
    if (count(row_.cells) != count(headers_)) check_row_shape();
    if (!suspects_.empty()) check_ignored_numbers();
    if (sound_) return true;
  }
  return false;
}

const Cell& Table::cell(int column) const {
  static const Cell empty;
  const int at = position_[column];
  return at >= 0 && at < count(row_.cells) ? row_.cells[at] : empty;
}

std::string Table::place(int column) const {
  return fmt::format("{}, row {}, column {}", sheet_.place(), row_.number, schema_.columns[column].name);
}

void Table::fault(int column, const std::string& cause) {
  sound_ = false;
  set_.faults().add(place(column) + ": " + cause);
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
  const std::string_view text = cell(column).text;
  if ((text.front() != '\'' && text.front() != '=') || rows_->delimiter() == 0) return text;
  if (text.front() == '\'' && looks_like_formula(text)) return text.substr(1);
  // Exports write ="007" to keep a spreadsheet from dropping the zeros.
  return text.size() > 3 && text.starts_with("=\"") && text.find('"', 2) + 1 == text.size()
             ? text.substr(2, text.size() - 3)
             : text;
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
  const Readings readings =
      cell(column).kind == Cell::Kind::kNumber ? Readings{read_plain_number(text), std::nullopt} : read_number(text);
  if (!readings.with_point && !readings.with_comma) {
    const bool endless = keyword(text).starts_with("inf") && !schema_.columns[column].required;
    fault(column, quote(text) + " is not a finite number" + (endless ? "; for no limit, leave the cell empty" : ""));
    return std::nullopt;
  }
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
