#pragma once

#include <utility>
#include <vector>

#include "core/kernels/kernels.hpp"
#include "core/problem/solution.hpp"
#include "engine/relax/flip_search.hpp"

namespace echelon {

struct LoadRange {
  double least;
  double most;
};

struct Pick {
  int unit;
  double share;
};

/// Chooses the units that gain most at one site, with their load inside the site's limits.
class Knapsack {
 public:
  /// Carried from one solve of a site to the next, so that only units near the margin are looked at.
  struct Memory {
    double price = 0;  ///< Of a unit of load, in the LP.
    double margin = 0;
    const double* measured_loads = nullptr;
    double largest_load = 0;    ///< Of those.
    bool gaining_only = false;  ///< Look at all units that gain, which suits a short row.
  };

  /// An upper bound on the gain from the remembered price alone: one vectorised pass.
  [[nodiscard]] double quick_bound(const GainRow& row, LoadRange range, const Memory& memory) const;

  /// An upper bound on the gain, which `picks` reach unless the enumeration was cut short. It is minus infinity
  /// where no choice meets the limits. One unit may be taken in part if `whole` is false, or if it was cut short.
  double solve(const GainRow& row, LoadRange range, bool whole, Memory& memory, std::vector<Pick>& picks);

  Work take_work() { return std::exchange(work_, 0); }

 private:
  struct Item {
    double gain;
    double load;
    bool taken;
  };

  void collect(const GainRow& row, double price, double margin);
  bool fill(LoadRange range, double& price);
  double whole_loss(LoadRange range, double price, double outside_loss, Memory& memory);

  const Kernels& kernels_ = kernels();
  std::vector<int> units_;
  std::vector<Item> items_;
  std::vector<std::pair<double, int>> queue_;
  std::vector<Flip> flips_;
  double taken_load_ = 0;

  int partial_ = kNone;  ///< The item that the LP takes in part.
  Work work_ = 0;
};

}  // namespace echelon
