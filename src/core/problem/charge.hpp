#pragma once

#include <optional>
#include <vector>

#include "echelon/network.hpp"
#include "model/basics.hpp"
#include "model/charges.hpp"

// A *charge* is a gate on some arcs: a lane by one mode, or a line. Its cost is not linear in the weight that passes,
// so the arcs' own costs hold only its `slope`, the least that it can cost for each unit of weight. Whatever knows no
// more of charges than that solves a relaxation. A plan pays their `excess` too.
namespace echelon {

/// How a charge is *held*, which makes its cost linear in pieces: by one of these, or to a number of trucks.
inline constexpr int kUnused = 0;
inline constexpr int kAnyTrucks = -1;  ///< It is used, and trucks beyond its least count in fractions.

inline constexpr int kAtSlope = -2;  ///< It is not held yet, and costs its slope.

/// Beyond this many, one truck more or less is lost in the tolerances, and they are not counted one by one.
inline constexpr double kMostTrucks = 1e6;

struct Charge {
  /// What holding it means. Weight beyond the room is paid for at the `rate`, or not allowed.
  struct Piece {
    double paid = 0;
    double least = 0;
    double room = 0;
    bool may_grow = false;
    bool is_at_slope = false;
  };

  struct Cheapest {
    double cost;
    double weight;
  };

  LaneCharges rule;
  double most = kInfinity;  ///< No plan sends more weight through it. Finite once the problem is made.
  double slope = 0;
  int position = kNone;          ///< Among the charges of its inlet.
  std::optional<int> settled{};  ///< A hold that the LP tree may not change.

  [[nodiscard]] bool counts_trucks() const { return echelon::counts_trucks(rule); }
  [[nodiscard]] bool is_out_of_reach() const { return rule.min_flow > most; }
  /// Of a unit of weight in a full truck.
  [[nodiscard]] double rate() const { return rule.truck_cost / rule.truck_capacity; }
  [[nodiscard]] Piece piece(int held) const;
  /// The least that it costs in use beyond what its weight pays at the slope and a surcharge, with real costs weighted.
  [[nodiscard]] Cheapest cheapest_at(int held, double surcharge, double cost_weight = 1) const;
  /// If anything passes it. Infinite below its minimum.
  [[nodiscard]] double excess(double weight) const;
  /// The hold under which this weight costs what it really does, or else its minimum.
  [[nodiscard]] int hold_for(double weight) const;
  /// The least mean cost of any weight that it may carry.
  [[nodiscard]] double least_slope() const;
};

/// The same charges in use, each with any number of trucks.
inline std::vector<int> with_any_trucks(std::vector<int> held) {
  for (int& trucks : held) trucks = trucks > 0 ? kAnyTrucks : trucks;
  return held;
}

/// Nodes at one place that are fed through the same charges: a DC's products, or a plant's output or materials.
struct Inlet {
  int first_node = 0;
  int end_node = 0;
  int place = kNone;  ///< If it is a DC's.
  std::vector<int> charges{};
};

}  // namespace echelon
