#pragma once

#include <array>

#include "engine/assign/exchange_graph.hpp"

namespace echelon {

/// One or two units change site: a shift or a swap.
struct UnitMove {
  std::array<int, 2> arcs{kNone, kNone};
  double delta = kInfinity;  ///< The predicted change in penalised cost.
};

/// The best shift or swap between the pair's sites: the move behind `ExchangeGraph::best_delta`.
UnitMove best_exchange(const ExchangeGraph& graph, int pair);

}  // namespace echelon
