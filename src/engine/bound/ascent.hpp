#pragma once

#include <vector>

#include "core/flow/exact.hpp"
#include "engine/bound/relaxation.hpp"

namespace echelon {

struct AscentPlan {
  int iterations = 0;
  double step = 0;            ///< The first step, as a share of the way to the target.
  int patience = 0;           ///< Iterations without gain before the step shrinks.
  double cutoff = kInfinity;  ///< Stop once the bound is here.
  double target = kInfinity;  ///< The cost of a known plan, if there is one.
  bool average_shares = false;
};

struct Ascent {
  double bound = -kInfinity;
  std::vector<double> unit_value;  ///< Those that gave the bound.
  std::vector<double> openness;    ///< How often lately each site was chosen, from 0 to 1.
  std::vector<Share> shares;       ///< The mean of the last choices, if asked for. A pair may come many times.
  std::vector<int> whole_plan;     ///< Each unit's site, if a choice served everyone exactly once.
  double step = 0;                 ///< At the end.
};

/// Raises the bound by the volume algorithm: steps along a running mean of subgradients, from the best point. The
/// formulas are under "The values" in docs/formulation.md.
Ascent ascend(Relaxation& relaxation, std::vector<double> unit_value, const AscentPlan& plan, Effort& effort);

/// The step of the volume algorithm. It takes its scale from the units' values, which are costs, and never from the
/// bound, which may be 0.
class StepSize {
 public:
  StepSize(double step, int patience, double longest = 2)
      : step_(step), first_step_(step), longest_(longest), patience_(patience) {}

  /// How much a new subgradient counts in the running mean: as much as makes the mean shortest, within limits. The
  /// arguments are the products of the new one and the mean with themselves and each other.
  double blend(int iteration, double own, double mixed, double mean);
  /// False once the steps have become too small to matter.
  bool adapt(bool improved, bool same_direction);
  /// What the mean is multiplied by. `size` is the sum of the values, and `gap` the distance to the target.
  [[nodiscard]] double stride(double size, double gap) const;
  [[nodiscard]] double step() const { return step_; }

 private:
  double step_;
  double first_step_;
  double longest_;
  int patience_;
  int fruitless_ = 0;
  double length_ = 0;  ///< Of the mean, squared.
};

/// Values from the LP in which a site's fixed cost is spread over its capacity.
std::vector<double> first_unit_values(const PricedCosts& costs);

}  // namespace echelon
