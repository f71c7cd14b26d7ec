#pragma once

#include <unordered_map>
#include <vector>

#include "core/problem/effort.hpp"
#include "core/supply/supply_lp.hpp"

namespace echelon {

/// One gate or hub opens, one closes, or both.
struct GateMove {
  int opens = kNone;
  int closes = kNone;
  double estimate = 0;     ///< Of the change in cost.
  double entry_price = 0;  ///< A first guess for the capacity of the one that opens.
};

Prices after_move(const Problem& problem, Prices prices, const GateMove& move);

/// Estimates what opening or closing gates and hubs does to the supply of one order, whose units stay where they are.
/// Among gates, the estimates are lower bounds if the prices are the order's own.
class GateScreen {
 public:
  /// The problem and the prices must outlive it.
  GateScreen(const Problem& problem, const Order& order, const Prices& prices, Effort& effort);

  /// Either may be kNone.
  [[nodiscard]] GateMove estimated(int opens, int closes) const;
  /// The moves among `movable` that leave the gates enough capacity and break no further count, the best first. A gate
  /// is swapped for a gate, and a hub for a hub. A hub that serves units does not close. `sites` are the open ones.
  [[nodiscard]] std::vector<GateMove> moves(const std::vector<int>& movable, const std::vector<int>& sites) const;

 private:
  /// One site's need for one product.
  struct Need {
    int node;
    int product;
    double quantity;
    double cost;  ///< Of a unit, at present.
  };

  /// Fills the need's place in `through_`, by a search back along the open paths.
  void find_ways(int need, Landed& landed);
  double cost_at_gate(int node, int arc, Landed& landed);
  void find_detours(int leaver);
  [[nodiscard]] double cost_without(int leaver, int need) const {
    return leaver == kNone ? needs_[need].cost : without_[leaver][need];
  }
  [[nodiscard]] double use_of(int gate, const Need& need) const;
  [[nodiscard]] double entry_price(int gate, int leaver) const;
  [[nodiscard]] bool leaves_capacity(int opens, int closes) const;

  const Problem& problem_;
  const Prices& prices_;
  Effort& effort_;
  std::vector<Need> needs_;
  std::vector<bool> delivers_;  ///< By facility, as are the next three.
  std::vector<double> rent_;    ///< Its fixed cost at the prices, less what its rows are worth while it is open.
  std::vector<std::vector<double>> through_;    ///< By need: a unit's cost by the cheapest path through it.
  std::vector<std::vector<double>> without_;    ///< By need: a unit's cost if it closed.
  std::vector<double> onward_;                  ///< By node, during a search: the cost from there to the need.
  std::unordered_map<int, double> gated_cost_;  ///< By arc, once it is known.
  double gate_use_ = 0;
};

}  // namespace echelon
