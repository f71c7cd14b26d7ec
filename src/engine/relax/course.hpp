#pragma once

#include <span>
#include <vector>

#include "model/basics.hpp"
#include "model/changes.hpp"

namespace echelon {

/// One asset's cheapest course over time: a shortest path through (stage, state), on which each change has its cost
/// (Jena, Cordeau and Gendron, 2015).
class Course {
 public:
  /// `cost` is by stage and state, and infinite where a state is not allowed. `discount` is by stage. Gives the least
  /// total, which is infinite if there is no course.
  double solve(const ChangeCosts& changes, std::span<const double> discount, const Matrix& cost);
  /// By stage, of the last solve if that found a course.
  [[nodiscard]] const std::vector<int>& states() const { return states_; }
  /// With the arguments of the last solve. By stage and state: the least total of the courses that pass it.
  [[nodiscard]] Matrix totals_through(const ChangeCosts& changes, std::span<const double> discount,
                                      const Matrix& cost) const;

 private:
  Matrix arrival_;  ///< By stage and state: the least total up to it, with its own cost.
  Grid<int> came_from_;
  std::vector<int> states_;
};

}  // namespace echelon
