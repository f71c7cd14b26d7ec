#pragma once

#include <vector>

#include "core/problem/solution.hpp"
#include "engine/bound/climb.hpp"

namespace echelon {

/// A relaxation whose bound is raised by a climb, and whose tree branches on what opens: facilities, or the openings of
/// a horizon.
class Climbable {
 public:
  virtual ~Climbable() = default;

  [[nodiscard]] virtual Climb::Terrain terrain() const = 0;
  /// False if that is plainly infeasible.
  virtual bool restrict_to(const std::vector<DcStatus>& status) = 0;

  /// Multipliers to start from, with each fixed cost spread over what it buys. The plan may be null.
  virtual std::vector<double> first_multipliers(const Solution* plan) = 0;
  /// While prices move, a unit's value must follow what its lanes cost. So `evaluate` takes it less the priced part of
  /// a lane of reference: from the plan's site for the block if there is a plan, and else from the nearest. This
  /// chooses those lanes, and converts to such multipliers.
  virtual std::vector<double> to_relative(std::vector<double> multipliers, const Solution* plan) = 0;
  virtual std::vector<double> to_absolute(std::vector<double> multipliers) = 0;

  /// The bound. `thorough` sharpens `bound_if`.
  virtual double evaluate(const std::vector<double>& multipliers, bool thorough) = 0;
  /// Of the last evaluation, by multiplier, and relative to each row's size.
  virtual void find_slope(std::vector<double>& slope) = 0;
  /// How far the last evaluation opens each facility.
  [[nodiscard]] virtual std::vector<double> openings() const = 0;
  /// The last bound if an optional facility had to be open, or closed.
  [[nodiscard]] virtual double bound_if(int facility, bool open) const = 0;

  virtual Work take_work() = 0;
};

}  // namespace echelon
