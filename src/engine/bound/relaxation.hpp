#pragma once

#include <vector>

#include "core/supply/prices.hpp"
#include "engine/bound/cover.hpp"
#include "engine/bound/knapsack.hpp"

namespace echelon {

/// A branching decision on one lane.
struct LaneRule {
  int customer;
  int dc;
  bool forced;  ///< Else forbidden.
};

/// The part of the plans that one node of the tree stands for.
struct Restriction {
  std::vector<DcStatus> status;
  std::vector<LaneRule> rules{};  ///< Only on DCs that `status` opens.
};

/// The Lagrangian relaxation of "each customer is served once". With a value on each customer, what is left is a
/// knapsack for each DC and the choice of DCs that cover the total load. Any values give a valid bound.
class Relaxation {
 public:
  explicit Relaxation(const PricedCosts& costs);

  /// False if the restriction is plainly infeasible.
  bool restrict_to(const Restriction& restriction);
  /// The bound at these customer values. `thorough` solves every knapsack, which sharpens `reduced_cost`.
  double evaluate(const std::vector<double>& customer_value, bool thorough = false);

  /// The last evaluation's choice, with the forced lanes.
  [[nodiscard]] const std::vector<int>& open() const { return open_; }
  [[nodiscard]] const std::vector<Assignment>& shares() const { return shares_; }
  /// A DC's fixed cost less what it gains from customers.
  [[nodiscard]] double net_cost(int dc) const { return dcs_[dc].net_cost; }
  /// For an undecided DC: the bound if it had to be open, or had to be closed.
  [[nodiscard]] double bound_if(int dc, bool open) const;
  [[nodiscard]] double capacity_price() const { return cover_.capacity_price(); }
  [[nodiscard]] const Distribution& sites() const { return costs_.sites(); }
  Work take_work() { return std::exchange(work_, 0) + knapsack_.take_work() + cover_.take_work(); }

 private:
  struct DcState {
    LoadRange range{0, 0};
    std::vector<int> forbidden;
    Knapsack::Memory memory;
    std::vector<Pick> picks;
    double net_cost = 0;
    int item = kNone;  ///< Position among the undecided DCs.
    bool solved = false;
    bool chosen = false;
  };

  [[nodiscard]] GainRow gains(int dc) const;
  void solve_dc(int dc);
  const Cover::Result& choose_dcs(bool thorough);

  const PricedCosts& costs_;
  Knapsack knapsack_;
  Cover cover_;
  std::vector<DcState> dcs_;
  std::vector<int> forced_open_;
  std::vector<int> undecided_;
  std::vector<Assignment> forced_lanes_;
  std::vector<double> value_;  ///< Minus infinity for customers that the restriction places.
  std::vector<double> net_costs_;
  std::vector<int> open_;
  std::vector<Assignment> shares_;
  double lp_bound_ = 0;
  double prohibitive_ = 1;
  Work work_ = 0;
};

/// No plan's priced cost is above this, so a bound beyond it proves that there is no plan.
double cost_ceiling(const PricedCosts& costs, const std::vector<DcStatus>& status);

}  // namespace echelon
