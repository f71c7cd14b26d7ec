#pragma once

#include <array>
#include <vector>

#include "core/problem/problem.hpp"
#include "model/freight.hpp"

namespace echelon {

/// Prices the lanes to customers one at a time, from the network, and knows which DCs lie near each other.
/// Any thread may use it. The network must outlive it.
class Lanes {
 public:
  using Point = std::array<double, 3>;

  /// DCs that lie close together: a node of a k-d tree, whose root is the first.
  struct Cluster {
    int begin = 0;  ///< Its part of `clustered()`.
    int end = 0;
    int halves = kNone;  ///< The first of the two that it is split in.
    Point low{};
    Point high{};
    double least_handling = kInfinity;
  };

  /// The problem must have its sites and units.
  Lanes(const Network& network, const Problem& problem);

  /// Handling and freight for all of the customer's demand, or the price of leaving it unmet.
  [[nodiscard]] double cost(const Problem& problem, int dc, int customer) const;
  /// The longest over the customer's products, in kilometres. Infinite for unmet demand.
  [[nodiscard]] double distance(const Problem& problem, int dc, int customer) const;

  /// Empty unless freight comes from rates.
  [[nodiscard]] const std::vector<Cluster>& clusters() const { return clusters_; }
  [[nodiscard]] const std::vector<int>& clustered() const { return clustered_; }
  /// No lane from the cluster costs less.
  [[nodiscard]] double least_cost(const Problem& problem, const Cluster& cluster, int customer) const;
  /// The DCs in no cluster that may have a lane to the customer.
  [[nodiscard]] std::vector<int> unclustered(const Problem& problem, int customer) const;

 private:
  void split_cluster(int index);
  [[nodiscard]] const Freight::Link& link(const Site& site, int customer) const;
  [[nodiscard]] double freight(const Problem& problem, int dc, int customer) const;
  [[nodiscard]] double cheapest_rate(const Customer& site, double km) const;

  const Network& network_;
  Freight from_dcs_;
  Freight from_plants_;
  std::vector<double> handling_;      ///< By DC.
  std::vector<int> first_site_;       ///< By the network's DC; the last entry is the first site that is no DC.
  std::vector<double> rated_weight_;  ///< By customer: what a rate is multiplied by.
  std::vector<Point> dc_points_;      ///< In kilometres, from the centre of the globe or in the plane.
  std::vector<Point> customer_points_;
  std::vector<Cluster> clusters_;
  std::vector<int> clustered_;
};

}  // namespace echelon
