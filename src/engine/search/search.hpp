#pragma once

#include <optional>
#include <vector>

#include "engine/search/site_search.hpp"

namespace echelon {

/// What a search knows of the others during one slice of work.
struct Outlook {
  const Guide& guide;
  double best_cost = kInfinity;
  double admission_cost = kInfinity;     ///< A plan above this is of no use to the pool.
  const Proposal* suggestion = nullptr;  ///< For a walk that begins.
};

/// One step, and the plan that it gave, if any.
struct Step {
  TracePoint point;
  SharedSolution solution;
};

/// One tabu search of the portfolio. It knows no files, threads or other searches, and works in counted slices.
class Search {
 public:
  Search(std::uint64_t seed, const SearchSettings& settings, bool compound_moves);

  /// Takes effect at the next unit search, and for sites at the next walk.
  void use(const SearchSettings& settings);
  [[nodiscard]] const SearchSettings& settings() const { return settings_; }
  [[nodiscard]] bool has_compound_moves() const { return compound_moves_; }
  Random& random() { return random_; }

  /// A plan as soon as possible, for instances on which a walk's first LP takes seconds.
  void construct_quickly(const Outlook& outlook, Effort& effort);
  /// Begins a walk from these sites, completed in the search's own order, and from `site_of` where it applies.
  void begin_walk(const Outlook& outlook, const std::vector<int>& sites, std::vector<int> site_of, MoveKind kind,
                  Effort& effort);
  /// Walks on until `budget` is spent or the walk has stalled.
  void walk(const Outlook& outlook, Work budget, Effort& effort);
  [[nodiscard]] bool is_walking() const { return walk_.has_value(); }
  [[nodiscard]] bool has_walked() const { return walk_value_ < kInfinity; }
  /// The least LP value on the current or last walk.
  [[nodiscard]] double walk_value() const { return walk_value_; }

  /// Assigns units to a set of sites from the tree. Returns the priced cost.
  double adopt(const Outlook& outlook, const Proposal& proposal, int length, Effort& effort);
  void improve_region(const Outlook& outlook, const Solution& elite, Effort& effort);

  Assigner assigner(Effort& effort) { return {settings_.customer_order, arc_tenure_, random_, effort}; }
  /// Adds a step to the trajectory. `cost` counts only if there is no solution.
  void record(MoveKind kind, double cost, bool feasible, SharedSolution solution, const Effort& effort);
  std::vector<Step> take_steps() { return std::exchange(steps_, {}); }
  /// A walk has ended without a plan, and without an assignment to show.
  void note_failure(int units) { nearest_miss_.resize(units, kNone); }
  /// While it knows no plan: the last assignment that broke some limit.
  [[nodiscard]] const std::vector<int>& nearest_miss() const { return nearest_miss_; }

 private:
  void visit(const Outlook& outlook, const SiteSearch& walk, const OpenSites& open, MoveKind kind, Effort& effort);
  SharedSolution make_exact(const Outlook& outlook, const Draft& draft, const Prices& hint, Effort& effort);

  Random random_;
  SearchSettings settings_;
  bool compound_moves_;
  Tenure arc_tenure_;
  std::optional<SiteSearch> walk_;
  std::vector<int> site_of_;     ///< The walk's last assignment.
  std::vector<int> lp_site_of_;  ///< Where the LP had each unit at that time.
  double walk_value_ = kInfinity;
  double walk_cost_ = kInfinity;
  double least_lp_gap_ = kInfinity;  ///< Between an assignment and its LP, on this walk.
  double region_size_ = 8;
  double best_cost_ = kInfinity;
  std::int64_t iteration_ = 0;
  std::vector<Step> steps_;
  std::vector<int> nearest_miss_;
};

}  // namespace echelon
