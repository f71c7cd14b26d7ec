#pragma once

#include <span>
#include <vector>

#include "core/problem/solution.hpp"
#include "core/supply/flow_lp.hpp"

namespace echelon {

/// What one way of serving the units asks of the upstream.
struct Order {
  Matrix needs;               ///< By site and product.
  double cost = 0;            ///< Of everything from the sites on, but for opening the hubs.
  std::vector<Term> terms{};  ///< What that uses of the rows on arcs.
};

Order make_order(const Problem& problem, const std::vector<int>& open, const std::vector<Share>& shares);

/// With the terms of the gates and hubs that the hint does not shut.
Draw draw_of(const Problem& problem, const Order& order, const Prices& hint);

struct SupplyPlan {
  bool solved = false;    ///< False if time ran out or the LP failed, which proves nothing.
  bool feasible = false;  ///< If not, the flows overrun some capacity, and the prices say which.
  double cost =
      kInfinity;  ///< Of the orders, the flows, and the gates and hubs that are not shut. No penalty is in it.
  Prices prices{};
  std::vector<double> weights{};  ///< Of the orders.
  std::vector<ArcFlow> flows{};
  std::vector<Term> overruns{};  ///< The least that there can be.
  Prices scarcity{};             ///< With overruns: the prices of the LP that minimises them alone.
  Work work = 0;
};

/// The cheapest flows for one order, or for the best weighted mean of several. `hint` says which gates and hubs are
/// shut, and the rows that no arc uses keep its prices. Needs that no open path reaches are left out. Unless
/// the hint holds the charges, they cost only their slopes, and the cost is a mere bound.
SupplyPlan solve_supply(const Problem& problem, std::span<const Order> orders, const Prices& hint,
                        const Deadline& deadline = {});

}  // namespace echelon
