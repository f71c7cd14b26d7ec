// The kernel gives only the value of a pair's best exchange. This finds the move itself, once for each step.

#include "engine/assign/unit_moves.hpp"

namespace echelon {

UnitMove best_exchange(const ExchangeGraph& graph, int pair) {
  const ExchangeSide a = graph.side(2 * pair);
  const ExchangeSide b = graph.side(2 * pair + 1);
  const std::span<const int> a_arcs = graph.arcs_in(2 * pair);
  const std::span<const int> b_arcs = graph.arcs_in(2 * pair + 1);
  const auto penalty = [&](double a_to_b) {
    return a.weight * std::max(std::max(a.excess - a_to_b, a.shortfall + a_to_b), 0.0) +
           b.weight * std::max(std::max(b.excess + a_to_b, b.shortfall - a_to_b), 0.0);
  };
  UnitMove best;
  const auto consider = [&](int first, int second, double cost, double a_to_b) {
    if (const double value = cost + penalty(a_to_b); value < best.delta) best = {{first, second}, value};
  };
  for (int at = 0; at < b.size; ++at) consider(b_arcs[at], kNone, b.cost[at], -b.load[at]);
  for (int at = 0; at < a.size; ++at) {
    consider(a_arcs[at], kNone, a.cost[at], a.load[at]);
    for (int other = 0; other < b.size; ++other) {
      consider(a_arcs[at], b_arcs[other], a.cost[at] + b.cost[other], a.load[at] - b.load[other]);
    }
  }
  best.delta -= penalty(0);
  return best;
}

}  // namespace echelon
