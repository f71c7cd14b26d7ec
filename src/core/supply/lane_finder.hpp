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
  /// `site_price` is by site, or empty: a further cost per unit of load.
  LaneFinder(const PricedCosts& costs, const std::vector<int>& among, std::vector<double> site_price = {});

  /// The `most` cheapest, in rising order. Returns the cost of the next, which is infinite if there is none.
  double cheapest(int unit, int most, std::vector<NearSite>& found) const;
  /// About what one such call takes.
  [[nodiscard]] Work work(int most) const;

 private:
  struct Query;
  /// A cluster's part of `among_`.
  struct Span {
    int begin = 0;
    int end = 0;
  };

  void find_least(const double* by_position, double* by_cluster) const;
  void price_upstream(Query& query) const;
  [[nodiscard]] double least_cost(int cluster, const Query& query) const;
  void search(int cluster, Query& query) const;

  const PricedCosts& costs_;
  const Lanes* lanes_;      ///< Null where all lanes are priced one by one.
  std::vector<int> among_;  ///< With `lanes_`: those in clusters, in their order.
  std::vector<double> site_price_;
  std::vector<bool> allowed_;
  std::vector<Span> spans_;
  std::vector<double> least_price_;  ///< By cluster.
  Matrix landed_;                    ///< By product and position in `among_`.
  Matrix least_landed_;              ///< By product and cluster.
};

/// Each unit's cheapest of these sites, or kNone.
std::vector<int> nearest_sites(const PricedCosts& costs, const std::vector<int>& open, Work& work);

/// The sites that are not forced closed.
std::vector<int> usable_sites(const Distribution& distribution);

}  // namespace echelon
