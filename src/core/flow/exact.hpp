#pragma once

#include <vector>

#include "core/flow/design_lp.hpp"
#include "core/flow/transport.hpp"
#include "core/problem/horizon.hpp"
#include "core/supply/supply_lp.hpp"

namespace echelon {

/// Merges repeated pairs, drops slivers that only rounding made, and makes each unit's shares add up to 1.
void tidy_shares(std::vector<Share>& shares, int units);

/// Whether tidy shares serve every unit, within the limits of these open sites and of the rows that no arc is in.
bool keeps_delivery_limits(const Problem& problem, const std::vector<int>& sites, const std::vector<Share>& shares);

/// Whether an open path reaches every need of the order.
bool can_be_supplied(const Problem& problem, const Prices& prices, const Order& order);

/// The assignment at its exact cost, with optimal upstream flows. Null if it breaks any limit or time runs out. Under
/// charges the flows are optimal only for their holds: those of `hint`, or of a short search.
/// The gates that `hint` shuts stay so, and so do its hubs unless they serve a unit. Facilities that are idle close
/// unless a rule keeps them open.
SharedSolution complete_solution(const Problem& problem, const std::vector<int>& site_of, const Prices& hint,
                                 Effort& effort);

/// The same for units that are shared between sites. If a `design` is given, the idle sites that make up a count are
/// taken from it, since others might break a row.
SharedSolution complete_solution(const Problem& problem, std::vector<Share> shares, const Prices& hint, Effort& effort,
                                 const std::vector<int>& design = {});

/// What the upstream lacks for an assignment, as in `SupplyPlan`.
struct Shortage {
  std::vector<Term> overruns{};
  Prices scarcity{};
};

struct Completion {
  SharedSolution plan{};
  Shortage shortage{};  ///< It has overruns only where they are why there is no plan.
};

/// The same, for a caller that can do something about a shortage.
Completion try_to_complete(const Problem& problem, std::vector<Share> shares, const Prices& hint, Effort& effort,
                           const std::vector<int>& design = {});

/// The same with exactly these facilities open, idle or not, since closing one may cost more than keeping it. They
/// must be rising, and hold those that are no choice.
SharedSolution complete_design(const Problem& problem, const std::vector<int>& open, std::vector<Share> shares,
                               const Prices& hint, Effort& effort);

/// Whichever of the two suits the horizon: in a plain one, what is idle closes.
SharedSolution complete_period(const Horizon& horizon, int period, const std::vector<int>& open,
                               std::vector<Share> shares, const Prices& hint, Effort& effort);

/// The whole LP for one set of open sites, with units split as needed.
struct SplitOptimum {
  double bound = -kInfinity;  ///< On every plan that opens exactly these sites and gates. Infinite if there is none.
  Prices prices;              ///< Those that gave the bound.
  std::vector<double> site_price;  ///< By slot, at those prices.
  SharedSolution solution;         ///< Only under split sourcing, and only if it is below the cutoff.
};

/// A transport problem at the given prices, and where prices play a part, the `DesignLp` from there.
SplitOptimum solve_split(const PricedCosts& costs, const std::vector<int>& open, double cutoff, Effort& effort);

}  // namespace echelon
