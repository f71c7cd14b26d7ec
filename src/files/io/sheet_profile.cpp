#include "files/io/sheet_profile.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "files/table/vocabulary.hpp"
#include "model/basics.hpp"
#include "model/words.hpp"

namespace echelon {

double overlap(const NameSet& a, const NameSet& b) {
  if (a.size() > b.size()) return overlap(b, a);
  const auto shared = std::ranges::count_if(a, [&](const std::string& name) { return b.contains(name); });
  return a.empty() ? 0 : static_cast<double>(shared) / static_cast<double>(a.size());
}

SheetProfile::SheetProfile(const NamedSheet& sheet)
    : name(sheet.name), source(sheet.file.empty() ? sheet.name : sheet.file) {
  constexpr int kMostCells = 1'000'000;
  const std::unique_ptr<RowSource> source_rows = sheet.sheet->open([](const Row&) { return 0; });
  int cells = 0;
  int widest = 0;
  for (Row row; cells < kMostCells && source_rows->next(row); cells += widest) {
    widest = std::max(widest, count(row.cells));
    std::vector<std::string>& kept = rows.emplace_back();
    for (const Cell& cell : row.cells) kept.emplace_back(cell.text);
  }
  if (rows.empty()) return;
  // The corner of a matrix may be empty.
  const auto width = [](const std::vector<std::string>& row) {
    return std::count_if(row.begin() + 1, row.end(), [](const std::string& text) { return !text.empty(); });
  };
  const auto header =
      std::ranges::max_element(rows.begin(), rows.begin() + std::min(count(rows), kRowsAboveHeader + 1), {}, width);
  for (const std::string& text : *header) fields.push_back({text});
  for (int at = 1; at < count(fields); ++at) {
    names_across.insert(name_key(fields[at].header));
    has_field_words = has_field_words || (may_be_list() && is_field_word(fields[at].header));
  }
  rows.erase(rows.begin(), header + 1);
  for (std::vector<std::string>& row : rows) {
    row.resize(fields.size());
    for (int at = 0; at < count(row); ++at) {
      if (row[at].empty()) continue;
      Field& field = fields[at];
      const Readings number = read_number(row[at]);
      field.values.insert(name_key(row[at]));
      field.counts_rows = field.counts_rows && number.with_point == field.filled + (rows.front()[at] == "0" ? 0 : 1);
      ++field.filled;
      field.numbers += number.is_number() || means_no_limit(row[at]) || is_dash(row[at]) ? 1 : 0;
      field.largest =
          std::max(field.largest, std::abs(std::min(number.with_point.value_or(kInfinity),
                                                    number.with_comma.value_or(number.with_point.value_or(0)))));
    }
  }
}

bool SheetProfile::may_be_list() const {
  constexpr int kMostFieldsOfList = 300;
  return count(fields) <= kMostFieldsOfList;
}

bool SheetProfile::has_matrix_shape() const {
  return count(fields) > 1 && std::all_of(fields.begin() + 1, fields.end(),
                                          [](const Field& one) { return one.is_numeric() || one.filled == 0; });
}

bool SheetProfile::repeats_apart_from(int field) const {
  std::set<std::vector<std::string>> seen;
  for (std::vector<std::string> row : rows) {
    if (field != kNone) row[field].clear();
    if (!seen.insert(std::move(row)).second) return true;
  }
  return false;
}

std::string SheetProfile::sample(int field) const {
  constexpr int kCellsShown = 3;
  std::vector<std::string> cells;
  for (const std::vector<std::string>& row : rows) {
    if (count(cells) < kCellsShown && !row[field].empty() && std::ranges::count(cells, quote(row[field])) == 0)
      cells.push_back(quote(row[field]));
  }
  return listed(cells);
}

}  // namespace echelon
