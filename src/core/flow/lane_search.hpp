#pragma once

#include <compare>
#include <functional>
#include <limits>
#include <optional>
#include <set>
#include <vector>

#include "core/problem/effort.hpp"
#include "core/supply/flow_lp.hpp"
#include "core/supply/supply_lp.hpp"
#include "model/random.hpp"

namespace echelon {

/// Chooses which charges one order uses, and with how many trucks. Estimates propose the moves, and a warm LP values
/// them. Its first part counts trucks in fractions, and `count_trucks` ends it.
class LaneSearch {
 public:
  /// `hint` says which gates are shut. The search begins at its holds, or if it has none, with a dive.
  LaneSearch(const Problem& problem, const Order& order, Prices hint, Effort& effort);

  /// Makes the moves that gain. Like the next two, it stops once it has spent the budget.
  void descend(Work budget);
  /// A tabu search. Each excursion begins with a move that loses, and may not
  /// undo its last `tenure` moves. It is taken back unless it ends lower than it began.
  void roam(Work budget, int tenure, Random& random);
  void count_trucks(Work budget);

  /// With the holds. They may not be feasible.
  [[nodiscard]] const Prices& prices() const { return present_.prices; }

 private:
  struct Change {
    int charge = kNone;
    int held = kUnused;
    auto operator<=>(const Change&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is the language's
  };
  using Changes = std::vector<Change>;
  struct Move {
    Changes changes;
    double estimate = 0;
  };
  struct Stand {
    Prices prices;
    double value = kInfinity;  ///< With penalties, unless it is feasible.
    bool is_feasible = false;
    std::vector<ArcFlow> flows{};
  };

  /// Holds the inlets of the plants, or of the sites, one after another.
  void dive(bool of_sites);
  void hold(const std::vector<int>& held);
  Stand solve();
  Stand tried(const Changes& changes);
  void mend();
  std::vector<Move> lane_moves();
  std::vector<Move> truck_moves();
  /// Tries the promising moves that have not failed yet and touch no tabu charge, and keeps each that gains. Gives
  /// those.
  Changes improve(std::vector<Move> moves, const std::vector<int>& tabu = {},
                  int tries = std::numeric_limits<int>::max());
  void start_budget(Work budget);
  [[nodiscard]] bool has_time() const;

  const Problem& problem_;
  const Upstream& upstream_;
  const Order& order_;
  Effort& effort_;
  Draw draw_;
  std::optional<FlowLp> lp_;
  Work lp_work_ = 0;
  Work began_ = 0;
  Work budget_ = 0;
  std::vector<int> held_;  ///< As the LP has them.
  Stand present_;
  std::set<Changes> failed_;
};

/// What `supply_at` gives at the hint's holds if those are feasible, and else at the holds of a short search. So the
/// flows need not be the cheapest, and a failure counts as not solved unless even the slopes have no flows.
SupplyPlan supply_with_charges(const Problem& problem, const Order& order, const Prices& hint,
                               const std::function<SupplyPlan(const Prices&)>& supply_at, Effort& effort);

}  // namespace echelon
