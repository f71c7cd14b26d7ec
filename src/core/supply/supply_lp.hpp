#pragma once

#include <span>
#include <vector>

#include "core/problem/solution.hpp"

namespace echelon {

/// What one way of serving the units asks of the upstream.
struct Order {
  Matrix needs;     ///< By site and product.
  double cost = 0;  ///< Of everything from the sites on.
};

Order make_order(const Problem& problem, const std::vector<int>& open, const std::vector<Share>& shares);

struct SupplyPlan {
  bool solved = false;      ///< False if time ran out or the LP failed, which proves nothing.
  bool feasible = false;    ///< If not, the flows overrun some capacity, and the prices say which.
  double cost = kInfinity;  ///< Of the orders, the flows and the gates that are not shut, with no penalty for overruns.
  Prices prices{};
  std::vector<double> weights{};  ///< Of the orders.
  std::vector<ArcFlow> flows{};
  Work work = 0;
};

/// The cheapest flows for one order, or for the best weighted mean of several. `hint` says which gates are shut, and
/// the rows of the lanes keep its prices. Needs that no open path reaches are left out.
SupplyPlan solve_supply(const Problem& problem, std::span<const Order> orders, const Prices& hint,
                        const Deadline& deadline = {});

}  // namespace echelon
