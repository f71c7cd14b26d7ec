#pragma once

#include <array>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "core/flow/gate_screen.hpp"
#include "engine/assign/design.hpp"
#include "engine/walk/row_screen.hpp"
#include "engine/walk/site_moves.hpp"

namespace echelon {

/// Whether the facility serves no unit, so that its moves change only the supply.
bool only_passes(const Problem& problem, int facility);

/// What swaps would do to the value of one period's design, at its prices.
class PeriodScreen {
 public:
  /// `entrants` are facilities that may open in the period's stage, and `present` must be solved.
  PeriodScreen(const Problem& problem, const PeriodValue& present, const std::vector<int>& entrants, Effort& effort);

  /// From the prices alone, in a few nanoseconds. It mostly errs on the low side.
  [[nodiscard]] double estimate(const Swap& swap) const;
  [[nodiscard]] bool breaks_a_row(const Swap& swap) const { return rows_ && rows_->breaks_a_row(swap); }
  /// Nearer, by a transport problem. `next` becomes the design after the swap, with prices that suit it.
  double transport(const Swap& swap, Design& next, Effort& effort) const;

 private:
  void screen_gates(const GateScreen& gates, const std::vector<int>& entrants);
  void screen_sites(double value, const GateScreen* gates, const std::vector<int>& entrants, Effort& effort);
  Transport solve(const std::vector<int>& sites, Effort& effort) const;
  /// What the site's tangent costs at no load.
  [[nodiscard]] double intercept(int facility) const;
  /// Of the swap's facilities that only pass goods on.
  [[nodiscard]] GateMove gate_move(const Swap& swap) const;
  /// With stock on its curves and the excess of lanes, and the loads of these sites.
  double value_of(const std::vector<int>& sites, const Transport& transport, std::vector<double>& loads,
                  Effort& effort) const;
  void add_lane_excess(const Transport& present, const std::vector<int>& closed, Effort& effort);

  const Problem& problem_;
  Design design_;
  std::vector<double> touching_;  ///< By site with stock: the load at which its tangent touches.
  std::vector<double> passing_;   ///< By site with stock: the part of its load that goes to other sites.
  std::vector<double> alone_;     ///< By facility: the estimate of opening it, or of closing it.
  std::vector<int> position_;  ///< By facility: its slot, or its place among the entrants. kNone if it serves no unit.
  std::map<std::pair<int, int>, GateMove> gate_moves_;  ///< By what opens and what closes.
  Guide guide_;                                         ///< With rows for the design's sites and the entrants.
  OpenSites open_;
  double penalty_ = 0;
  std::optional<SiteScreen> estimates_;
  std::optional<RowScreen> rows_;
  double present_value_ = 0;
};

}  // namespace echelon
