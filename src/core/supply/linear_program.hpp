#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "model/deadline.hpp"

class ClpSimplex;

namespace echelon {

/// A minimising LP that can grow between warm-started solves. Each object may live on its own thread.
class LinearProgram {
 public:
  struct Entry {
    int index;
    double coefficient;
  };
  enum class Result : std::uint8_t { kOptimal, kInfeasible, kStopped };

  explicit LinearProgram(const Deadline& deadline);
  ~LinearProgram();
  LinearProgram(const LinearProgram&) = delete;
  LinearProgram& operator=(const LinearProgram&) = delete;

  /// The terms may name only columns that were there at the last solve, or at the last `commit`.
  int add_row(double low, double high, const std::vector<Entry>& terms = {});
  int add_column(double cost, const std::vector<Entry>& terms, double high = kInfinity, double low = 0);
  void commit();
  void set_cost(int column, double cost);
  void set_range(int column, double low, double high);

  Result solve();
  [[nodiscard]] double value(int column) const;
  [[nodiscard]] double dual(int row) const;
  [[nodiscard]] double objective() const;
  /// No solution whose columns are all at most `largest` costs less. It is summed from the duals of the last solve, and
  /// holds whether or not they are optimal.
  [[nodiscard]] double checked_bound(double largest) const;
  /// Pivots weighted by size, over all solves.
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  struct Batch {
    std::vector<double> low, high, cost, coefficients;
    std::vector<int> starts{0}, indices;
    void add(double least, double most, const std::vector<Entry>& terms);
  };

  std::unique_ptr<ClpSimplex> simplex_;
  Batch rows_;
  Batch columns_;
  std::int64_t work_ = 0;
};

}  // namespace echelon
