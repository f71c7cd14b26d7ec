#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/solver.hpp"

namespace echelon {

/// The design that is best for the mean demand, and how it fares in the periods as they are.
struct MeanDesign {
  Plan design;                   ///< Its sites alone.
  std::optional<double> cost{};  ///< Over all periods, with the best plan found for each. Unset if some has none.
  std::vector<CostBreakdown> period_costs{};
  std::vector<std::string> explanation{};  ///< Without a cost: why.
};

/// What a run must keep back of its time limit for `compare_with_mean_design`.
double seconds_for_mean_design(const Network& network, const Options& options);

/// For a finished run with a fixed design and several periods without storage; else unset, as it is if the mean demand
/// gets no plan in time. The result takes over that design's plan if it is the cheaper. `options` are those of the run.
std::optional<MeanDesign> compare_with_mean_design(const Verifier& verifier, Options options, Parts parts,
                                                   Result& result);

}  // namespace echelon
