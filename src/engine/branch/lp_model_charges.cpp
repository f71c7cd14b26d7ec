// The columns and rows of the charges. The flows' costs are without the slopes, and these columns pay in full.
#include <algorithm>
#include <cmath>

#include "engine/branch/lp_model.hpp"

namespace echelon {

std::vector<Route> LpModel::usable_routes(int node) const {
  std::vector<Route> routes = upstream_.routes_into(node);
  const auto is_barred = [&](const Amount& on) {
    const Charge& charge = upstream_.charges[on.item];
    return charge.settled == kUnused || charge.is_out_of_reach();
  };
  std::erase_if(routes, [&](const Route& route) { return std::ranges::any_of(route.charges, is_barred); });
  return routes;
}

void LpModel::add_charge(const Charge& charge, Charged& own) {
  const Charge::Piece piece = charge.piece(charge.settled.value_or(kAnyTrucks));
  const int use = add_column(piece.paid);
  if (!charge.settled) {
    own.use = use;
  } else {
    rows_.push_back({.terms = {{use, 1}}, .low = 1});
  }
  if (charge.most == 0) return;
  Terms weights = merged(own.weights);
  if (piece.room < charge.most && piece.may_grow) {
    add_limit(weights, charge.most, use, charge.most);
    const double capacity = charge.rule.truck_capacity;
    own.most_trucks = std::ceil((charge.most - piece.room) / capacity);
    own.trucks = add_column(charge.rule.truck_cost * own.most_trucks);
    Terms beyond = weights;
    beyond.push_back({own.trucks, -capacity * own.most_trucks});
    add_limit(std::move(beyond), piece.room, use, charge.most);
  } else {
    add_limit(weights, std::min(piece.room, charge.most), use, charge.most);
  }
  if (piece.least == 0) return;
  for (SafeLp::Term& term : weights) term.coefficient = -term.coefficient;
  add_limit(std::move(weights), -piece.least, use, piece.least);
}

std::vector<LpModel::Counter> LpModel::counters() const {
  std::vector<Counter> all;
  for (const auto& [charge, own] : charged_) {
    if (own.use != kNone) all.push_back({own.use, 1});
    if (own.trucks != kNone && own.most_trucks < kMostTrucks)
      all.push_back({own.trucks, static_cast<int>(own.most_trucks)});
  }
  return all;
}

bool LpModel::counts_all_trucks() const {
  return std::ranges::all_of(charged_, [](const auto& entry) { return entry.second.most_trucks < kMostTrucks; });
}

std::vector<int> LpModel::holds(const std::vector<double>& values) const {
  // What the LP tree takes for whole must not be rounded up.
  constexpr double kWholeWithin = 1e-6;
  std::vector<int> held(upstream_.charges.size(), kUnused);
  for (const auto& [at, own] : charged_) {
    const Charge& charge = upstream_.charges[at];
    held[at] = charge.settled.value_or(kUnused);
    if (own.use == kNone || values[own.use] < kWholeWithin) continue;
    const double more = own.trucks == kNone ? 0 : std::ceil(values[own.trucks] * own.most_trucks - kWholeWithin);
    const double room = (charge.rule.min_trucks + more) * charge.rule.truck_capacity;
    held[at] = charge.hold_for(charge.counts_trucks() ? room : 0);
  }
  return held;
}

}  // namespace echelon
