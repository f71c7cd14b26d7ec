#pragma once

#include "core/problem/problem.hpp"

namespace echelon {

/// Whether the problem is better solved on lists of the cheapest lanes and patch by patch, than on the whole table:
/// where it is large, or where distance decides more than packing does.
inline bool is_regional(const Problem& problem) {
  constexpr double kMostCellsAtOnce = 4e5;
  const Distribution& distribution = problem.distribution;
  if (distribution.units() == 0 || distribution.sites() == 0) return false;
  if (!problem.is_dense()) return true;
  const double cells = 1.0 * distribution.sites() * distribution.units();
  constexpr double kFewCells = 5e3;
  return !problem.is_priced() && cells > kFewCells &&
         (distribution.is_uncapacitated() || sum(distribution.fixed_cost) == 0 || cells > kMostCellsAtOnce);
}

}  // namespace echelon
