#pragma once

#include <vector>

#include "core/flow/design_lp.hpp"
#include "core/flow/tied_supply.hpp"

// The LP of a schedule: the `DesignLp` of some periods whose units are assigned together, or of all that are tied.
namespace echelon {

/// The periods under a schedule, joined, with the hint for their LP.
struct JoinedDesign {
  /// `duals` are by period, with the slopes of stock.
  JoinedDesign(const Horizon& horizon, const std::vector<const Problem*>& problems, const Schedule& schedule,
               const std::vector<Duals>& duals, Joined::Content content, std::vector<int> periods, Effort& effort);

  [[nodiscard]] const Problem& problem() const { return joined.problem(); }
  [[nodiscard]] std::vector<int> sites() const { return indices(problem().distribution.sites()); }

  Joined joined;
  Duals hint;
};

std::vector<Prices> prices_of(const std::vector<Duals>& duals);

struct ScheduleBound {
  double bound = kInfinity;  ///< On every plan with that schedule.
  SharedSolution plan{};     ///< If the LP's solution is one.
};

/// With the chord of each site's stock. `hints` are by period.
ScheduleBound bound_schedule(const Horizon& horizon, const Schedule& schedule, std::vector<Duals> hints, double cutoff,
                             Effort& effort);

}  // namespace echelon
