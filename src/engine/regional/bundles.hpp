#pragma once

#include <vector>

#include "core/problem/solution.hpp"

namespace echelon {

/// A cut-out in which small customers that share their present DC and their cheapest three are joined. Every plan for
/// it is one for the cut-out at the same cost, and its DCs are chosen many times as fast.
class Bundles {
 public:
  /// `dc_of` is the present assignment, of whole customers.
  Bundles(const Problem& part, const std::vector<int>& dc_of);

  [[nodiscard]] const Problem& problem() const { return joined_; }
  [[nodiscard]] std::vector<double> summed(const std::vector<double>& by_customer) const;
  [[nodiscard]] std::vector<int> by_bundle(const std::vector<int>& dc_of) const;
  [[nodiscard]] std::vector<int> by_customer(const std::vector<int>& dc_of_bundle) const;

 private:
  Problem joined_;
  std::vector<int> bundle_of_;
};

}  // namespace echelon
