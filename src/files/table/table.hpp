#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "files/table/cell_parser.hpp"
#include "files/table/side_columns.hpp"

namespace echelon {

/// Goes through those rows of one table of a set that are data. At the end it says what it has skipped and understood.
class Table : public CellParser {
 public:
  /// Throws InputError if there is no header to go by.
  Table(TableSet& set, const std::string& name);

  bool next();
  [[nodiscard]] std::int64_t most_rows() const;
  /// The cells of the columns that the schema lacks, which may tell two rows apart. Empty if there are no such columns.
  [[nodiscard]] std::string other_cells() const;
  /// Whether the user has said that rows which repeat are to be added up.
  [[nodiscard]] bool is_of_lines() const;
  /// Tells it that the present row is added to an earlier one.
  void note_sum() { sums_rows_ = true; }

 private:
  struct Skipped {
    std::int64_t rows = 0;
    std::int64_t first = 0;
  };

  void find_totals();
  Skip find_skip();
  [[nodiscard]] bool is_nameless_total() const;
  bool is_repeated();
  void check_for_shift();
  void check_row_shape();
  void report_at_end();
  void report_markers() const;
  [[nodiscard]] std::string account() const;

  SideColumns side_columns_;
  int width_;
  bool is_matrix_;
  bool is_list_of_lanes_;
  bool drops_repeats_;
  std::vector<bool> is_total_;  ///< By `Body::ordinal`; empty if there is none.
  std::set<std::string> seen_rows_;
  std::int64_t rows_read_ = 0;
  std::int64_t rows_used_ = 0;
  std::map<Skip, Skipped> skipped_;
  Skipped hidden_;
  bool sums_rows_ = false;
  bool has_regular_row_ = false;
  std::int64_t shifted_row_ = 0;
  bool has_told_of_short_rows_ = false;
};

}  // namespace echelon
