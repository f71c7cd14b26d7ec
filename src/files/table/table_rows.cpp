// Which of a table's rows are data, and whether each has its cells in place.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>

#include "files/table/number.hpp"
#include "files/table/table.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

bool has_label(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) return false;
  constexpr std::array<std::string_view, 10> kLabels{"source", "sources", "note",   "notes", "nb",
                                                     "fonte",  "fuente",  "quelle", "nota",  "hinweis"};
  return std::ranges::find(kLabels, keyword(text.substr(0, colon))) != kLabels.end();
}

}  // namespace

bool Table::is_doubtful(int column) const {
  const std::string_view name = cell(column).text;
  return schema_.columns[column].type == Column::Type::kText && (name.starts_with('#') || sounds_like_total(name));
}

/// A name is taken seriously where it has lanes, a place, or is made or listed as a product.
void Table::note_mentions(TableSet::Mentions& mentions) {
  const bool lists_goods =
      schema_.name == "products" || schema_.name == "production" || schema_.name == "bom" || schema_.name == "supply";
  while (rows_->next(row_) && count(mentions) < limits::kNames) {
    bool serious = lists_goods || (!schema_.distance_table.empty() && !is_empty(0) && !is_empty(1));
    for (int column = 0; column < count(position_); ++column)
      serious = serious || (schema_.columns[column].type >= Column::Type::kDegrees && !is_empty(column));
    for (int column = 0; column < count(position_) && serious; ++column) {
      if (!is_doubtful(column) || (is_matrix_ && sounds_like_total(cell(column).text))) continue;
      mentions[{schema_.columns[column].name, std::string(cell(column).text)}].insert(schema_.name);
    }
  }
}

bool Table::is_mentioned_elsewhere(int column) {
  if (!set_.mentions()) {
    TableSet::Mentions& mentions = set_.mentions().emplace();
    for (const Schema& schema : set_.schemas()) {
      if (set_.has(schema.name)) Table(set_, schema.name, Survey{}).note_mentions(mentions);
    }
  }
  const auto found = set_.mentions()->find({schema_.columns[column].name, std::string(cell(column).text)});
  if (found == set_.mentions()->end()) return false;
  return !cell(column).text.starts_with('#') || found->second.size() > found->second.count(schema_.name);
}

bool Table::is_note() {
  const std::string_view text = row_.cells[0].text;
  if (has_label(text)) return true;
  const bool alone =
      std::all_of(row_.cells.begin() + 1, row_.cells.end(), [](const Cell& one) { return one.text.empty(); });
  if (!alone || count(headers_) < 2) return false;
  const bool is_prose = std::ranges::count(text, ' ') > 3 || text.find(": ") != std::string_view::npos;
  return text.starts_with('*') || (row_.number > last_data_row_ + 1 && is_prose);
}

/// "#12" is a name, and so is any name in a table whose names all begin so, or one that another table uses.
bool Table::is_commented_out() {
  const std::string_view text = row_.cells[0].text;
  if (!text.starts_with('#') || row_.cells[0].kind != Cell::Kind::kText) return false;
  const auto column = static_cast<int>(std::ranges::find(position_, 0) - position_.begin());
  const bool alone = count(row_.cells) == 1 && count(headers_) > 1;
  if (column == count(position_) || alone) return alone;
  if (!all_names_hashed_) {
    Table other(set_, schema_.name, Survey{});
    all_names_hashed_ = true;
    while (*all_names_hashed_ && other.rows_->next(other.row_))
      all_names_hashed_ = other.row_.cells[0].text.starts_with('#');
  }
  if (*all_names_hashed_) return false;
  if (!is_digits(text.substr(1, 1)) && !is_mentioned_elsewhere(column)) return true;
  if (skipped_[""].rows++ == 0)
    set_.warn(place(column) + ": " + quote(text) + " is read as a name; to leave out such a row, delete it");
  return false;
}

