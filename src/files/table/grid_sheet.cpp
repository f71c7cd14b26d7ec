#include "files/table/grid_sheet.hpp"

#include <algorithm>
#include <utility>

#include "files/table/number.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

class UnfoldedRows : public RowSource {
 public:
  explicit UnfoldedRows(const GridTable& grid) : grid_(grid) {}

  [[nodiscard]] char delimiter() const override { return grid_.delimiter; }

  bool next(Row& row) override {
    for (; row_ < count(grid_.rows); ++row_, column_ = 0) {
      const GridRow& wide = grid_.rows[row_];
      row = {.number = wide.number, .cells = {}, .is_hidden = wide.is_hidden};
      const bool is_remark =
          std::all_of(wide.cells.begin() + 1, wide.cells.end(), [](const GridCell& cell) { return cell.text.empty(); });
      if (row_ > grid_.header && !is_remark ? next_cell(wide, row) : whole_row(wide, row)) return true;
    }
    return false;
  }

 private:
  /// Titles and notes pass as they are, since they may state a unit.
  bool whole_row(const GridRow& wide, Row& row) {
    if (std::exchange(column_, 1) == 1) return false;
    if (row_ == grid_.header) {
      for (const std::string& name : grid_.list_header) row.cells.push_back({name});
    } else if (row_ < grid_.header) {
      for (const GridCell& cell : wide.cells) row.cells.push_back(cell.view());
    } else if (!wide.cells[0].text.empty() && !read_number(wide.cells[0].text).is_number()) {
      row.cells.resize(grid_.list_header.size());
      row.cells[0] = wide.cells[0].view();
    }
    return !row.cells.empty();
  }

  bool next_cell(const GridRow& wide, Row& row) {
    while (column_ < count(grid_.across)) {
      const int at = grid_.across[column_++];
      if (wide.cells[at].text.empty() || means_no_offer(wide.cells[at].text)) continue;
      for (const int own : grid_.kept) row.cells.push_back(wide.cells[own].view());
      row.cells.insert(row.cells.end(), {grid_.rows[grid_.header].cells[at].view(), wide.cells[at].view()});
      row.matrix_column = at + 1;
      return true;
    }
    return false;
  }

  const GridTable& grid_;
  int row_ = 0;
  int column_ = 0;
};

class UnfoldedSheet : public Sheet {
 public:
  explicit UnfoldedSheet(GridTable grid) : grid_(std::move(grid)) {}

  [[nodiscard]] std::string place() const override { return grid_.place; }
  std::unique_ptr<RowSource> open(const HeaderScore& /*score*/) override {
    return std::make_unique<UnfoldedRows>(grid_);
  }
  [[nodiscard]] std::int64_t most_rows() const override {
    return std::int64_t{count(grid_.rows)} * count(grid_.across);
  }

 private:
  GridTable grid_;
};

}  // namespace

std::shared_ptr<Sheet> as_list(GridTable grid) { return std::make_shared<UnfoldedSheet>(std::move(grid)); }

}  // namespace echelon
