#pragma once

#include <vector>

#include "core/flow/exact.hpp"
#include "core/problem/translate.hpp"

namespace echelon {

/// One gate opens, one closes, or both.
struct GateMove {
  int opens = kNone;
  int closes = kNone;
  double estimate = 0;     ///< Of the change in cost.
  double entry_price = 0;  ///< A first guess for the capacity of the gate that opens.
};

/// The moves that leave the gates enough capacity for the order and few enough, with the best estimate first. The
/// estimates come from `prices`, and are lower bounds if those are the order's own.
std::vector<GateMove> gate_moves(const Problem& problem, const Order& order, const Prices& prices, Effort& effort);

Prices after_move(const Problem& problem, Prices prices, const GateMove& move);

/// The supply of one order, with the gates chosen too: the best set of few gates, and a local optimum among many.
/// It is not feasible if no set that was tried is.
SupplyPlan supply_with_best_gates(const Problem& problem, const Order& order, Effort& effort);

/// A plan from outside at its exact cost, with its gates chosen if it names none. Null if it breaks any limit.
SharedSolution complete_sketch(const Problem& problem, const Sketch& sketch, Prices hint, Effort& effort);

/// Gives a plan, which may break any limit, the cheapest upstream flows, and the sizes and plants that it leaves open.
/// Where no flows fit, they overrun least. False if time ran out or the LP failed.
bool add_cheapest_flows(const Network& network, const Problem& problem, Plan& plan, const Deadline& deadline = {});

}  // namespace echelon
