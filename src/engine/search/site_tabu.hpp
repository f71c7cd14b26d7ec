#pragma once

#include <cstdint>
#include <vector>

#include "engine/search/settings.hpp"
#include "engine/search/site_moves.hpp"
#include "engine/search/tenure.hpp"

namespace echelon {

/// The two tabu lists of a walk over facilities: one just closed may not open, and one just opened may not close.
class SiteTabu {
 public:
  SiteTabu(int facilities, const SearchSettings& settings, bool compound_moves);

  void begin_step() { ++iteration_; }
  [[nodiscard]] int iteration() const { return iteration_; }
  [[nodiscard]] bool is_tabu(const SiteMove& move) const;
  [[nodiscard]] bool is_tabu(int facility) const { return tabu_until_[facility] >= iteration_; }
  [[nodiscard]] bool has_compound_moves() const { return compound_moves_; }
  /// By facility. Those that keep moving look dearer by this, so that others get their turn.
  [[nodiscard]] std::vector<double> charges(double usual_cost, Random& random) const;
  /// The best allowed moves of the screen, and after them the best tabu ones, which may aspire. `usual_cost` is about
  /// that of opening a site.
  [[nodiscard]] std::vector<SiteMove> shortlist(const SiteScreen& screen, double usual_cost, Random& random) const;
  /// Notes the set that the walk is at. True if it has been there lately.
  bool visit(const std::vector<int>& open);
  /// After the visit that the move led to, with this many facilities open.
  void forbid_undoing(const SiteMove& move, int open, Random& random);

  [[nodiscard]] bool is_revisit() const { return revisit_; }
  [[nodiscard]] int closed_tenure() const { return closed_tenure_.value(); }
  [[nodiscard]] int opened_tenure() const { return opened_tenure_.value(); }

 private:
  Tenure closed_tenure_;
  Tenure opened_tenure_;
  bool compound_moves_;
  std::vector<int> tabu_until_;
  std::vector<int> times_moved_;
  VisitedStates visited_{9};
  bool revisit_ = false;
  int iteration_ = 0;
};

}  // namespace echelon
