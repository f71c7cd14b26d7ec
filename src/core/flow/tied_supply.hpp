#pragma once

#include <vector>

#include "core/supply/joined.hpp"

// Exact costing over a horizon. Where the periods are tied, one LP finds the flows of all.
namespace echelon {

/// A plan for a horizon, but for its flows.
struct Outline {
  Schedule schedule;
  std::vector<std::vector<Share>> shares;  ///< By period, as is the next.
  std::vector<Prices> hints;               ///< With the slopes of stock, and the charges' holds if there are any.
};

/// With the holds that its flows have.
Outline outline_of(const Horizon& horizon, const Solution& plan);

/// The supply of all periods as one problem.
class TiedSupply {
 public:
  /// `orders` are by period, and stand for the outline's shares. The horizon and the outline must outlive it.
  TiedSupply(const Horizon& horizon, const Outline& outline, const std::vector<Order>& orders, Effort& effort);
  TiedSupply(const Horizon& horizon, const Outline& outline, Effort& effort);

  [[nodiscard]] const Joined& joined() const { return joined_; }
  [[nodiscard]] const Order& order() const { return order_; }
  [[nodiscard]] Prices hint() const;

  /// At these prices' holds, or at those of a short search.
  SupplyPlan solve(const Prices& hint, Effort& effort) const;
  /// Of those flows, with the outline's shares. Null if they are not feasible.
  SharedSolution plan(const Prices& hint, Effort& effort) const;

 private:
  const Horizon& horizon_;
  const Outline& outline_;
  std::vector<Duals> hints_;  ///< With the schedule's gates and hubs.
  Joined joined_;
  std::vector<double> order_costs_;
  Order order_;
};

/// The outline at its exact cost, with optimal flows as `complete_period` has them. Null if it breaks any limit or
/// time runs out. Under fixed assignments, each unit keeps the sources of its first period.
SharedSolution complete_horizon(const Horizon& horizon, Outline outline, Effort& effort);

}  // namespace echelon
