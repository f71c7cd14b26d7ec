#pragma once

#include <vector>

#include "core/problem/solution.hpp"
#include "engine/relax/knapsack.hpp"
#include "model/stock.hpp"

namespace echelon {

/// Chooses what gains most at one site, less the cost of the stock at their load. Items may be taken in part. The gain
/// is concave in the load and so is the cost, so the best choice is the first few by gain per load, or fills the site
/// (Daskin, Coullard and Shen, 2002).
class StockKnapsack {
 public:
  struct Item {
    double gain;  ///< Above 0.
    double load;
    int name;
    double ratio = 0;
  };

  /// The gains have already paid `paid` for each unit of load, which must be at most the curve's slope at `most`.
  struct Site {
    StockCurve curve;
    double paid;
    double most;
  };

  /// To be filled before either call. Both may reorder it.
  std::vector<Item>& items() { return items_; }

  /// An upper bound on the gain, by a chord in place of the curve. It holds at any `price` of capacity from 0 up.
  double quick_bound(const Site& site, double price);
  /// The gain. `picks` get the items' names, and `price` one that suits the next `quick_bound`.
  double solve(const Site& site, std::vector<Pick>& picks, double& price);

  Work take_work() { return std::exchange(work_, 0); }

 private:
  std::vector<Item> items_;
  Work work_ = 0;
};

}  // namespace echelon
