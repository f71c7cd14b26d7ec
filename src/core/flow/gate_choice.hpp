#pragma once

#include <vector>

#include "core/flow/exact.hpp"
#include "core/problem/translate.hpp"

namespace echelon {

/// The supply of one order, with the `movable` gates and hubs chosen too: the best set of few, and a local optimum
/// among many. `start` says which others are shut, and `sites` are the open ones. It is not feasible if no set that was
/// tried is.
SupplyPlan supply_with_best_gates(const Problem& problem, const Order& order, const std::vector<int>& sites,
                                  const Prices& start, const std::vector<int>& movable, Effort& effort);

/// Adds the hubs on the cheapest paths to those of the sites that no open path reaches, as far as the counts allow.
std::vector<int> with_feeding_hubs(const Problem& problem, std::vector<int> sites, const Prices& prices);

/// Makes the hubs among `sites` those that best supply the units from their nearest sites, and gives the prices of that
/// supply. If no hubs can, they stay.
Prices with_best_hubs(const PricedCosts& costs, std::vector<int>& sites, Effort& effort);

/// A plan from outside at its exact cost, with its gates chosen if it names none. Null if it breaks any limit.
SharedSolution complete_sketch(const Problem& problem, const Sketch& sketch, Prices hint, Effort& effort);

}  // namespace echelon
