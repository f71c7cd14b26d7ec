#pragma once

#include <vector>

#include "core/problem/problem.hpp"
#include "model/freight.hpp"

namespace echelon {

/// A region of space, with sides along the axes.
struct Box {
  Point low{kInfinity, kInfinity, kInfinity};
  Point high{-kInfinity, -kInfinity, -kInfinity};

  void take_in(const Point& point);
  [[nodiscard]] double distance_to(const Point& point) const;
};

/// In kilometres, from the centre of the globe or in the plane.
Point point_of(const Network& network, const Location& place);

/// Translates the lanes to units one at a time, and knows which sites lie near each other.
/// Any thread may use it. The network must outlive it.
class Lanes {
 public:
  /// Sites that lie close together: a node of a k-d tree, whose root is the first.
  struct Cluster {
    int begin = 0;  ///< Its part of `clustered()`.
    int end = 0;
    int halves = kNone;  ///< The first of the two that it is split in.
    Box box{};
    double least_handling = kInfinity;
  };

  /// The problem must be complete but for its lanes.
  Lanes(const Network& network, const Problem& problem);

  /// Handling and freight for all of the unit, or the price of leaving it unmet.
  [[nodiscard]] double cost(const Problem& problem, int site, int unit) const;
  void find_terms(const Problem& problem, int site, int unit, std::vector<Term>& terms) const;

  /// Empty unless freight comes from rates.
  [[nodiscard]] const std::vector<Cluster>& clusters() const { return clusters_; }
  [[nodiscard]] const std::vector<int>& clustered() const { return clustered_; }
  [[nodiscard]] bool is_clustered(int site) const { return site < count(clustered_); }
  /// No lane from the cluster costs less.
  [[nodiscard]] double least_cost(const Problem& problem, const Cluster& cluster, int unit) const;
  /// What a rate is multiplied by.
  [[nodiscard]] double rated_weight(int unit) const { return rated_weight_[unit]; }
  /// No rate from a clustered site into the box is lower.
  [[nodiscard]] double least_rate(int site, const Box& box) const;
  /// The sites in no cluster that may have a lane to the unit.
  [[nodiscard]] std::vector<int> unclustered(const Problem& problem, int unit) const;

 private:
  void note_rows(const Problem& problem);
  void split_cluster(int index);
  [[nodiscard]] const Freight::Link& link(const Site& site, int customer) const;
  [[nodiscard]] double quick_km(const Problem& problem, int site, int unit) const;
  [[nodiscard]] double freight(const Problem& problem, int site, int unit) const;
  [[nodiscard]] int levels_missed(const Problem& problem, int site, int unit) const;
  [[nodiscard]] bool fits_rows(const Problem& problem, int site, int unit) const;
  [[nodiscard]] double cheapest_rate(const Customer& buyer, double km) const;

  const Network& network_;
  Freight from_dcs_;
  Freight from_plants_;
  std::vector<double> level_km_;  ///< Rising. The levels are the first rows.
  Grid<int> product_rows_;        ///< By DC and product, or kNone. Empty if there are none.
  std::vector<char> is_limited_;  ///< By site: whether it has one of those.
  double least_level_room_ = kInfinity;
  std::vector<int> first_site_;  ///< By DC; the last entry is the first site that is no DC.
  std::vector<double> rated_weight_;
  std::vector<Point> site_points_;
  std::vector<Cluster> clusters_;
  std::vector<int> clustered_;
};

}  // namespace echelon
