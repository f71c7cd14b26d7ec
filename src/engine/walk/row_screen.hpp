#pragma once

#include <array>
#include <vector>

#include "core/problem/effort.hpp"
#include "core/problem/problem.hpp"

namespace echelon {

/// Facilities that open and close in one period. Unused places come last, and hold kNone.
struct Swap {
  std::array<int, 2> opens{kNone, kNone};
  std::array<int, 4> closes{kNone, kNone, kNone, kNone};

  [[nodiscard]] bool is_empty() const { return opens[0] == kNone && closes[0] == kNone; }
  /// Both are rising.
  [[nodiscard]] std::vector<int> applied_to(std::vector<int> open) const;
};

/// Finds the swaps after which no assignment keeps some row on deliveries, such as a service level. Prices cannot: a
/// row that has room has none, and the swaps that break it then look best.
class RowScreen {
 public:
  /// `open` and `entrants` are sites.
  RowScreen(const Problem& problem, const std::vector<int>& open, const std::vector<int>& entrants, Effort& effort);

  /// Even if each unit went where it counts least. It misses some swaps that close two sites.
  [[nodiscard]] bool breaks_a_row(const Swap& swap) const;

 private:
  /// What one unit counts against one row at its best open site, and at the next best.
  struct Use {
    int unit;
    int row;
    int slot = kNone;
    double least = kInfinity;
    double next = kInfinity;
  };
  /// What a row's least use would become.
  struct Risk {
    int row;
    double room;
    std::vector<double> closing;  ///< By slot.
    std::vector<double> opening;  ///< What each entrant takes off, whatever closes.
    Matrix relief;                ///< By entrant and slot: what it takes off besides, if that closes.
  };

  /// Those whose next best is above 0, by unit.
  static std::vector<Use> find_uses(const Problem& problem, const std::vector<int>& open);
  void find_risks(const Problem& problem, const std::vector<Use>& uses, int slots, int entrants);

  std::vector<int> slot_of_;  ///< By facility, like the next.
  std::vector<int> entrant_of_;
  std::vector<Risk> risks_;
};

}  // namespace echelon
