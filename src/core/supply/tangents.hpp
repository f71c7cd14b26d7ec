#pragma once

#include <vector>

#include "core/supply/supply_lp.hpp"

namespace echelon {

// Stock is concave in the load, so an LP sees a tangent to each site's curve. A solution at the tangents of an earlier
// one's loads is never dearer than that.

/// By site with stock: where its tangent touches. That is its own load if it has one, and else a usual one for a design
/// of these sites. `loads` may be empty.
std::vector<double> tangent_loads(const Problem& problem, const std::vector<int>& sites,
                                  const std::vector<double>& loads);

/// The slopes there, for `Prices::stock`.
std::vector<double> tangent_slopes(const Problem& problem, const std::vector<int>& sites,
                                   const std::vector<double>& loads);

/// The same, but the hubs' tangents touch at these very loads, however small. The flows at those slopes then cost no
/// more than the ones that made the loads.
std::vector<double> slopes_keeping_hubs(const Problem& problem, const std::vector<int>& sites,
                                        const std::vector<double>& loads);

/// What the stock costs at these loads, less what the prices' slopes charge for it.
double stock_beyond_tangents(const Problem& problem, const Prices& prices, const std::vector<double>& loads);

/// Stock is concave, so it lies above the chord up to the most that a site can send. These slopes give bounds.
std::vector<double> chord_slopes(const Problem& problem);

/// `solve_supply` for one order, again at the tangents of its own loads while that lowers the cost of the hubs' stock.
/// `delivered` is by site: the load of its units. The cost that it gives holds all stock.
SupplyPlan supply_with_stock(const Problem& problem, const Order& order, const std::vector<int>& sites,
                             const std::vector<double>& delivered, const Prices& hint, const Deadline& deadline);

}  // namespace echelon
