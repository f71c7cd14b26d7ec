#pragma once

#include <vector>

#include "core/problem/problem.hpp"

namespace echelon {

using UnitGroups = std::vector<std::vector<int>>;

/// Groups units that lie near each other. Where their places are not known, their costs from three sites that lie far
/// apart stand for them.
class Neighbours {
 public:
  explicit Neighbours(const Problem& problem);

  /// Halves the group whose load lies farthest from its centre, until there are `wanted` or none can be halved.
  [[nodiscard]] UnitGroups divide(UnitGroups groups, int wanted) const;
  /// Groups of `size`, and one that may be smaller.
  [[nodiscard]] UnitGroups pack(std::vector<int> units, int size) const;

 private:
  struct Spread {
    double error = 0;  ///< About the sum of load times distance from the centre.
    int axis = 0;      ///< The widest.
    double centre = 0;
  };

  [[nodiscard]] Spread spread_of(const std::vector<int>& units) const;

  std::vector<Point> points_;
  std::vector<double> weight_;
};

}  // namespace echelon
