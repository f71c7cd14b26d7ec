#pragma once

#include <cstdint>
#include <map>
#include <optional>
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

  /// `next` does so if need be. Done first for order lines, it spares the other tables of their source the search.
  void find_totals();
  bool next();
  [[nodiscard]] std::int64_t most_rows() const;
  /// A hash of the cells of the columns that the schema lacks, which may tell two rows apart.
  [[nodiscard]] std::uint64_t mark() const;
  /// Whether the user has said that rows which repeat are to be added up.
  [[nodiscard]] bool is_of_lines() const;
  /// Of the dates beside order lines, once all are read.
  void check_span(bool sums_rows) const { side_columns_.check_span(sums_rows); }

 private:
  struct Skipped {
    std::int64_t rows = 0;
    std::int64_t first = 0;
  };

  [[nodiscard]] Skip find_skip() const;
  [[nodiscard]] bool is_nameless_total() const;
  void check_for_shift();
  void check_row_shape();
  void report_at_end();
  void report_markers() const;
  [[nodiscard]] std::string account() const;

  SideColumns side_columns_;
  int width_;
  bool is_matrix_;
  bool is_grid_ = false;  ///< Its sheet has turned one into a list.
  bool is_list_of_lanes_;
  std::vector<bool> is_total_;  ///< By `Body::ordinal`; empty if there is none.
  bool has_looked_for_totals_ = false;
  std::int64_t rows_used_ = 0;
  std::map<Skip, Skipped> skipped_;
  Skipped hidden_;
  bool has_regular_row_ = false;
  std::int64_t shifted_row_ = 0;
  bool has_told_of_short_rows_ = false;
};

}  // namespace echelon
