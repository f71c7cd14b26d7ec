#pragma once

#include <cstdint>
#include <vector>

#include "engine/assign/settings.hpp"
#include "engine/assign/tenure.hpp"
#include "engine/walk/site_moves.hpp"

namespace echelon {

/// What a walk remembers: two tabu lists, by which what has just closed may not open and what has just opened may not
/// close, and the best value so far, which lifts them.
class SiteTabu {
 public:
  /// `choices` is the number of things that open and close.
  SiteTabu(int choices, const SearchSettings& settings);

  void begin_step() { ++iteration_; }
  [[nodiscard]] int iteration() const { return iteration_; }
  [[nodiscard]] bool is_tabu(const SiteMove& move) const;
  [[nodiscard]] bool is_tabu(int choice) const { return tabu_until_[choice] >= iteration_; }
  /// A tabu move is allowed if it leads below this.
  [[nodiscard]] double to_aspire() const { return to_aspire_; }
  /// By choice: `each` for every time that it has moved, and up to once more. So others get their turn.
  [[nodiscard]] std::vector<double> charges(double each, Random& random) const;
  /// The same, with infinity for those that are tabu.
  [[nodiscard]] std::vector<double> barring(std::vector<double> charges) const;

  /// Notes where the walk is. True if that is its best value.
  bool visit(std::uint64_t hash, double value);
  /// For a walk that never returns: its likeliest move would have. That counts as a cycle.
  void note_shunned_cycle() { has_shunned_cycle_ = true; }
  /// After the visit that the move led to, with this many choices open.
  void forbid_undoing(const SiteMove& move, int open, Random& random);

  [[nodiscard]] bool is_revisit() const { return revisit_; }
  [[nodiscard]] double best_value() const { return best_value_; }
  [[nodiscard]] int steps_since_best() const { return iteration_ - best_iteration_; }
  [[nodiscard]] int closed_tenure() const { return closed_tenure_.value(); }
  [[nodiscard]] int opened_tenure() const { return opened_tenure_.value(); }

 private:
  Tenure closed_tenure_;
  Tenure opened_tenure_;
  std::vector<int> tabu_until_;
  std::vector<int> times_moved_;
  VisitedStates visited_{10};
  bool revisit_ = false;
  bool has_shunned_cycle_ = false;
  int iteration_ = 0;
  int best_iteration_ = 0;
  double best_value_ = kInfinity;
  double to_aspire_ = kInfinity;
};

}  // namespace echelon
