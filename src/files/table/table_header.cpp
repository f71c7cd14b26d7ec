// How a table finds its header, and what each of its columns is.
#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "files/table/matrix_rows.hpp"
#include "files/table/number.hpp"
#include "files/table/table.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr int kMatrixValue = 2;

bool is_number(const Cell& cell) {
  const Readings readings = read_number(cell.text);
  return readings.with_point || readings.with_comma;
}

int filled_cells(const Row& row, int from) {
  return static_cast<int>(
      std::count_if(row.cells.begin() + from, row.cells.end(), [](const Cell& one) { return !one.text.empty(); }));
}

}  // namespace

const MappedColumn* Table::mapped(int column) const {
  const std::vector<MappedColumn>& all = set_.source(schema_.name).columns;
  const auto found = std::ranges::find(all, schema_.columns[column].name, &MappedColumn::column);
  return found == all.end() ? nullptr : &*found;
}

bool Table::is_available(int column) const {
  const std::string& table = schema_.columns[column].needs_table;
  return table.empty() || set_.has(table);
}

int Table::fit(int column, std::string_view header) const {
  const auto is_source = [&](const MappedColumn& one) {
    return !one.header.empty() && keyword(one.header) == keyword(header);
  };
  if (const MappedColumn* own = mapped(column); own != nullptr && !own->header.empty()) return is_source(*own) ? 2 : 0;
  if (!is_available(column)) return 0;
  const auto [name, unit] = split_unit(header);
  if (name != schema_.columns[column].name || std::ranges::any_of(set_.source(schema_.name).columns, is_source))
    return 0;
  return unit.empty() ? 2 : 1;
}

int Table::column_named(std::string_view header) const {
  constexpr std::size_t kLongestHeader = 200;
  if (header.empty() || header.size() > kLongestHeader || read_plain_number(header)) return kNone;
  for (int column = 0; column < count(position_); ++column) {
    if (fit(column, header) > 0) return column;
  }
  return kNone;
}

void Table::find_header() {
  const HeaderScore score = [&](const Row& row) {
    constexpr int kMostCellsScored = 300;
    return static_cast<int>(std::count_if(row.cells.begin(),
                                          row.cells.begin() + std::min(count(row.cells), kMostCellsScored),
                                          [&](const Cell& one) { return column_named(one.text) != kNone; }));
  };
  std::pair best{kNone, 0};
  rows_ = sheet_.open(score);
  for (int seen = 0; seen <= kRowsAboveHeader && rows_->next(row_); ++seen) {
    const int known = score(row_);
    const std::pair found{known, known == 0 ? filled_cells(row_, 1) : 0};
    if (found <= best) continue;
    best = found;
    header_row_ = row_.number;
  }
  if (best.first == kNone) throw InputError(sheet_.place() + ": is empty; it needs at least a header row");
  take_header(score);
  const bool is_matrix = schema_.may_be_matrix && best.first <= 1 && rows_->next(row_) && looks_like_matrix(row_);
  take_header(score);
  if (is_matrix) become_matrix();
  last_data_row_ = header_row_;
}

void Table::take_header(const HeaderScore& score) {
  rows_ = sheet_.open(score);
  while (rows_->next(row_) && row_.number != header_row_) {
  }
  headers_.clear();
  for (const Cell& header : row_.cells) headers_.emplace_back(header.text);
  header_cells_ = count(headers_);
  while (!headers_.empty() && headers_.back().empty()) headers_.pop_back();
  for (int column = 0; column < count(position_); ++column) {
    int best = 0;
    for (int at = 0; at < count(headers_) && best < 2; ++at) {
      if (const int found = fit(column, headers_[at]); found > best)
        std::tie(best, position_[column]) = std::pair(found, at);
    }
    if (const MappedColumn* own = mapped(column)) {
      scale_[column] = own->scale;
      if (position_[column] == kNone) constants_[column] = {own->value};
    }
  }
}

