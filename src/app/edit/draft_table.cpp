#include "app/edit/draft_table.hpp"

#include <cmath>

#include "files/table/text.hpp"
#include "model/assertion.hpp"
#include "model/basics.hpp"

namespace echelon {

DraftTable::DraftTable(const Schema& schema, const OutputTable& given) : DraftTable(schema) {
  std::vector<std::vector<Value>*> filled;
  filled.reserve(given.columns.size());
  for (const std::string& column : given.columns) filled.push_back(&columns_.at(schema.column(column)));
  given.rows([&](const std::vector<Value>& row) {
    for (int at = 0; at < count(row); ++at) filled[at]->push_back(row[at] == Value(kInfinity) ? kEmptyCell : row[at]);
    ++rows_;
  });
}

bool DraftTable::has_column(std::string_view column) const {
  return schema_.has(column) && !columns_[schema_.column(column)].empty();
}

Value DraftTable::at(int row, std::string_view column) const {
  const int position = schema_.column(column);
  return position < count(columns_) && !columns_[position].empty() ? columns_[position][row] : kEmptyCell;
}

std::string_view DraftTable::text(int row, std::string_view column) const {
  const Value cell = at(row, column);
  return std::holds_alternative<double>(cell) ? std::string_view() : std::get<std::string_view>(cell);
}

std::unordered_map<std::string_view, int> DraftTable::rows_by_name() const {
  std::unordered_map<std::string_view, int> rows;
  for (int row = 0; row < rows_; ++row) rows.emplace(text(row, schema_.columns[0].name), row);
  return rows;
}

OutputTable DraftTable::output() const {
  std::vector<int> filled = indices(count(columns_));
  std::erase_if(filled, [&](int column) { return columns_[column].empty(); });
  OutputTable table{name(), {}, [this, filled](const RowSink& sink) {
                      std::vector<Value> cells(filled.size());
                      for (int row = 0; row < rows_; ++row) {
                        for (int at = 0; at < count(filled); ++at) cells[at] = columns_[filled[at]][row];
                        sink(cells);
                      }
                    }};
  for (const int column : filled) table.columns.push_back(schema_.columns[column].name);
  return table;
}

void DraftTable::set(int row, std::string_view column, Value value) {
  ECHELON_ASSERT(schema_.has(column) && row < rows_);
  if (value == Value(kInfinity)) value = "inf";
  if (value == at(row, column)) return;
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    if (texts_.empty() || texts_.back() != *text) texts_.emplace_back(*text);
    value = texts_.back();
  }
  std::vector<Value>& cells = columns_[schema_.column(column)];
  cells.resize(rows_, kEmptyCell);
  cells[row] = value;
  ++changes_;
}

int DraftTable::add_row() {
  for (std::vector<Value>& cells : columns_) {
    if (!cells.empty()) cells.push_back(kEmptyCell);
  }
  ++changes_;
  return rows_++;
}

int DraftTable::add_copy(const DraftTable& from, int row) {
  const int added = add_row();
  for (const Column& column : schema_.columns) set(added, column.name, from.at(row, column.name));
  return added;
}

void DraftTable::remove(const std::vector<int>& rows) {
  std::vector<bool> goes(rows_);
  for (const int row : rows) goes[row] = true;
  for (std::vector<Value>& cells : columns_) {
    int kept = 0;
    for (int row = 0; row < count(cells); ++row) {
      if (!goes[row]) cells[kept++] = cells[row];
    }
    cells.resize(kept);
  }
  rows_ -= count(rows);
  changes_ += count(rows);
}

bool holds_words(const Column& column) {
  return column.type == Column::Type::kText || is_one_of(column.name, "existing serves_customers");
}

}  // namespace echelon
