#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "files/table/sheet.hpp"

namespace echelon {

struct GridCell {
  std::string text{};
  Cell::Kind kind = Cell::Kind::kText;
  std::optional<NumberFormat> format{};

  [[nodiscard]] Cell view() const { return {.text = text, .kind = kind, .format = format ? &*format : nullptr}; }
};

struct GridRow {
  std::int64_t number;
  bool is_hidden;
  std::vector<GridCell> cells;
};

/// Some columns of a list, and then one for each zone, distance, weight or place.
struct GridTable {
  std::string place;
  char delimiter = 0;
  std::vector<GridRow> rows{};  ///< From the header on, all are as wide as that.
  int header = 0;
  std::vector<int> kept{};  ///< The positions of the list's columns, and of the others.
  std::vector<int> across{};
  std::vector<std::string> list_header{};
};

/// It has a row for each filled cell of the columns across: the list's columns, the label at the top, and the cell.
std::shared_ptr<Sheet> as_list(GridTable grid);

}  // namespace echelon
