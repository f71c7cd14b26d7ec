#pragma once

#include <vector>

#include "core/flow/exact.hpp"
#include "engine/relax/relaxation.hpp"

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

/// A whole `Climb` on the relaxation at fixed prices.
Ascent ascend(Relaxation& relaxation, std::vector<double> unit_value, const AscentPlan& plan, Effort& effort);

/// Values from the LP in which a site's fixed cost is spread over its capacity.
std::vector<double> first_unit_values(const PricedCosts& costs);

}  // namespace echelon
