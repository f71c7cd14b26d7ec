#pragma once

#include <vector>

#include "core/flow/exact.hpp"
#include "core/problem/translate.hpp"

namespace echelon {

/// One plant opens, one closes, or both.
struct PlantMove {
  int opens = kNone;
  int closes = kNone;
  double estimate = 0;  ///< Of the change in cost.
};

/// The moves that leave the plants enough capacity for the order and few enough, with the best estimate first. The
/// estimates come from `prices`, and are lower bounds if those are the order's own.
std::vector<PlantMove> plant_moves(const Upstream& upstream, const Order& order, const Prices& prices, Effort& effort);

/// The prices after a move, with a first guess for the plant that opens.
Prices after_move(const Upstream& upstream, const Order& order, Prices prices, const PlantMove& move);

/// The supply of one order, with the plants chosen too: the best set of few plants, and a local optimum among many.
/// It is not feasible if no set that was tried is.
SupplyPlan supply_with_best_plants(const Problem& problem, const Order& order, Effort& effort);

/// A plan from outside at its exact cost, with its plants chosen if it names none. Null if it breaks any limit.
SharedSolution complete_sketch(const Problem& problem, const Sketch& sketch, Prices hint, Effort& effort);

/// Gives a plan, which may break any limit, the cheapest upstream flows, and the sizes and plants that it leaves open.
/// Where no flows fit, they overrun least. False if time ran out or the LP failed.
bool add_cheapest_flows(const Network& network, const Problem& problem, Plan& plan, const Deadline& deadline = {});

}  // namespace echelon
