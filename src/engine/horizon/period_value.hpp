#pragma once

#include <vector>

#include "core/supply/tangents.hpp"
#include "engine/design/design.hpp"

namespace echelon {

// What a design costs in one period, with units split as needed. Stock is not linear, so the LP sees a tangent to each
// site's curve, and its solution is then costed on the curve itself. A tangent at that solution's loads can only lead
// to a cheaper one.

struct PeriodValue {
  Design design;
  double value = kInfinity;  ///< With penalties if it is not feasible, and only a lower bound unless it is solved.
  bool solved = false;
  bool feasible = false;
  std::vector<Share> shares{};
  std::vector<double> loads{};  ///< By site. Only where there is stock.
};

/// The design of these facilities, with these prices as its hint. If they have no tangents, it gets the usual ones.
Design design_of(const Problem& problem, const std::vector<int>& open, Duals hint);

/// The design with every facility open that may be, at no prices. It is for a problem whose sites are given.
Design widest_design(const Problem& problem);

/// Puts the `tangent_slopes` into the design's prices.
void fit_tangents(const Problem& problem, const std::vector<double>& loads, Design& design);

/// At the design's tangents. Without stock, it gives up at the cutoff.
PeriodValue value_period(const Problem& problem, const Design& design, double cutoff, Effort& effort);

/// Moves the tangents of a solved design to its loads, and solves again while that pays.
void settle_tangents(const Problem& problem, PeriodValue& valued, Effort& effort);

}  // namespace echelon
