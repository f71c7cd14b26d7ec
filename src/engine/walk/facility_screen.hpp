#pragma once

#include <utility>
#include <vector>

#include "engine/walk/facility_set.hpp"

namespace echelon {

/// Estimates moves of sites and plants from the values of the present flows, without solving anything.
class FacilityScreen {
 public:
  /// `entrants` are closed facilities.
  FacilityScreen(const TwoStage& stages, const FacilitySet& set, std::vector<int> entrants, Effort& effort);

  /// What opening or closing the facility alone changes, with its capacity counted at the going rate.
  [[nodiscard]] double merit(int facility) const { return flip_[facility] - sign(facility) * worth_[facility]; }

  /// The best `most` single moves and swaps, and as many compound ones, that keep enough capacity for every product and
  /// the counts. `bias` is added for each facility that a move touches.
  std::vector<SiteMove> best_moves(int most, const std::vector<double>& bias, bool with_compounds);

 private:
  /// Those that one level of facilities serves, for one product.
  struct Takers {
    std::vector<double> quantity;
    std::vector<double> first;  ///< What a unit costs from its present source.
    std::vector<double> second;
    std::vector<int> home;
  };

  [[nodiscard]] int sign(int facility) const { return set_.open()[facility] ? -1 : 1; }
  void add_taker(Takers& takers, double quantity, const double* costs, const double* values,
                 const std::vector<int>& slots, int offset);
  void add_entrant(int facility, const Takers& takers, const double* costs, double base, double capacity);
  void screen_product(int product);
  void price_capacity();
  [[nodiscard]] double estimate(const SiteMove& move, const std::vector<double>& bias) const;
  bool is_feasible(const SiteMove& move);

  const TwoStage& stages_;
  const FacilitySet& set_;
  Effort& effort_;
  std::vector<int> entrants_;
  std::vector<int> leavers_;
  std::vector<double> flip_;
  Matrix relief_;              ///< What an entrant saves those that a facility leaves.
  std::vector<double> worth_;  ///< Of each facility's capacity.
  Matrix spare_;               ///< Capacity, by level and product.
  Tally tally_;
  std::vector<int> found_;
  std::vector<std::pair<double, double>> gains_;
};

}  // namespace echelon
