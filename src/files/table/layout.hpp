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
  std::string doubt;  ///< Why a table that has the shape of a matrix is not taken for one.
};

/// Without witnesses, the shape alone decides. Throws InputError.
Layout find_layout(const Naming& naming, Witnesses* witnesses);

}  // namespace echelon
