#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "files/table/schema.hpp"
#include "files/table/table_writer.hpp"

namespace echelon {

inline constexpr Value kEmptyCell = std::string_view();

/// One table in its plain form, with cells that can be changed. Columns go by the names of its schema.
class DraftTable {
 public:
  explicit DraftTable(const Schema& schema) : schema_(schema), columns_(schema.columns.size()) {}
  /// It refers to the texts of `given`.
  DraftTable(const Schema& schema, const OutputTable& given);
  DraftTable(const DraftTable&) = delete;
  DraftTable& operator=(const DraftTable&) = delete;
  ~DraftTable() = default;

  [[nodiscard]] const Schema& schema() const { return schema_; }
  [[nodiscard]] const std::string& name() const { return schema_.name; }
  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] bool has_column(std::string_view column) const;
  [[nodiscard]] Value at(int row, std::string_view column) const;
  [[nodiscard]] bool is_empty(int row, std::string_view column) const { return at(row, column) == kEmptyCell; }
  /// Empty for a number.
  [[nodiscard]] std::string_view text(int row, std::string_view column) const;
  /// The rows by their first cells.
  [[nodiscard]] std::unordered_map<std::string_view, int> rows_by_name() const;
  /// Of the columns that it was given, or that a cell was set in. It refers to this table.
  [[nodiscard]] OutputTable output() const;
  /// How often it has changed.
  [[nodiscard]] int changes() const { return changes_; }

  void set(int row, std::string_view column, Value value);
  int add_row();
  /// `from` has the same schema, and may be this table.
  int add_copy(const DraftTable& from, int row);
  /// `rows` are rising.
  void remove(const std::vector<int>& rows);
  void remove_column(std::string_view column) { columns_[schema_.column(column)].clear(); }

 private:
  const Schema& schema_;
  std::vector<std::vector<Value>> columns_;  ///< Those that it lacks are empty.
  std::deque<std::string> texts_;            ///< Of the cells that were set.
  int rows_ = 0;
  int changes_ = 0;
};

/// Whether its cells are words or names, and not figures.
bool holds_words(const Column& column);

}  // namespace echelon
