#pragma once

#include <vector>

#include "core/flow/transport.hpp"
#include "core/supply/supply_lp.hpp"

namespace echelon {

/// What a piece of work may read, and where it counts its effort.
struct Effort {
  const Deadline& deadline;
  Work work = 0;
  int failed_lps = 0;  ///< That ran out of time or went wrong. A null solution proves nothing if this has grown.
};

/// Whether an open plant reaches every need of the order at these sites.
bool can_be_supplied(const Upstream& upstream, const Prices& prices, const std::vector<int>& open, const Order& order);

/// The assignment at its exact cost, with optimal upstream flows. Null if it breaks any limit or time runs out.
/// The plants that `hint` shuts stay so. sites and plants that are idle close unless a rule keeps them open.
SharedSolution complete_solution(const Problem& problem, const std::vector<int>& site_of, const Prices& hint,
                                 Effort& effort);

/// The same for units that are shared between sites.
SharedSolution complete_solution(const Problem& problem, std::vector<Share> shares, const Prices& hint, Effort& effort);

/// The whole four-echelon LP for one set of open sites, with units split as needed.
struct SplitOptimum {
  double bound = -kInfinity;  ///< On every plan that opens exactly these sites and plants. Infinite if there is none.
  Prices prices;              ///< Those that gave the bound.
  std::vector<double> site_price;  ///< By slot, at those prices.
  SharedSolution solution;         ///< Only under split sourcing, and only if it is below the cutoff.
};

/// Alternates transport problems at given prices with the supply LP over their mixtures, which gives new prices.
SplitOptimum solve_split(const PricedCosts& costs, const std::vector<int>& open, double cutoff, Effort& effort);

}  // namespace echelon
