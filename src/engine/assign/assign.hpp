#pragma once

#include <cstdint>
#include <vector>

#include "engine/assign/settings.hpp"
#include "engine/assign/unit_search.hpp"

namespace echelon {

/// The parts of one search that the unit level uses.
struct Assigner {
  CustomerOrder order;
  Tenure& tenure;
  Random& random;
  Effort& effort;
  bool insists = false;  ///< Much is lost if the design gets no plan, so it is worth a long try at mending.
};

/// Holds those parts for a caller that has no search.
class LoneAssigner {
 public:
  LoneAssigner(std::uint64_t seed, const Deadline& deadline) : random_(seed), effort_{deadline} {}

  Assigner get() { return {CustomerOrder::kLargestFirst, tenure_, random_, effort_}; }

 private:
  Tenure tenure_{TabuSizes{}.arcs, true};
  Random random_;
  Effort effort_;
};

struct AssignGoal {
  double to_beat = kInfinity;  ///< The search goes on, in doubling stages, while this seems within reach.
  double floor = -kInfinity;   ///< A known lower bound.
  int stages = 1;
  int length = 1;  ///< Multiplies the iterations of every stage.
};

/// An assignment at its priced cost, which is infinite if it breaks a site's limits.
struct Draft {
  std::vector<int> site_of;
  double cost = kInfinity;
};

/// Assigns units to the open sites, from `start` where that names one of them. `transport` must be feasible.
Draft assign_units(const OpenSites& open, const Transport& transport, const std::vector<int>& start,
                   const AssignGoal& goal, const Assigner& assigner);

/// The same from the set alone. Gives an empty draft if the set's LP is infeasible or no better than `to_beat`.
Draft assign_units(const PricedCosts& costs, const std::vector<int>& sites, const std::vector<int>& start,
                   const AssignGoal& goal, const Assigner& assigner);

/// Searches on from an assignment at prices of its own, from the supply LP over the assignments met so far. That
/// closes the gap between priced and exact cost, and steers away from assignments that the plants cannot supply.
SharedSolution assign_at_own_prices(const Problem& problem, std::vector<int> site_of, Prices prices, int rounds,
                                    const Assigner& assigner);

}  // namespace echelon
