#include "files/table/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>

#include "files/table/header_check.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/margins.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/random.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::string_view skip_words(Skip skip) {
  constexpr std::array<std::string_view, 8> kWords{"",        "the mapping says", "commented out with #",
                                                   "a note",  "a header",         "holding a mark for none",
                                                   "a total", "repeated"};
  return kWords[static_cast<int>(skip)];
}

}  // namespace

Table::Table(TableSet& set, const std::string& name)
    : CellParser(set, set.schema(name)),
      side_columns_(set, binding(), check_header(set, binding())),
      width_(count(binding().layout().headers)),
      is_matrix_(binding().layout().is_matrix),
      is_list_of_lanes_(binding().schema().is_lanes() && !is_matrix_) {}

std::int64_t Table::most_rows() const {
  return std::min(limits::kRows, binding().naming().source().sheet->most_rows() * (is_matrix_ ? width_ : 1));
}

bool Table::is_of_lines() const {
  return set().options().sum_demand || binding().naming().stated().layout == StatedLayout::kLines;
}

std::uint64_t Table::mark() const {
  std::uint64_t mark = period_by() ? hash_of(body().cell(binding().schema().column("period")).text) : 0;
  for (const int at : binding().unbound()) {
    if (std::string_view(binding().layout().headers[at]) != "#") mark = combine(mark, hash_of(body().text_at(at)));
  }
  return mark;
}

void Table::find_totals() {
  Witnesses& witnesses = set().witnesses();
  if (std::exchange(has_looked_for_totals_, true) || !needs_survey(binding(), witnesses) ||
      set().rows_without_totals().contains(binding().choice_of_rows()))
    return;
  const Survey found = survey(set(), binding(), &witnesses);
  Margins margins = find_margins(binding(), found, witnesses);
  is_total_ = std::move(margins.is_total);
  // Order lines with no sign of a total of their quantities hold none for the other tables that they give.
  const auto has_sign = [](const Survey::Line& line) { return line.word != TotalWord::kNoWord || line.lacks_name; };
  if (binding().schema().sums_rows() && is_total_.empty() && std::ranges::none_of(found.rows, has_sign))
    set().rows_without_totals().insert(binding().choice_of_rows());
  for (const std::string& warning : margins.warnings) set().warn(warning);
  for (const std::string& doubt : margins.doubts) set().faults().add(doubt);
}

bool Table::is_nameless_total() const {
  const auto sounds_so = [](const Cell& cell) { return total_word(cell.text) != TotalWord::kNoWord; };
  return (is_empty(0) || is_empty(1)) && std::ranges::any_of(body().row().cells, sounds_so);
}

Skip Table::find_skip() const {
  if (body().skip() != Skip::kNot) return body().skip();
  if (is_list_of_lanes_) return is_nameless_total() ? Skip::kTotal : Skip::kNot;
  if (binding().schema().columns[0].holds_keywords && total_word(body().cell(0).text) != TotalWord::kNoWord)
    return Skip::kTotal;
  return body().ordinal() < count(is_total_) && is_total_[body().ordinal()] ? Skip::kTotal : Skip::kNot;
}

/// A comma in a number goes unseen where the row's last cell is empty.
void Table::check_for_shift() {
  const std::vector<Cell>& cells = body().row().cells;
  if (count(cells) <= binding().layout().header_cells || shifted_row_ > 0 || binding().layout().delimiter != ',')
    return;
  for (int at = 1; at < count(cells); ++at) {
    const std::string_view before = cells[at - 1].text;
    const std::string_view digits = cells[at].text.substr(0, cells[at].text.find('.'));
    const bool may_go_on = !before.empty() && is_digit(before.back()) && before.find('.') == std::string_view::npos;
    if (may_go_on && !digits.empty() && std::ranges::all_of(digits, is_digit)) shifted_row_ = row_number();
  }
}

void Table::check_row_shape() {
  const Row& row = body().row();
  for (int at = width_; at < count(row.cells); ++at) {
    if (row.cells[at].text.empty()) continue;
    return reject_row(fmt::format(
        "{}, column {}: {} stands beyond the header's last column; a value that holds the delimiter needs quotes",
        binding().place(row.number), at + 1, quote(row.cells[at].text)));
  }
  check_for_shift();
  if (count(row.cells) >= width_ || binding().layout().delimiter == 0) return;
  if (row.unterminated) {
    reject_row(fmt::format("{}, column {}: the file ends in the middle of a row, so it seems cut short",
                           binding().place(row.number), count(row.cells)));
  } else if (!binding().schema().is_typed_by_line && !std::exchange(has_told_of_short_rows_, true)) {
    set().warn(binding().place(row.number) +
               ": has fewer cells than the header; those missing here and below count as empty");
  }
}

bool Table::next() {
  if (!has_looked_for_totals_) find_totals();
  while (next_row()) {
    if (const Skip skip = find_skip(); skip != Skip::kNot) {
      if (skip == Skip::kNote) check_remark(set(), binding(), scales(), row_number(), body().text_at(0));
      Skipped& skipped = skipped_[skip];
      if (skipped.rows++ == 0) skipped.first = row_number();
      continue;
    }
    const int cells = count(body().row().cells);
    has_regular_row_ = has_regular_row_ || cells == binding().layout().header_cells;
    if (!is_matrix_ && cells != width_) check_row_shape();
    side_columns_.see(body());
    ++rows_used_;
    is_grid_ = !is_matrix_ && spot().matrix_column > 0;
    if (body().row().is_hidden && hidden_.rows++ == 0) hidden_.first = row_number();
    if (row_is_sound()) return true;
  }
  report_at_end();
  return false;
}

