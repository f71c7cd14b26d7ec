#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "files/table/naming.hpp"
#include "model/basics.hpp"

namespace echelon {

class Witnesses;

/// A row that outlives its source.
struct KeptRow {
  std::int64_t number = 0;
  std::vector<std::string> cells;

  /// Of the cells from this one on.
  [[nodiscard]] int filled(int from = 0) const;
};

/// Where a table's header is, and whether a list or a matrix stands below it.
struct Layout {
  std::vector<KeptRow> above;  ///< Titles and notes.
  std::int64_t header_row = 0;
  std::vector<std::string> headers;  ///< Without empty ones at the end.
  int header_cells = 0;              ///< With them.
  char delimiter = 0;

  bool is_matrix = false;
  int side_column = kNone;  ///< Of the schema: 0 or 1. Unknown only in a layout that had no witnesses.
  int value_column = Schema::kValue;
  std::vector<int> left_out;  ///< The positions of the sheet's columns that are no part of the matrix, rising.
  std::string doubt;          ///< Why a table that has the shape of a matrix is not taken for one.

  /// In the sheet, of the header at this position.
  [[nodiscard]] int own_position(int at) const {
    for (const int gap : left_out) at += gap <= at ? 1 : 0;
    return at;
  }
};

/// At least one cell stays.
template <class Item>
void leave_out(const std::vector<int>& positions, std::vector<Item>& cells) {
  for (int at = count(positions) - 1; at >= 0; --at) {
    if (positions[at] < count(cells)) cells.erase(cells.begin() + positions[at]);
  }
  if (cells.empty()) cells.emplace_back();
}

/// Without witnesses, the shape alone decides. Throws InputError.
Layout find_layout(const Naming& naming, Witnesses* witnesses);

}  // namespace echelon
