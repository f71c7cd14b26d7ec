#include "search/customer_moves.hpp"

namespace echelon {

CustomerMove best_ejection(const ExchangeGraph& graph, int slot, double to_beat, Work& work) {
  CustomerMove best{{kNone, kNone}, to_beat};
  const auto other_end = [&](int pair, int end) { return graph.pair(pair).a + graph.pair(pair).b - end; };
  for (const int first_pair : graph.pairs_at(slot)) {
    const int first_list = graph.list_leaving(first_pair, slot);
    const ExchangeSide first = graph.side(first_list);
    if (first.size == 0) continue;
    const int middle = other_end(first_pair, slot);
    for (const int second_pair : graph.pairs_at(middle)) {
      const int last = other_end(second_pair, middle);
      const int second_list = graph.list_leaving(second_pair, middle);
      const ExchangeSide second = graph.side(second_list);
      if (last == slot || second.size == 0) continue;
      const double before = graph.penalty(slot) + graph.penalty(middle) + graph.penalty(last);
      for (int ejected = 0; ejected < second.size; ++ejected) {
        const double tail = second.cost[ejected] + graph.penalty(last, second.load[ejected]) - before;
        for (int entering = 0; entering < first.size; ++entering) {
          const double load = first.load[entering];
          const double delta = tail + first.cost[entering] + graph.penalty(slot, -load) +
                               graph.penalty(middle, load - second.load[ejected]);
          if (delta >= best.delta) continue;
          best = {{graph.arcs_in(first_list)[entering], graph.arcs_in(second_list)[ejected]}, delta};
        }
      }
      work += 20 + Work{3} * first.size * second.size;
    }
  }
  return best;
}

}  // namespace echelon
