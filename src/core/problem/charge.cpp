#include "core/problem/charge.hpp"

#include <algorithm>
#include <cmath>

#include "model/charges.hpp"
#include "model/tolerance.hpp"

namespace echelon {

Charge::Piece Charge::piece(int held) const {
  if (held == kUnused || held == kAtSlope) return {.is_at_slope = held == kAtSlope};
  const double trucks = held == kAnyTrucks ? rule.min_trucks : held;
  return {.paid = rule.fixed_cost + rule.truck_cost * trucks,
          .least = rule.min_flow,
          .room = counts_trucks() ? trucks * rule.truck_capacity : kInfinity,
          .may_grow = held == kAnyTrucks};
}

Charge::Cheapest Charge::cheapest_at(int held, double surcharge, double cost_weight) const {
  const Piece own = piece(held);
  const double largest = std::max(own.least, own.may_grow ? most : std::min(own.room, most));
  Cheapest cheapest{kInfinity, 0};
  for (const double weight : {own.least, std::clamp(own.room, own.least, largest), largest}) {
    const double cost =
        cost_weight * (own.paid + rate() * std::max(0.0, weight - own.room) - slope * weight) - surcharge * weight;
    if (cost < cheapest.cost) cheapest = {cost, weight};
  }
  return cheapest;
}

double Charge::excess(double weight) const {
  return exceeds(rule.min_flow, weight) ? kInfinity : charge_for(rule, weight) - slope * weight;
}

int Charge::hold_for(double weight) const {
  const double trucks = counts_trucks() ? trucks_for(rule, std::max(weight, rule.min_flow)) : 0;
  return trucks > 0 && trucks < kMostTrucks ? static_cast<int>(trucks) : kAnyTrucks;
}

double Charge::least_slope() const {
  if (most == 0) return 0;
  const double full = counts_trucks() ? std::floor(most / rule.truck_capacity) * rule.truck_capacity : 0;
  const double at_most = charge_for(rule, most) / most;
  return full > 0 && full >= rule.min_flow ? std::min(at_most, charge_for(rule, full) / full) : at_most;
}

}  // namespace echelon