/// People fill the cells of a matrix that have no lane with 0 or with nines, which are prices to Echelon.
void Table::report_markers() const {
  constexpr double kLeastNines = 9999;
  const int column = binding().layout().value_column;
  const Tally& prices = tally(column);
  const double most = prices.most / scales()[column].factor;
  const bool has_nines = most >= kLeastNines && std::log10(most + 1) == std::round(std::log10(most + 1));
  // A site is at no distance from itself.
  const bool is_square = binding().schema().columns[0].kind == binding().schema().columns[1].kind;
  const bool has_zeros = prices.least == 0 && prices.most > 0 && !is_square;
  if (!has_nines && !has_zeros) return;
  const std::string marker = has_zeros ? "0" : fmt::format("{}", most);
  const std::string& name = binding().schema().columns[column].name;
  set().warn(fmt::format("{}: a cell with '{}' is read as that {}. If it means none, {}", binding().naming().place(),
                         marker, name,
                         mapping_advice(mapping_line(binding().naming().table_name(), "skip", name, "", marker))));
}

void Table::report_at_end() {
  const std::string source = binding().naming().place();
  for (const auto& [skip, skipped] : skipped_) {
    // The user has asked for these.
    if (skip == Skip::kUnwanted || (skip == Skip::kComment && binding().schema().is_typed_by_line)) continue;
    set().warn(fmt::format("{}: {} skipped as {}, the first in row {}", source,
                           counted(static_cast<double>(skipped.rows), is_matrix_ ? "cell" : "row"), skip_words(skip),
                           skipped.first));
  }
  if (hidden_.rows > 0 && binding().naming().stated().hidden_rows == HiddenRows::kUnstated)
    set().warn(fmt::format(
        "{}: what the sheet hides or filters out is read too: {}, the first in row {}. To leave that out, {}", source,
        counted(static_cast<double>(hidden_.rows), is_matrix_ ? "cell" : "row"), hidden_.first,
        mapping_advice(line("hidden_rows", "", "skip"))));
  if (const std::int64_t row = body().first_hashed_name(); row > 0)
    set().warn(binding().place(row) + ": begins with #, and is read as a name; to leave out such a row, delete it");
  if (shifted_row_ > 0 && has_regular_row_)
    set().faults().add(
        binding().place(shifted_row_) +
        ": has more cells than the other rows, so a comma in a number may have shifted it; such a number needs quotes");
  if (rows_used_ == 0 && !binding().wanted().empty())
    throw InputError(fmt::format("{}: no row has {} under {} (see {})", source,
                                 quote(binding().wanted()[0].first->value), quote(binding().wanted()[0].first->header),
                                 binding().wanted()[0].first->place));
  if (is_matrix_ && binding().schema().lists_offers) report_markers();
  if (set().options().on_table) set().options().on_table(binding().schema().name, account());
}

std::string Table::account() const {
  const std::vector<Column>& columns = binding().schema().columns;
  const Layout& layout = binding().layout();
  const char* piece = is_matrix_ || is_grid_ ? "cell" : "row";
  std::string text = binding().naming().place() + (is_grid_ ? ": a grid" : ": a list");
  if (is_matrix_)
    text = fmt::format("{}: a matrix with a row for each {}", binding().naming().place(),
                       columns[layout.side_column].name);
  text += fmt::format(", with its header in row {}\n{} used", layout.header_row,
                      counted(static_cast<double>(rows_used_), piece));
  for (const auto& [skip, skipped] : skipped_)
    text += fmt::format(", {} skipped as {}", readable(static_cast<double>(skipped.rows)), skip_words(skip));
  for (int at = 0; at < count(columns); ++at) {
    const Tally& numbers = tally(at);
    std::vector<std::string> facts;
    if (const std::string header = binding().header(at);
        !is_matrix_ && !header.empty() && keyword(header) != columns[at].name)
      facts.push_back("from " + quote(header));
    if (!binding().constant(at).text.empty()) facts.push_back("filled in as " + quote(binding().constant(at).text));
    if (scales()[at].factor != 1) facts.push_back("times " + readable(scales()[at].factor));
    const char* unit = columns[at].dimension.kind == Dimension::Kind::kLength ? " km" : "";
    if (numbers.least <= numbers.most)
      facts.push_back(fmt::format("{} to {}{}", readable(numbers.least), readable(numbers.most), unit));
    if (numbers.least <= numbers.most && columns[at].dimension.per == Dimension::Per::kPeriod)
      facts.push_back(readable(numbers.sum) + " in all");
    if (!facts.empty()) text += fmt::format("\n{}: {}", columns[at].name, fmt::join(facts, ", "));
  }
  const std::vector<std::string>& ignored = side_columns_.ignored_headers();
  return ignored.empty() ? text : text + "\nignored: " + listed(ignored, count(ignored));
}

}  // namespace echelon
