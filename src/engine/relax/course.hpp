#pragma once

#include <span>
#include <vector>

#include "core/problem/horizon.hpp"
#include "model/basics.hpp"
#include "model/changes.hpp"

namespace echelon {

/// What a change at the start of one stage counts for, with the prices of its budget.
struct ChangePrice {
  double of_money = 1;
  double of_dc = 0;

  [[nodiscard]] double of(const Spending& spent) const { return of_money * spent.money + of_dc * spent.dcs; }
};

/// One asset's cheapest course over time: a shortest path through (stage, state), on which each change has its cost
/// (Jena, Cordeau and Gendron, 2015).
class Course {
 public:
  /// `cost` is by stage and state, and infinite where a state is not allowed. `prices` are by stage. Gives the least
  /// total, which is infinite if there is no course.
  double solve(const Asset& asset, std::span<const ChangePrice> prices, const Matrix& cost);
  /// By stage, of the last solve if that found a course.
  [[nodiscard]] const std::vector<int>& states() const { return states_; }
  /// With the arguments of the last solve. By stage and state: the least total of the courses that pass it.
  [[nodiscard]] Matrix totals_through(const Asset& asset, std::span<const ChangePrice> prices,
                                      const Matrix& cost) const;

 private:
  Matrix arrival_;  ///< By stage and state: the least total up to it, with its own cost.
  Grid<int> came_from_;
  std::vector<int> states_;
};

}  // namespace echelon
