#include "echelon/solve.hpp"
#include "core/flow/exact.hpp"
#include "core/flow/given_plan.hpp"
#include "model/validate.hpp"
#include "solver/solver.hpp"

namespace echelon {

Result solve(const Network& network, const Options& options) {
  const RunSetup setup{.advise = true};
  validate(network);
  for (const Plan& start : options.starts) validate(network, start);
  const Verifier verifier(network);
  return Solver(verifier, options, setup).run();
}

Verdict evaluate(const Network& network, Plan& plan) {
  validate(network);
  validate(network, plan);
  add_cheapest_flows(network, make_problem(network, {.table = TranslateOptions::Table::kOnDemand}), plan);
  return Verifier(network).verify(plan);
}

}  // namespace echelon
