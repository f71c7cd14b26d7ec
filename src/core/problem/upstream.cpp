#include "core/problem/upstream.hpp"

#include <algorithm>

namespace echelon {
namespace {

/// It ends on a circle too, which has a gate between each two places.
void extend(const Upstream& upstream, int arc, double quantity, Route& route) {
  const ArcDetails& details = upstream.details_of(arc);
  route.cost += quantity * upstream.arcs[arc].cost;
  if (details.gate != kNone) route.gate = details.gate;
  if (details.store != kNone) route.stores.push_back({details.store, quantity});
  if (const Amount on = upstream.charge_on(arc); on.item != kNone)
    route.charges.push_back({on.item, quantity * on.quantity});
  for (const Term& term : upstream.terms_of(arc)) {
    auto known = std::ranges::find(route.terms, term.row, &Term::row);
    if (known == route.terms.end()) known = route.terms.insert(known, {term.row, 0});
    known->amount += quantity * term.amount;
  }
  upstream.each_input(arc, [&](int node, double each) {
    const int first = upstream.first_arc[node];
    const bool has_second_gate = route.gate != kNone && upstream.details_of(first).gate != kNone;
    if (upstream.arcs_into(node) == 1 && !has_second_gate) {
      extend(upstream, first, quantity * each, route);
    } else {
      route.inputs.push_back({node, quantity * each});
    }
  });
}

}  // namespace

int Upstream::gated_arc(int arc) const {
  while (details_of(arc).gate == kNone) {
    const int from = arcs[arc].from;
    if (from == kNone || arcs_into(from) != 1) return kNone;
    arc = first_arc[from];
  }
  return arc;
}

std::vector<Route> Upstream::routes_into(int node) const {
  std::vector<Route> routes;
  for (int arc = first_arc[node]; arc < first_arc[node + 1]; ++arc)
    extend(*this, arc, 1, routes.emplace_back(Route{.arc = arc}));
  return routes;
}

}  // namespace echelon