/// A site without lanes or a place cannot be a real one, nor one whose latitude is the sum of those above. A product
/// can, so its row must be a sum.
bool Table::is_total() {
  const bool is_lanes = !schema_.distance_table.empty();
  if (is_lanes && !is_matrix_ && !is_empty(0) && !is_empty(1)) return false;
  const bool is_demand = schema_.name == "demand";
  const auto north = std::ranges::find_if(schema_.columns, [&](const Column& one) {
    return one.type >= Column::Type::kDegrees && has_column(static_cast<int>(&one - schema_.columns.data()));
  });
  const bool is_placed = north != schema_.columns.end();
  const Readings readings =
      is_demand || is_placed ? read_number(cell(is_demand ? 2 : static_cast<int>(north - schema_.columns.begin())).text)
                             : Readings{};
  const double quantity = readings.with_point.value_or(readings.with_comma.value_or(0));
  if (is_demand && cell(0).text != block_name_ && !is_empty(0)) {
    block_name_ = cell(0).text;
    block_sum_ = 0;
  }
  for (int column = 0; column < 2; ++column) {
    const std::string& kind = schema_.columns[column].name;
    if (kind == "size" || kind == "value" || kind == "group" || kind == "mode" || kind == "origin" ||
        schema_.columns[column].type != Column::Type::kText)
      continue;
    if (!sounds_like_total(cell(column).text)) continue;
    constexpr double kRoundedSum = 1e-3;
    const auto is_sum = [&](double sum) { return std::abs(quantity - sum) <= kRoundedSum * std::abs(sum); };
    if (is_placed && rows_read_ > 2 && whole_sum_ != 0 && is_sum(whole_sum_)) return true;
    if (is_mentioned_elsewhere(column)) continue;
    if (!is_demand || column == 0 || is_sum(block_sum_) || is_sum(whole_sum_)) return true;
    if (skipped_[""].rows++ == 0)
      set_.warn(place(column) + ": " + quote(cell(column).text) +
                " is read as a product, since it is not the total of the rows above it");
  }
  block_sum_ += quantity;
  whole_sum_ += quantity;
  return false;
}

/// A source that serves several tables repeats each customer, say, on every order line.
bool Table::is_repeated() {
  if (schema_.may_be_matrix || !set_.source(schema_.name).is_mapped) return false;
  std::string cells;
  for (int column = 0; column < count(position_); ++column) cells.append(cell(column).text).push_back('\0');
  return !seen_rows_.insert(std::move(cells)).second;
}

bool Table::skips_row() {
  // Lane tables are long, and nearly all their rows are plainly data.
  const bool is_plain_lane = !schema_.distance_table.empty() && !is_empty(0) && !is_empty(1) &&
                             !row_.cells[0].text.starts_with('#') && row_.number <= last_data_row_ + 1 &&
                             !(is_matrix_ && (is_doubtful_name_[0] || is_doubtful_name_[row_.matrix_column]));
  const char* reason = is_plain_lane              ? nullptr
                       : is_commented_out()       ? "commented out with #"
                       : !is_matrix_ && is_note() ? "a note"
                       : is_total()               ? "a total"
                       : is_repeated()            ? "repeated"
                                                  : nullptr;
  if (reason == nullptr) {
    last_data_row_ = row_.number;
    return false;
  }
  Skipped& skipped = skipped_[reason];
  if (skipped.rows++ == 0) skipped.first = row_.number;
  return true;
}

void Table::report_at_end() {
  for (const auto& [reason, skipped] : std::exchange(skipped_, {})) {
    if (!reason.empty())
      set_.warn(fmt::format("{}: {} skipped as {}, the first in row {}", sheet_.place(),
                            counted(static_cast<double>(skipped.rows), is_matrix_ ? "cell" : "row"), reason,
                            skipped.first));
  }
  if (shifted_row_ > 0 && has_regular_row_)
    set_.faults().add(
        fmt::format("{}, row {}: has more cells than the other rows, so a comma in a number may have shifted it; such "
                    "a number needs quotes",
                    sheet_.place(), std::exchange(shifted_row_, 0)));
}

/// A comma in a number goes unseen where the row's last cell is empty.
void Table::check_for_shift() {
  if (count(row_.cells) <= header_cells_ || shifted_row_ > 0 || rows_->delimiter() != ',') return;
  for (int at = 1; at < count(row_.cells); ++at) {
    const std::string_view before = row_.cells[at - 1].text;
    const std::string_view digits = row_.cells[at].text.substr(0, row_.cells[at].text.find('.'));
    if (is_digits(digits) && !before.empty() && is_digits(before.substr(before.size() - 1)) &&
        before.find('.') == std::string_view::npos)
      shifted_row_ = row_.number;
  }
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
  if (sound_) check_for_shift();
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

std::string Table::other_cells() const {
  std::string cells;
  for (int at = 0; at < std::min(count(headers_), count(row_.cells)) && !is_matrix_; ++at) {
    if (headers_[at] != "#" && std::ranges::find(position_, at) == position_.end())
      cells.append(row_.cells[at].text).push_back('\0');
  }
  return cells;
}

bool Table::next() {
  while (rows_->next(row_)) {
    if (++rows_read_ % 8192 == 0 && set_.options().on_progress) set_.options().on_progress();
    sound_ = true;
    if (is_matrix_ && row_.number != side_row_) is_doubtful_name_[0] = sounds_like_total(row_.cells[0].text);
    side_row_ = row_.number;
    if (schema_.is_hand_made && skips_row()) continue;
    has_regular_row_ = has_regular_row_ || count(row_.cells) == header_cells_;
    if (!is_matrix_ && count(row_.cells) != count(headers_)) check_row_shape();
    if (!suspects_.empty()) check_ignored_numbers();
    if (sound_) return true;
  }
  report_at_end();
  return false;
}

}  // namespace echelon
