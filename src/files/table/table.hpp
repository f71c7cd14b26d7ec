#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/table_set.hpp"

namespace echelon {

/// Reads one table of a set, row by row, by the positions of the columns in its schema. A bad cell is reported to
/// the set's faults and read as its default, so that reading can go on.
class Table {
 public:
  /// Throws InputError if there is no header to go by.
  Table(TableSet& set, const std::string& name);

  bool next();
  /// False once a cell of this row has been reported.
  [[nodiscard]] bool row_is_sound() const { return sound_; }
  [[nodiscard]] std::int64_t row_number() const { return row_.number; }
  [[nodiscard]] std::int64_t most_rows() const { return sheet_.most_rows(); }
  [[nodiscard]] bool has_column(int column) const { return position_[column] >= 0; }
  [[nodiscard]] bool is_empty(int column) const { return cell(column).text.empty(); }

  /// Without the apostrophe that guards it from a spreadsheet.
  std::string_view text(int column);
  /// A number that is not negative.
  double amount(int column, double fallback = 0);
  std::optional<double> signed_number(int column) { return has_column(column) ? number(column) : std::nullopt; }
  /// A number that may also be written in percent: 0.8 or 80%.
  double fraction(int column);
  /// Degrees from `-most` to `most`.
  std::optional<double> degrees(int column, double most);
  /// The position of the cell's word among `words`.
  int choice(int column, const std::vector<std::string>& words, int fallback = 0);

  [[nodiscard]] std::string place(int column) const;
  void fault(int column, const std::string& cause);

 private:
  struct Survey {};
  Table(TableSet& set, const std::string& name, Survey survey);

  [[nodiscard]] const Cell& cell(int column) const;
  [[nodiscard]] int column_named(std::string_view header) const;
  void find_header();
  void check_header();
  void check_row_shape();
  void check_ignored_numbers();
  bool is_usable(int column);
  std::optional<double> number(int column, std::size_t unit_length = 0);
  DecimalMark first_evidence();
  DecimalMark decimal_mark();

  TableSet& set_;
  const Schema& schema_;
  Sheet& sheet_;
  std::unique_ptr<RowSource> rows_;
  Row row_;
  std::vector<std::string> headers_;
  std::vector<int> position_;
  std::vector<int> suspects_;  ///< Unknown columns that could be an absent one that is never guessed.
  int suspected_ = 0;
  std::int64_t header_row_ = 0;
  bool sound_ = true;
  bool warned_of_short_rows_ = false;
  std::optional<DecimalMark> mark_;  ///< Looked for only when a value needs it.
  std::string assumed_at_;           ///< The first such value.
};

}  // namespace echelon
