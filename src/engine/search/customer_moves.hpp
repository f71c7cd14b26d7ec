#pragma once

#include <array>

#include "engine/search/exchange_graph.hpp"

namespace echelon {

/// One or two customers change DC: a shift or a swap.
struct CustomerMove {
  std::array<int, 2> arcs{kNone, kNone};
  double delta = kInfinity;  ///< The predicted change in penalised cost.
};

/// The best shift or swap between the pair's DCs: the move behind `ExchangeGraph::best_delta`.
CustomerMove best_exchange(const ExchangeGraph& graph, int pair);

}  // namespace echelon
