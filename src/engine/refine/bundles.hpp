#pragma once

#include <vector>

#include "core/problem/solution.hpp"

namespace echelon {

/// A cut-out in which small units that share their present site and their cheapest three are joined. Every plan for
/// it is one for the cut-out at the same cost, and its sites are chosen many times as fast.
class Bundles {
 public:
  /// `site_of` is the present assignment, of whole units.
  Bundles(const Problem& part, const std::vector<int>& site_of);

  [[nodiscard]] const Problem& problem() const { return joined_; }
  [[nodiscard]] std::vector<double> summed(const std::vector<double>& by_unit) const;
  [[nodiscard]] std::vector<int> by_bundle(const std::vector<int>& site_of) const;
  [[nodiscard]] std::vector<int> by_unit(const std::vector<int>& site_of_bundle) const;

 private:
  Problem joined_;
  std::vector<int> bundle_of_;
};

}  // namespace echelon
