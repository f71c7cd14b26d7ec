#pragma once

#include <span>
#include <vector>

namespace echelon {

/// One number of a line of a table. Its facet is the column of a row, or the customer under a product.
struct Figure {
  int facet;
  double value;
};

/// How far a line is the sum of others.
struct Agreement {
  int equal = 0;            ///< Facets in which it is, be it of one term only.
  int unequal = 0;          ///< Those in which it is not, or has nothing to be the sum of.
  int sums = 0;             ///< Equal ones with several terms.
  int distinct = 0;         ///< Of those, the ones whose terms are not in the proportions of an earlier one.
  int strength = 0;         ///< Their terms beyond the first. 10 + 20 = 30 has 1, and often holds by chance.
  bool covers = false;      ///< It has a figure nearly wherever several terms are.
  bool covers_all = false;  ///< It is equal wherever any term is.
  bool is_of_several_lines = false;

  [[nodiscard]] bool is_whole() const { return equal > 0 && unequal == 0; }
};

/// The sum of some lines, facet by facet.
class RunningSum {
 public:
  explicit RunningSum(int facets) : sums_(facets) {}

  void add(std::span<const Figure> line) { change(line, 1); }
  /// Of a line that was added.
  void remove(std::span<const Figure> line) { change(line, -1); }
  void clear();
  [[nodiscard]] bool is_empty() const { return used_.empty(); }

  /// With `of_means`, against the mean of the terms. It gives up on a line that mostly disagrees.
  [[nodiscard]] Agreement compare(std::span<const Figure> line, bool of_means = false) const;

 private:
  struct Sum {
    double value = 0;
    double squares = 0;
    int terms = 0;
  };
  void change(std::span<const Figure> line, int sign);

  std::vector<Sum> sums_;
  std::vector<int> used_;
  int lines_ = 0;
  int with_terms_ = 0;  ///< Of the facets, like the next.
  int with_several_terms_ = 0;
};

}  // namespace echelon
