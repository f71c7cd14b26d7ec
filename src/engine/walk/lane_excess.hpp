#pragma once

#include <vector>

#include "core/flow/transport.hpp"
#include "core/supply/prices.hpp"

namespace echelon {

/// About what the lanes into some sites would cost beyond their slopes, if the sites served these shares. A screen that
/// left it out would never close a small site for its half-empty trucks.
class LaneExcess {
 public:
  /// The shares name positions among the sites. The problem and the prices must outlive it.
  LaneExcess(const Problem& problem, const Prices& prices, const std::vector<int>& sites,
             const std::vector<Share>& shares);

  /// Of any site, if it served what the site at this position does.
  double of(int site, int position, Work& work);

 private:
  const Upstream& upstream_;
  Landed paths_;
  Matrix needs_;                 ///< By position and product.
  std::vector<double> passing_;  ///< By node. Only those of the site that is asked for count.
};

}  // namespace echelon
