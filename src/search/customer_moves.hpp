#pragma once

#include <array>

#include "search/exchange_graph.hpp"

namespace echelon {

/// One or two customers change DC: a shift, a swap, or an ejection chain over three DCs.
struct CustomerMove {
  std::array<int, 2> arcs{kNone, kNone};
  double delta = kInfinity;  ///< The predicted change in penalised cost.
};

/// The best shift or swap between the pair's DCs: the move behind `ExchangeGraph::best_delta`.
CustomerMove best_exchange(const ExchangeGraph& graph, int pair);

/// The best move in which a customer leaves `slot` and ejects another to a third DC, if it beats `to_beat`.
CustomerMove best_ejection(const ExchangeGraph& graph, int slot, double to_beat, Work& work);

}  // namespace echelon
