#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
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
  [[nodiscard]] std::int64_t most_rows() const;
  /// Whether it is a matrix whose corner does not say which kind runs down its side.
  [[nodiscard]] bool needs_orientation() const { return is_matrix_ && !oriented_; }
  /// Settles that by which names are known, for the schema's first and second column. Throws InputError.
  void orient(const std::function<bool(int column, std::string_view name)>& is_known);
  /// The cells of the columns that the schema lacks, which may tell two rows apart. Empty if there are no such columns.
  [[nodiscard]] std::string other_cells() const;
  [[nodiscard]] bool has_column(int column) const { return position_[column] >= 0 || !constants_[column].text.empty(); }
  [[nodiscard]] bool is_empty(int column) const { return cell(column).text.empty(); }

  /// Without the apostrophe that guards it from a spreadsheet.
  std::string_view text(int column);
  /// A number that is not negative.
  double amount(int column, double fallback = 0);
  /// A number that may also be written in percent: 0.8 or 80%.
  double fraction(int column);
  /// Degrees from `-most` to `most`.
  std::optional<double> degrees(int column, double most);
  /// Yes or no, true or false, or a number of which only 0 means no.
  bool flag(int column, bool fallback = false);
  /// The position of the cell's word among `words`.
  int choice(int column, const std::vector<std::string>& words, int fallback = 0);

  [[nodiscard]] std::string place(int column) const;
  void fault(int column, const std::string& cause);

 private:
  struct Survey {};
  Table(TableSet& set, const std::string& name, Survey survey);

  [[nodiscard]] const Cell& cell(int column) const;
  // In table_header.cpp.
  [[nodiscard]] const MappedColumn* mapped(int column) const;
  [[nodiscard]] bool is_available(int column) const;
  /// 0 if the header is not that column's, 1 if it is with a unit, 2 if it is exactly.
  [[nodiscard]] int fit(int column, std::string_view header) const;
  [[nodiscard]] int column_named(std::string_view header) const;
  void find_header();
  void take_header(const HeaderScore& score);
  void check_above_header(const HeaderScore& score);
  [[nodiscard]] bool looks_like_matrix(const Row& first);
  void become_matrix();
  [[nodiscard]] bool is_priced_by_distance() const;
  void check_column(int at, const std::vector<std::string>& absent);
  /// Watches an unknown column, which could be an absent one that is never guessed.
  void suspect(int at);
  [[nodiscard]] std::optional<std::string> probable_column(const std::string& header,
                                                           const std::vector<std::string>& absent) const;
  void check_header();

  // In table_rows.cpp.
  [[nodiscard]] bool is_doubtful(int column) const;
  void note_mentions(TableSet::Mentions& mentions);
  bool is_mentioned_elsewhere(int column);
  bool is_note();
  bool is_commented_out();
  bool is_total();
  bool is_repeated();
  bool skips_row();
  void report_at_end();
  void check_for_shift();
  void check_row_shape();
  void check_ignored_numbers();
  bool is_usable(int column);
  std::optional<double> number(int column, std::size_t unit_length = 0);
  std::optional<double> unscaled_number(int column, std::string_view text);
  void check_currency(int column, std::string_view currency);
  DecimalMark first_evidence();
  DecimalMark decimal_mark();

  TableSet& set_;
  const Schema& schema_;
  Sheet& sheet_;
  std::unique_ptr<RowSource> rows_;
  Row row_;
  std::vector<std::string> headers_;
  std::vector<int> position_;
  std::vector<Cell> constants_;  ///< By column, as are the next two.
  std::vector<double> scale_;
  std::vector<std::string_view> currency_;
  int header_cells_ = 0;
  bool is_matrix_ = false;
  bool oriented_ = false;
  std::vector<std::string> side_names_;  ///< The first few of a matrix.

  std::vector<bool> is_doubtful_name_;  ///< Of a matrix: the present row's, and then each column's.
  std::int64_t side_row_ = 0;
  std::int64_t rows_read_ = 0;

  struct Skipped {
    std::int64_t rows = 0;
    std::int64_t first = 0;
  };
  std::map<std::string, Skipped> skipped_;  ///< By reason; the empty one counts doubtful rows that were kept.
  std::int64_t last_data_row_ = 0;
  std::optional<bool> all_names_hashed_;
  double block_sum_ = 0;  ///< Of the quantities since the last total, or the last customer.
  double whole_sum_ = 0;
  std::string block_name_;
  std::set<std::string> seen_rows_;
  bool has_regular_row_ = false;
  std::int64_t shifted_row_ = 0;

  std::vector<int> suspects_;  ///< Unknown columns that could be an absent one that is never guessed.
  int suspected_ = 0;
  std::int64_t header_row_ = 0;
  bool sound_ = true;
  bool warned_of_short_rows_ = false;
  std::optional<DecimalMark> mark_;  ///< Looked for only when a value needs it.
  std::string assumed_at_;           ///< The first such value.
};

}  // namespace echelon
