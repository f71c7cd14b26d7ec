#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

namespace echelon {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// Above zero, so that it can be divided by, and below every real quantity.
inline constexpr double kTiny = 1e-300;
inline constexpr int kNone = -1;

/// The rows that have this key, of rows that are sorted by it. Clang 14 cannot compile std::ranges::equal_range.
template <class Rows, class Key, class Value>
std::span<const std::ranges::range_value_t<Rows>> rows_with(const Rows& rows, Key key, const Value& value) {
  return {std::ranges::lower_bound(rows, value, {}, key), std::ranges::upper_bound(rows, value, {}, key)};
}

template <class Range>
int count(const Range& range) {
  return static_cast<int>(range.size());
}

inline std::vector<int> indices(int size) {
  std::vector<int> all(size);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

template <class Range>
double sum(const Range& range) {
  return std::accumulate(range.begin(), range.end(), 0.0);
}

/// A dense row-major table.
template <class Value>
class Grid {
 public:
  Grid() = default;
  Grid(int rows, int columns, Value fill = {}) { reset(rows, columns, fill); }

  void reset(int rows, int columns, Value fill = {}) {
    rows_ = rows;
    columns_ = columns;
    values_.assign(static_cast<std::size_t>(rows) * columns, fill);
  }
  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] std::span<const Value> values() const { return values_; }
  Value* operator[](int row) { return values_.data() + static_cast<std::size_t>(row) * columns_; }
  const Value* operator[](int row) const { return values_.data() + static_cast<std::size_t>(row) * columns_; }

 private:
  int rows_ = 0;
  int columns_ = 0;
  std::vector<Value> values_;
};

using Matrix = Grid<double>;

}  // namespace echelon
