#pragma once

#include <vector>

#include "core/flow/exact.hpp"
#include "engine/assign/crossover.hpp"
#include "engine/assign/tenure.hpp"
#include "engine/assign/unit_moves.hpp"

namespace echelon {

/// The inner tabu search: it assigns units to a fixed set of sites. A unit may not return to a site it has just
/// left. Limits are penalties that rise where they are broken and fall while all hold, so it crosses infeasible ground.
class UnitSearch {
 public:
  /// `transport` must serve every unit. Those that `start` leaves at kNone begin where the LP puts them.
  /// `width` is the number of candidate lanes into and out of each site.
  UnitSearch(const OpenSites& open, const Transport& transport, const std::vector<int>& start, int width,
             Tenure& tenure, Random& random);

  void run(int iterations, Effort& effort);

  /// Infinite until an assignment keeps every limit.
  [[nodiscard]] double best_cost() const { return best_cost_; }
  /// By slot. While none is feasible, the one that breaks the limits least.
  [[nodiscard]] const std::vector<int>& best() const { return best_; }

 private:
  UnitMove choose_move();
  UnitMove aspiring_move();
  void apply(const UnitMove& move);
  void forbid_return(int arc);
  void release_tabu_arcs();
  void scale_weight(int slot, double factor);
  void keep_gains();
  void return_to_best();

  const OpenSites& open_;
  Tenure& tenure_;
  Random& random_;
  std::vector<double> base_weight_;  ///< The LP's price, below which a penalty means nothing.
  std::vector<double> extra_weight_;
  double first_extra_weight_ = 0;
  ExchangeGraph graph_;
  int iteration_ = 0;
  int last_gain_ = 0;
  std::vector<int> tabu_until_;
  std::vector<std::vector<int>> releases_;  ///< A ring, by iteration.
  VisitedStates visited_{10};
  std::vector<int> best_;
  double best_cost_ = kInfinity;
  double least_violation_ = kInfinity;
  std::vector<int> moved_;  ///< Units that may differ from `best_`.
  std::vector<char> has_moved_;
  Groups groups_;
  std::vector<double> group_change_;
};

}  // namespace echelon
