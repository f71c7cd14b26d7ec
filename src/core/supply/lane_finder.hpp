#pragma once

#include <vector>

#include "core/problem/lanes.hpp"
#include "core/supply/prices.hpp"

namespace echelon {

struct NearSite {
  double cost;
  int site;

  bool operator<(const NearSite& other) const { return cost < other.cost || (cost == other.cost && site < other.site); }
};

/// Finds a unit's cheapest sites at given prices without pricing all of its lanes. Any thread may use it.
class LaneFinder {
 public:
  /// Among all sites that may open.
  explicit LaneFinder(const PricedCosts& costs);
  LaneFinder(const PricedCosts& costs, const std::vector<int>& among);

  /// The `most` cheapest, in rising order. Returns the cost of the next, which is infinite if there is none.
  double cheapest(int unit, int most, std::vector<NearSite>& found) const;
  /// About what one such call takes.
  [[nodiscard]] Work work(int most) const;

 private:
  struct Query;
  [[nodiscard]] double least_cost(int cluster, int unit) const;
  void search(int cluster, Query& query) const;

  const PricedCosts& costs_;
  const Lanes* lanes_;
  std::vector<int> among_;
  std::vector<bool> allowed_;
  std::vector<bool> cluster_allowed_;
  Matrix least_landed_;  ///< By cluster and product.
};

/// Each unit's cheapest of these sites, or kNone.
std::vector<int> nearest_sites(const PricedCosts& costs, const std::vector<int>& open);

/// The sites that are not forced closed.
std::vector<int> usable_sites(const Distribution& distribution);

}  // namespace echelon
