#pragma once

#include <array>
#include <vector>

#include "core/flow/transport.hpp"
#include "engine/relax/guide.hpp"
#include "engine/walk/trace.hpp"

namespace echelon {

/// Opens up to two sites, or other facilities, and closes up to two.
struct SiteMove {
  std::array<int, 2> opens{kNone, kNone};
  std::array<int, 2> closes{kNone, kNone};
  double estimate = 0;  ///< Of the change in the value.

  [[nodiscard]] MoveKind kind() const;
  [[nodiscard]] std::vector<int> applied_to(std::vector<int> open) const;
  /// With kNone in the unused places.
  [[nodiscard]] std::array<int, 4> all() const { return {opens[0], opens[1], closes[0], closes[1]}; }
};

/// Estimates open, close, swap and compound moves from the LP's prices, without solving anything. Before the
/// relaxation is blended in, each estimate of an open, close or swap is a lower bound on the real change.
class SiteScreen {
 public:
  /// `transport` is the complete solution for `open`, at `penalty`. `entrants` are closed sites.
  SiteScreen(const Guide& guide, const OpenSites& open, const Transport& transport, double penalty,
             std::vector<int> entrants, Effort& effort);

  /// The `most` best simple moves that keep enough capacity and the counts, and then the compound ones that are as
  /// good. `bias` is added for each site that a move touches.
  [[nodiscard]] std::vector<SiteMove> best_moves(int most, const std::vector<double>& bias, bool compound,
                                                 Effort& effort) const;

  // The parts of an estimate, by the positions of the entrants and the slots.
  [[nodiscard]] double opening(int entrant) const { return opening_[entrant]; }
  [[nodiscard]] double closing(int slot) const { return closing_[slot]; }
  [[nodiscard]] double relief(int entrant, int slot) const { return relief_[entrant][slot]; }

 private:
  struct Totals {
    double estimate = 0;
    double capacity = 0;
    double min_load = 0;
    int sites = 0;
  };

  /// Of a move that names positions among the entrants and among the slots.
  [[nodiscard]] Totals totals(const SiteMove& sketch, const std::vector<double>& bias) const;

  const Guide& guide_;
  const OpenSites& open_;
  std::vector<int> entrants_;
  std::vector<double> opening_;
  std::vector<double> closing_;
  Matrix relief_;  ///< What an entrant saves the units of a slot that closes.
};

}  // namespace echelon
