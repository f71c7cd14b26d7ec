#pragma once

#include <span>
#include <vector>

#include "files/table/running_sum.hpp"
#include "files/table/survey.hpp"

namespace echelon {

/// A survey seen as lines of figures, of which some may be sums of the others.
class Lines {
 public:
  /// Each row is a line, and its numeric columns are the facets.
  static Lines of_rows(const Survey& survey, const std::vector<bool>& is_gone);
  /// The rows with one label are a line. The facets are what the schema's other names are.
  static Lines of_labels(const Survey& survey, int labels, const std::vector<bool>& is_gone);

  [[nodiscard]] int size() const { return count(first_rows_); }
  [[nodiscard]] int facets() const { return facets_; }
  [[nodiscard]] std::span<const Figure> figures(int line) const {
    return std::span(figures_).subspan(starts_[line], starts_[line + 1] - starts_[line]);
  }
  [[nodiscard]] int first_row(int line) const { return first_rows_[line]; }

 private:
  int facets_ = 0;
  std::vector<Figure> figures_;
  std::vector<std::size_t> starts_{0};
  std::vector<int> first_rows_;
};

}  // namespace echelon
