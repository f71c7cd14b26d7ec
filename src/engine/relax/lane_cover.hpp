#pragma once

#include <cstdint>
#include <vector>

#include "core/problem/effort.hpp"

namespace echelon {

/// The cheapest set of lanes that has one of each of some sets. Where each plant makes most products, an LP opens a
/// third of four lanes, and a site needs two whole ones.
class LaneCover {
 public:
  using Lanes = std::uint64_t;  ///< A bit for each.
  static constexpr int kMostLanes = 64;
  static constexpr Lanes only(int lane) { return Lanes{1} << lane; }

  /// No cost is negative, and no need is empty. If the search is cut short, the set may leave some needs unmet, but
  /// costs no more than the cheapest that meets them all.
  static Lanes cheapest(const std::vector<Lanes>& needs, const std::vector<double>& costs, Work& work);

 private:
  LaneCover(const std::vector<Lanes>& needs, const std::vector<double>& costs);
  void extend(Lanes chosen, Lanes barred, double cost);

  const std::vector<Lanes>& needs_;
  const std::vector<double>& costs_;
  std::vector<int> by_cost_;
  int nodes_ = 0;
  Lanes best_ = 0;
  double least_ = kInfinity;
};

}  // namespace echelon
