#pragma once

#include <vector>

#include "core/flow/transport.hpp"
#include "core/supply/supply_lp.hpp"

namespace echelon {

/// What a piece of work may read, and where it counts its effort.
struct Effort {
  const Deadline& deadline;
  Work work = 0;
};

/// The assignment at its exact cost, with optimal upstream flows. Null if it breaks any limit or time runs out.
/// DCs that serve nobody close unless they are forced open.
SharedSolution complete_solution(const Problem& problem, const std::vector<int>& dc_of, const Prices& hint,
                                 Effort& effort);

/// The same for customers that are shared between DCs.
SharedSolution complete_solution(const Problem& problem, std::vector<Assignment> shares, const Prices& hint,
                                 Effort& effort);

/// Gives a plan, which may break any limit, the cheapest upstream flows. Where none fit, they overrun least.
/// False if time ran out.
bool add_cheapest_flows(const Problem& problem, Plan& plan, const Deadline& deadline = {});

/// The whole four-echelon LP for one set of open DCs, with customers split as needed.
struct SplitOptimum {
  double bound = -kInfinity;     ///< On every plan that opens exactly these DCs. Infinite if there is none.
  Prices prices;                 ///< Those that gave the bound.
  std::vector<double> dc_price;  ///< By slot, at those prices.
  SharedSolution solution;       ///< Only under split sourcing, and only if it is below the cutoff.
};

/// Alternates transport problems at given prices with the supply LP over their mixtures, which gives new prices.
SplitOptimum solve_split(const PricedCosts& costs, const std::vector<int>& open, double cutoff, Effort& effort);

}  // namespace echelon
