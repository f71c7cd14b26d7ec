#pragma once

#include <vector>

#include "core/problem/lanes.hpp"
#include "core/supply/prices.hpp"

namespace echelon {

struct NearDc {
  double cost;
  int dc;

  bool operator<(const NearDc& other) const { return cost < other.cost || (cost == other.cost && dc < other.dc); }
};

/// Finds a customer's cheapest DCs at given prices without pricing all of its lanes. Any thread may use it.
class LaneFinder {
 public:
  /// Among all DCs that may open.
  explicit LaneFinder(const PricedCosts& costs);
  LaneFinder(const PricedCosts& costs, const std::vector<int>& among);

  /// The `most` cheapest, in rising order. Returns the cost of the next, which is infinite if there is none.
  double cheapest(int customer, int most, std::vector<NearDc>& found) const;
  /// About what one such call takes.
  [[nodiscard]] Work work(int most) const;

 private:
  struct Query;
  [[nodiscard]] double least_cost(int cluster, int customer) const;
  void search(int cluster, Query& query) const;

  const PricedCosts& costs_;
  const Lanes* lanes_;
  std::vector<int> among_;
  std::vector<bool> allowed_;
  std::vector<bool> cluster_allowed_;
  Matrix least_landed_;  ///< By cluster and product.
};

/// Each customer's cheapest of these DCs, or kNone.
std::vector<int> nearest_dcs(const PricedCosts& costs, const std::vector<int>& open);

/// The DCs that are not forced closed.
std::vector<int> usable_dcs(const Distribution& sites);

}  // namespace echelon
