#pragma once

#include <vector>

#include "core/problem/translate_rows.hpp"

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
  Lanes(const Network& network, const Problem& problem, const Tilt& tilt);

  /// Those that tariffs price. Throws OutOfTime.
  void rate_all(int threads, const Deadline& deadline) const;

  /// Handling, freight and duties for all of the unit, or the price of leaving it unmet.
  [[nodiscard]] double cost(const Problem& problem, int site, int unit) const;
  void find_terms(const Problem& problem, int site, int unit, std::vector<Term>& terms) const;

  /// Empty unless freight comes from rates.
  [[nodiscard]] const std::vector<Cluster>& clusters() const { return clusters_; }
  [[nodiscard]] const std::vector<int>& clustered() const { return clustered_; }
  [[nodiscard]] bool is_clustered(int site) const { return site < count(clustered_); }
  /// Whether the rates price this lane. If a clustered site has a lane row, `unclustered` names it too.
  [[nodiscard]] bool is_rated(const Problem& problem, int site, int unit) const {
    return is_clustered(site) &&
           !(has_lane_rows_ && from_dcs_.is_listed(problem.legend.sites[site].dc, problem.legend.units[unit].customer));
  }
  /// No rated lane from the cluster costs less.
  [[nodiscard]] double least_cost(const Problem& problem, const Cluster& cluster, int unit) const;
  /// What a rate is multiplied by.
  [[nodiscard]] double rated_weight(int unit) const { return rated_weight_[unit]; }
  /// No rate from a clustered site into the box is lower.
  [[nodiscard]] double least_rate(const Problem& problem, int site, const Box& box) const;
  /// The sites that may have a lane to the unit which is not rated.
  [[nodiscard]] std::vector<int> unclustered(const Problem& problem, int unit) const;

 private:
  /// The longest way and time that a unit's products take, and what they emit.
  struct Haul {
    double km = 0;
    double co2 = 0;
    double days = 0;
  };

  void note_rows(const Problem& problem);
  void note_levels();
  void split_cluster(int index);
  [[nodiscard]] const Freight::Link& link(const Site& site, int customer) const;
  [[nodiscard]] double quick_km(const Problem& problem, int site, int unit) const;
  [[nodiscard]] double freight(const Problem& problem, int site, int unit) const;
  [[nodiscard]] double duties(const Problem& problem, int site, int unit) const;
  [[nodiscard]] bool is_by_tariffs(const Site& site, int customer) const {
    return site.dc != kAbsent && from_dcs_.is_by_tariffs(site.dc, customer);
  }
  [[nodiscard]] bool fits_rows(const Problem& problem, int site, int unit) const;
  /// With kAbsent, to anyone.
  [[nodiscard]] double cheapest_rate(int customer, double km) const;
  [[nodiscard]] Haul haul(const Problem& problem, int site, int unit) const;
  /// To the verifier's last digit.
  [[nodiscard]] Haul exact_haul(const Problem& problem, int site, int unit) const;
  [[nodiscard]] double tilt_of(const Problem& problem, int site, int unit) const;
  void add_level_terms(const Problem& problem, int site, int unit, std::vector<Term>& terms) const;
  void add_haul_terms(const Problem& problem, int site, int unit, std::vector<Term>& terms) const;
  void add_limit_terms(const Problem& problem, int site, int unit, std::vector<Term>& terms) const;

  const Network& network_;
  Freight from_dcs_;
  Freight from_plants_;
  RuleRows rows_;
  Tilt tilt_;
  double least_tilt_ = 0;  ///< What that adds to a rate for each straight kilometre.
  bool has_lane_rows_;
  int constant_site_ = kNone;
  bool has_flow_limits_ = false;              ///< With rows, on a leg to the customers.
  bool may_bar_lanes_ = false;                ///< Whether some row that all sites share may have no room for a unit.
  std::vector<int> minimums_;                 ///< The flow limits on those legs that have one, by destination.
  std::vector<std::vector<int>> level_sets_;  ///< The service levels that some customer counts for.
  std::vector<int> level_set_of_;             ///< By customer.
  std::vector<char> is_limited_;              ///< By site: whether it has a capacity for a product, or for volume.
  double least_level_room_ = kInfinity;
  std::vector<int> first_site_;  ///< By DC; the last entry is the first site that is no DC.
  std::vector<double> rated_weight_;
  std::vector<Point> site_points_;
  std::vector<Cluster> clusters_;
  std::vector<int> clustered_;
};

}  // namespace echelon
