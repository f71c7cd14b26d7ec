#pragma once

#include <vector>

#include "engine/search/customer_search.hpp"
#include "engine/search/settings.hpp"

namespace echelon {

/// The parts of one search that the customer level uses.
struct Assigner {
  CustomerOrder order;
  Tenure& tenure;
  Random& random;
  Effort& effort;
};

struct AssignGoal {
  double to_beat = kInfinity;  ///< The search goes on, in doubling stages, while this seems within reach.
  double floor = -kInfinity;   ///< A known lower bound.
  int stages = 1;
  int length = 1;  ///< Multiplies the iterations of every stage.
};

/// An assignment at its priced cost, which is infinite if it breaks a DC's limits.
struct Draft {
  std::vector<int> dc_of;
  double cost = kInfinity;
};

/// Assigns customers to the open DCs, from `start` where that names one of them. `transport` must be feasible.
Draft assign_customers(const OpenDcs& open, const Transport& transport, const std::vector<int>& start,
                       const AssignGoal& goal, const Assigner& assigner);

/// The same from the set alone. Gives an empty draft if the set's LP is infeasible or no better than `to_beat`.
Draft assign_customers(const PricedCosts& costs, const std::vector<int>& dcs, const std::vector<int>& start,
                       const AssignGoal& goal, const Assigner& assigner);

/// Searches on from an assignment at prices of its own, from the supply LP over the assignments met so far. That
/// closes the gap between priced and exact cost, and steers away from assignments that the plants cannot supply.
SharedSolution assign_at_own_prices(const Problem& problem, std::vector<int> dc_of, Prices prices, int rounds,
                                    int length, const Assigner& assigner);

}  // namespace echelon
