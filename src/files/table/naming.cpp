#include "files/table/naming.hpp"

#include <algorithm>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/table_set.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"

namespace echelon {

Naming::Naming(const TableSet& set, const Schema& schema)
    : schema_(schema), source_(set.source(schema.name)), options_(set.options()) {
  for (const Column& column : schema.columns) {
    const auto found = std::ranges::find(stated().columns, column.name, &MappedColumn::column);
    mapped_.push_back(found == stated().columns.end() ? nullptr : &*found);
    own_headers_.push_back(mapped_.back() == nullptr ? "" : keyword(found->header));
    is_available_.push_back(column.needs_table.empty() || set.has(column.needs_table));
  }
}

std::string Naming::table_name() const { return keyword(source_.name); }

std::unique_ptr<RowSource> Naming::open() const {
  return source_.sheet->open([this](const Row& row) { return known_cells(row); });
}

std::vector<Naming::Fit> Naming::fits(std::string_view header) const {
  constexpr std::size_t kLongestHeader = 200;
  std::vector<Fit> found(schema_.columns.size(), Fit::kNoFit);
  if (header.empty() || header.size() > kLongestHeader) return found;
  const std::string whole = keyword(header);
  const auto [name, unit] = split_unit(header);
  const bool is_spoken_for = std::ranges::count(own_headers_, whole) > 0;
  const bool is_ignored = std::ranges::count(stated().ignored_headers, whole) > 0;
  for (int at = 0; at < count(found); ++at) {
    const Column& column = schema_.columns[at];
    if (!own_headers_[at].empty()) {
      if (own_headers_[at] == whole) found[at] = Fit::kExact;
    } else if (is_spoken_for || is_ignored || !is_available_[at]) {
      continue;
    } else if (name == column.name) {
      found[at] = unit.empty() ? Fit::kExact : Fit::kWithUnit;
    } else if (!name.empty() && name == column.name_in_miles) {
      found[at] = Fit::kInMiles;
    }
  }
  return found;
}

int Naming::column_named(std::string_view header) const {
  const std::vector<Fit> found = fits(header);
  const auto best = std::ranges::max_element(found);
  return *best == Fit::kNoFit ? kNone : static_cast<int>(best - found.begin());
}

int Naming::known_cells(const Row& row) const {
  constexpr int kMostCellsScored = 300;
  return static_cast<int>(std::count_if(row.cells.begin(),
                                        row.cells.begin() + std::min(count(row.cells), kMostCellsScored),
                                        [&](const Cell& one) { return column_named(one.text) != kNone; }));
}

}  // namespace echelon