/// Its header has names, of which none is a column or near one, over a row of numbers.
bool Table::looks_like_matrix(const Row& first) {
  std::vector<std::string> columns;
  columns.reserve(schema_.columns.size());
  for (const Column& column : schema_.columns) {
    if (column.rule.empty()) columns.push_back(column.name);
  }
  const bool is_narrow = count(headers_) < 3 && !headers_.empty() && !headers_[0].empty();
  for (int at = 1; at < count(headers_); ++at) {
    if (column_named(headers_[at]) != kNone ||
        (is_narrow && (schema_.distance_table.empty() || probable_meaning(headers_[at], columns))))
      return false;
    if (at < count(first.cells) && !first.cells[at].text.empty() && first.cells[at].kind == Cell::Kind::kText &&
        !is_number(first.cells[at]))
      return false;
  }
  side_names_.emplace_back(first.cells[0].text);
  for (Row row; count(side_names_) < limits::kNames / 100 && rows_->next(row);)
    side_names_.emplace_back(row.cells[0].text);
  return count(headers_) > 1;
}

void Table::become_matrix() {
  is_matrix_ = true;
  oriented_ = position_[0] == 0 || position_[1] == 0;
  const bool turned = position_[1] == 0;
  std::ranges::fill(position_, kNone);
  position_[0] = turned ? 1 : 0;
  position_[1] = turned ? 0 : 1;
  const bool holds_distances = keyword(set_.source(schema_.name).name) == schema_.distance_table;
  position_[holds_distances ? schema_.column("distance") : kMatrixValue] = kMatrixValue;
  is_doubtful_name_ = {false};
  for (const std::string& name : headers_) is_doubtful_name_.push_back(sounds_like_total(name));
  rows_ = std::make_unique<MatrixRows>(std::move(rows_), headers_, sheet_.place());
}

void Table::orient(const std::function<bool(int, std::string_view)>& is_known) {
  const auto known = [&](const std::vector<std::string>& names, int from, int column) {
    return std::count_if(names.begin() + from, names.end(),
                         [&](const std::string& name) { return is_known(column, name); });
  };
  const auto upright = known(side_names_, 0, 0) + known(headers_, 1, 1);
  const auto turned = known(side_names_, 0, 1) + known(headers_, 1, 0);
  if (upright == turned)
    throw InputError(
        fmt::format("{}, row {}, column 1: the names do not show which way round this matrix is; write '{}' or '{}' "
                    "here, for what runs down the side",
                    sheet_.place(), header_row_, schema_.columns[0].name, schema_.columns[1].name));
  if (turned > upright) std::swap(position_[0], position_[1]);
  oriented_ = true;
}

/// Sorting a sheet with its header puts rows above it.
void Table::check_above_header(const HeaderScore& score) {
  const std::unique_ptr<RowSource> above = sheet_.open(score);
  std::int64_t doubted = 0;
  std::int64_t last = 0;
  for (Row row; above->next(row) && row.number < header_row_;) {
    if (std::exchange(last, row.number) + 1 < row.number) doubted = 0;
    bool fits = filled_cells(row, 0) > 1 && !row.cells[0].text.starts_with('#') && !row.cells[0].text.ends_with(':');
    bool has_number = false;
    for (int column = 0; column < count(position_) && fits; ++column) {
      const int at = position_[column];
      if (at == kNone) continue;
      const bool empty = at >= count(row.cells) || row.cells[at].text.empty();
      const bool numeric = schema_.columns[column].type != Column::Type::kText;
      fits = empty ? !schema_.columns[column].required : !numeric || is_number(row.cells[at]);
      has_number = has_number || (!empty && is_number(row.cells[at]));
    }
    if (fits && has_number) doubted = row.number;
  }
  // An empty row sets a title apart.
  if (doubted > 0 && last + 1 == header_row_)
    throw InputError(
        fmt::format("{}, row {}: this looks like data, but stands above the header in row {}. Move it below; or if it "
                    "is a title, start it with #",
                    sheet_.place(), doubted, header_row_));
}

