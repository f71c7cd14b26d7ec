#pragma once

#include <utility>
#include <vector>

#include "core/problem/effort.hpp"
#include "core/problem/problem.hpp"

namespace echelon {

/// Units that stand as one, with the sums of their lanes from some places.
struct Bundle {
  std::vector<int> units;
  std::vector<int> places;                 ///< Rising.
  std::vector<double> cost{};              ///< By those, as is the next. Infinite where it has no lane.
  std::vector<std::vector<Term>> terms{};  ///< Empty if no lane has any.
  /// The units that lack some of those places, each with the ones that it has.
  std::vector<std::pair<std::vector<int>, int>> confined{};
};

/// It has the lanes that at least this share of its load has. The rest is taken to cost the same.
Bundle bundle_of(const Problem& problem, std::vector<int> units, std::vector<int> places, double least_share = 1);

/// The dense problem that has these bundles for its units, and the same facilities and rows. Each unit must be in one
/// bundle. A plan for it is one for the problem at the same cost, if no bundle is split that may not be, or has a lane
/// that one of its units lacks.
Problem bundled(const Problem& problem, const std::vector<Bundle>& bundles, bool split, Effort& effort);

int heaviest_of(const Distribution& distribution, const std::vector<int>& units);

}  // namespace echelon
