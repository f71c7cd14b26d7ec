#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "model/basics.hpp"

namespace echelon {

/// The rows of a long table, by a key from 0. Sorting them once is far quicker than a list for each key.
class RowGroups {
 public:
  RowGroups(const std::vector<int>& key_of_row, int keys) : starts_(keys + 2), rows_(key_of_row.size()) {
    for (const int key : key_of_row) ++starts_[key + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (int row = 0; row < count(rows_); ++row) rows_[starts_[key_of_row[row] + 1]++] = row;
  }

  /// In their order.
  [[nodiscard]] std::span<const int> rows(int key) const {
    return std::span(rows_).subspan(starts_[key], starts_[key + 1] - starts_[key]);
  }
  /// What a list by row has for them.
  template <class List>
  [[nodiscard]] auto gather(int key, const List& by_row) const {
    std::vector<typename List::value_type> items;
    items.reserve(rows(key).size());
    for (const int row : rows(key)) items.push_back(by_row[row]);
    return items;
  }

 private:
  std::vector<int> starts_;
  std::vector<int> rows_;
};

}  // namespace echelon
