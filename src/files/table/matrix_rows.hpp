#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "files/table/layout.hpp"

namespace echelon {

/// Gives each filled cell of a matrix as a row: its row's name, its column's name, and itself.
class MatrixRows : public RowSource {
 public:
  static constexpr int kSide = 0;
  static constexpr int kTop = 1;
  static constexpr int kCell = 2;

  /// `rows` stands just below the header. The layout must outlive this object.
  MatrixRows(std::unique_ptr<RowSource> rows, const Layout& layout, std::string place)
      : rows_(std::move(rows)), layout_(layout), header_(layout.headers), place_(std::move(place)) {}

  [[nodiscard]] char delimiter() const override { return rows_->delimiter(); }
  bool next(Row& row) override;

 private:
  bool next_wide_row();

  std::unique_ptr<RowSource> rows_;
  const Layout& layout_;
  const std::vector<std::string>& header_;
  std::string place_;
  Row wide_;
  int at_ = 0;
  std::int64_t given_ = 0;
};

}  // namespace echelon
