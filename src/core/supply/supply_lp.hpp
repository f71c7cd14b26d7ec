#pragma once

#include <span>
#include <vector>

#include "core/problem/solution.hpp"

namespace echelon {

/// What one way of serving the units asks of the plants.
struct Order {
  Matrix needs;                 ///< By site and product.
  double cost = 0;              ///< Of everything from the sites on.
  std::vector<double> usage{};  ///< Of the limits. If it is empty, they are not checked, and keep their hinted prices.
};

Order make_order(const Problem& problem, const std::vector<int>& open, const std::vector<Share>& shares);

struct SupplyPlan {
  bool solved = false;    ///< False if time ran out or the LP failed, which proves nothing.
  bool feasible = false;  ///< If not, the flows overrun some capacity, and the prices say which.
  double cost =
      kInfinity;  ///< Of the orders, the flows and the plants that are not shut, with no penalty for overruns.
  Prices prices{};
  std::vector<double> weights{};  ///< Of the orders.
  std::vector<Flow> plant_flows{};
  std::vector<Flow> material_flows{};
  Work work = 0;
};

/// The cheapest plant and material flows for one order, or for the best weighted mean of several.
/// `hint` says which plants are shut; its prices only affect the speed, and the choice among equal optima. Needs that
/// no open plant can meet are left out.
SupplyPlan solve_supply(const Problem& problem, std::span<const Order> orders, const Prices& hint,
                        const Deadline& deadline = {});

}  // namespace echelon