bool Table::is_priced_by_distance() const {
  return !schema_.distance_table.empty() && !has_column(kMatrixValue) && has_column(schema_.column("distance"));
}

void Table::check_column(int at, const std::vector<std::string>& absent) {
  const std::string& header = headers_[at];
  const std::string where = fmt::format("{}, row {}, column {}: ", sheet_.place(), header_row_, at + 1);
  const int column = column_named(header);
  if (column != kNone && position_[column] == at) {
    if (mapped(column) == nullptr && needs_conversion(schema_.columns[column].name, split_unit(header).second))
      set_.add_fault(schema_.columns[column].rule,
                     where + "the unit of " + quote(header) +
                         " is not converted; convert the numbers, or give the column a scale in a mapping");
  } else if (column != kNone && fit(column, header) == fit(column, headers_[position_[column]])) {
    set_.add_fault(schema_.columns[column].rule, where + quote(header) + " is there twice");
  } else if (header.starts_with('#') || set_.source(schema_.name).is_mapped) {
    return;
  } else if (const std::string request = schema_.open_ended ? "" : unmodelled_request(schema_, header);
             !request.empty()) {
    set_.faults().add(fmt::format("{}{} {}. To have it ignored, start its name with #", where, quote(header), request));
  } else if (const auto meant = header.empty() ? std::nullopt : probable_column(header, absent)) {
    set_.add_fault(schema_.columns[schema_.column(*meant)].rule,
                   fmt::format("{}unknown column {}; did you mean '{}'? To have it ignored, start its name with #",
                               where, quote(header), *meant));
    if (!schema_.columns[schema_.column(*meant)].rule.empty()) suspect(at);
  } else if (!schema_.open_ended) {
    set_.warn(where + (header.empty() ? "a column without a name" : "unknown column " + quote(header)) + " is ignored");
    if (!header.empty()) suspect(at);
  }
}

void Table::suspect(int at) {
  for (int wanted = 0; wanted < count(position_); ++wanted) {
    const bool may_be_cost = wanted == kMatrixValue && is_priced_by_distance();
    if (!(schema_.columns[wanted].never_guessed || may_be_cost) || has_column(wanted)) continue;
    suspected_ = wanted;
    suspects_.push_back(at);
  }
}

/// The columns of no particular rule come first.
std::optional<std::string> Table::probable_column(const std::string& header,
                                                  const std::vector<std::string>& absent) const {
  std::vector<std::string> basic = absent;
  std::erase_if(basic, [&](const std::string& name) { return !schema_.columns[schema_.column(name)].rule.empty(); });
  const std::optional<std::string> meant = probable_meaning(header, basic);
  return meant ? meant : probable_meaning(header, absent);
}

void Table::check_header() {
  if (is_matrix_) {
    set_.warn(fmt::format("{}: is read as a matrix with {}", sheet_.place(), counted(count(headers_) - 1, "column")));
    return;
  }
  std::vector<std::string> absent;
  std::vector<std::string> missing;
  for (int column = 0; column < count(position_); ++column) {
    const MappedColumn* own = mapped(column);
    if (own != nullptr && !own->value.empty() && position_[column] == kNone)
      set_.warn(fmt::format("{}: {} is filled in as {} for every row", sheet_.place(), own->column, quote(own->value)));
    if (has_column(column) || (own == nullptr && !is_available(column))) continue;
    absent.push_back(schema_.columns[column].name);
    if (own != nullptr) {
      missing.push_back(fmt::format("{} (see {})", quote(own->header.empty() ? own->column : own->header), own->place));
    } else if (schema_.columns[column].required && !(column == kMatrixValue && is_priced_by_distance())) {
      missing.push_back(quote(absent.back()));
    }
  }
  for (int at = 0; at < count(headers_); ++at) check_column(at, absent);
  if (!missing.empty())
    throw InputError(fmt::format("{}, row {}: the header lacks {}", sheet_.place(), header_row_, listed(missing)));
  check_above_header([](const Row&) { return 0; });
}

}  // namespace echelon
