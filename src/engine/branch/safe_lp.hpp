#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "core/problem/solution.hpp"

class ClpSimplex;

namespace echelon {

/// A minimising LP whose every column is bounded, so that any duals give a lower bound. That bound is summed here,
/// and a claim of infeasibility is checked against its ray: nothing that the simplex method says is taken on trust.
/// The sum is under "The LP tree" in docs/formulation.md.
class SafeLp {
 public:
  struct Term {
    int column;
    double coefficient;
    auto operator<=>(const Term&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is the language's
  };
  struct Row {
    std::vector<Term> terms{};
    double low = -kInfinity;
    double high = kInfinity;
    auto operator<=>(const Row&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is the language's
  };
  struct Outcome {
    double bound = -kInfinity;  ///< Infinite if the LP is proven infeasible.
    bool solved = false;        ///< Whether the values are optimal.
  };
  /// It outlasts changes of the cuts, and suits only the LP that it was taken from.
  struct Basis {
    const SafeLp* owner;
    std::vector<unsigned char> of_model;                    ///< The columns, and the model's own rows.
    std::vector<std::pair<int, unsigned char>> tight_cuts;  ///< By their rising numbers.
  };

  /// Each column is from 0 to 1, and no cost is negative.
  SafeLp(std::vector<double> costs, const std::vector<Row>& rows);
  ~SafeLp();
  SafeLp(const SafeLp&) = delete;
  SafeLp& operator=(const SafeLp&) = delete;

  /// Says about what the optimum is, to which the tolerances are fitted. Until then every cost counts as 0.
  void expect_cost(double cost);
  /// Solves may end once they have passed this.
  void stop_at(double cutoff) { cutoff_ = cutoff; }
  void add_cuts(const std::vector<Row>& rows);
  /// Removes the cuts that have not been tight for this many solves.
  void drop_idle_cuts(int solves);
  void set_range(int column, double low, double high);
  /// Changes the first term of one of the model's rows, and its least. Neither coefficient may be 0.
  void change_row(int row, double coefficient, double low);

  Outcome solve(int most_pivots);
  /// Like `solve`, but it starts over, which cures most numerical trouble.
  Outcome solve_afresh(int most_pivots);

  [[nodiscard]] int columns() const { return count(costs_); }
  [[nodiscard]] double low(int column) const { return low_[column]; }
  [[nodiscard]] double high(int column) const { return high_[column]; }
  [[nodiscard]] std::vector<double> values() const;
  /// The last bound rises by the size of this if the column is fixed at the other end of its range.
  [[nodiscard]] double reduced_cost(int column) const { return reduced_[column] * cost_unit_; }
  /// Those of the rows, which sum to the column's row of the tableau. Empty unless it is basic at an optimum.
  [[nodiscard]] std::vector<double> tableau_multipliers(int column);
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] Basis basis() const;
  void restore(const Basis& basis);
  Work take_work() { return std::exchange(work_, 0); }

 private:
  void append(const std::vector<Row>& rows);
  /// The Lagrangian bound at these multipliers of the rows, with the costs weighted.
  double bound_at(const double* multipliers, double sign, double cost_weight);
  bool ray_proves_infeasibility();

  std::unique_ptr<ClpSimplex> simplex_;
  std::vector<double> costs_;
  std::vector<double> scaled_costs_;
  double cost_unit_ = 0;
  double cutoff_ = kInfinity;
  std::vector<double> low_;
  std::vector<double> high_;
  std::vector<Row> rows_;
  int model_rows_;
  std::vector<std::int64_t> last_tight_;
  std::vector<int> numbers_;  ///< By row: how many were added before it.
  int rows_added_ = 0;
  std::int64_t solves_ = 0;
  std::vector<double> reduced_;
  bool factorised_ = false;
  Work work_ = 0;
};

/// With each column once.
std::vector<SafeLp::Term> merged(std::vector<SafeLp::Term> terms);

}  // namespace echelon
