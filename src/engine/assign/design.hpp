// What a design costs in one period, with units split as needed. Stock is not linear, so the LP sees a tangent to each
// site's curve, and its solution is then costed on the curve itself. A tangent at that solution's loads can only lead
// to a cheaper one.
#pragma once

#include <algorithm>
#include <vector>

#include "core/flow/design_lp.hpp"
#include "core/problem/horizon.hpp"
#include "core/supply/tangents.hpp"

namespace echelon {

/// A set of open facilities, with prices that suit it. Those say which gates are shut, and the sites
/// include the hubs.
struct Design {
  std::vector<int> sites;  ///< Rising.
  Duals duals;
};

struct PeriodValue {
  Design design;
  double value = kInfinity;  ///< With penalties if it is not feasible, and only a lower bound unless it is solved.
  bool solved = false;
  bool feasible = false;
  std::vector<Share> shares{};
  std::vector<double> loads{};  ///< By site. Only where there is stock.
};

/// A schedule, with what its design is worth in each period.
struct ValuedSchedule {
  Schedule schedule;
  std::vector<PeriodValue> periods;

  [[nodiscard]] bool is_solved() const { return std::ranges::all_of(periods, &PeriodValue::solved); }
  [[nodiscard]] bool is_feasible() const { return std::ranges::all_of(periods, &PeriodValue::feasible); }
  /// With the changes. Infinite unless it is feasible.
  [[nodiscard]] double value(const Horizon& horizon) const;
  [[nodiscard]] std::vector<Duals> duals() const;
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

/// For a tied horizon: one LP for all periods, at the tangents of their designs, or if that is too large, their
/// deliveries at the supply's prices. Each period gets the same share of the value for its factor. Without stock, it
/// may give up at the cutoff, which is on the running cost.
void value_tied_periods(const Horizon& horizon, const std::vector<const Problem*>& problems, ValuedSchedule& valued,
                        double cutoff, Effort& effort);

/// On `problems`, which are the horizon's or coarse forms of them. `hints` are by period. If it `settles`, it moves the
/// tangents.
ValuedSchedule value_schedule(const Horizon& horizon, const std::vector<const Problem*>& problems, Schedule schedule,
                              const std::vector<Duals>& hints, bool settles, Effort& effort);

}  // namespace echelon
