#pragma once

#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/assign/assign.hpp"
#include "engine/branch/node.hpp"
#include "engine/walk/design_book.hpp"
#include "engine/walk/trace.hpp"

namespace echelon {

/// What a search knows of the others during one slice of work.
struct Outlook {
  const Guide& guide;  ///< Of the busiest period.
  double best_cost = kInfinity;
  double admission_cost = kInfinity;     ///< A plan above this is of no use to the pool.
  std::vector<SharedSolution> elites{};  ///< Cheapest first.
};

/// One step, and the plan that it gave, if any.
struct Step {
  TracePoint point;
  SharedSolution solution;
};

/// One search of the portfolio: its list sizes and orderings, its random numbers and its trajectory. It knows no files,
/// threads or other searches.
class Search {
 public:
  Search(std::uint64_t seed, const SearchSettings& settings, bool compound_moves);

  /// Takes effect at the next unit search, and for sites at the next walk.
  void use(const SearchSettings& settings);
  [[nodiscard]] const SearchSettings& settings() const { return settings_; }
  [[nodiscard]] bool has_compound_moves() const { return compound_moves_; }
  Random& random() { return random_; }
  Assigner assigner(Effort& effort) { return {settings_.customer_order, arc_tenure_, random_, effort}; }
  [[nodiscard]] double best_cost() const { return best_cost_; }

  /// Assigns units to a tree's design, on the guide's table. Returns the priced cost.
  double adopt(const Outlook& outlook, const Proposal& proposal, int length, Effort& effort);
  /// The draft at its exact cost, if the pool could use it.
  SharedSolution make_exact(const Outlook& outlook, const Draft& draft, Effort& effort);

  /// The sizes of the two lists of sites, for the steps from now on.
  void show_tenures(int closed, int opened) { std::tie(closed_, opened_) = std::pair(closed, opened); }
  [[nodiscard]] TabuSizes tenures() const { return {closed_, opened_, arc_tenure_.value()}; }
  /// The next step starts from an elite.
  void note_drawn(bool remote) { drawn_ = remote ? PoolEvent::kDrawnRemote : PoolEvent::kDrawn; }
  /// Adds a step to the trajectory. `cost` counts only if there is no solution.
  void record(MoveKind kind, double cost, bool feasible, SharedSolution solution, const Effort& effort);
  std::vector<Step> take_steps() { return std::exchange(steps_, {}); }
  /// While it knows no plan: the last assignment that broke some limit. A unit may be at kNone.
  std::vector<int>& nearest_miss() { return nearest_miss_; }
  [[nodiscard]] const std::vector<int>& nearest_miss() const { return nearest_miss_; }

 private:
  Random random_;
  SearchSettings settings_;
  bool compound_moves_;
  Tenure arc_tenure_;
  int closed_;
  int opened_;
  PoolEvent drawn_ = PoolEvent::kNothing;
  double best_cost_ = kInfinity;
  std::int64_t iteration_ = 0;
  std::vector<Step> steps_;
  std::vector<int> nearest_miss_;
};

}  // namespace echelon
