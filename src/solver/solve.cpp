#include "echelon/solve.hpp"
#include "model/validate.hpp"
#include "solver/evaluate.hpp"
#include "solver/solver.hpp"

namespace echelon {

Result solve(const Network& network, const Options& options) {
  const RunSetup setup{.advise = true};
  validate(network);
  for (const Plan& start : options.starts) validate(network, start);
  return solve_network(network, options, setup);
}

Verdict evaluate(const Network& network, Plan& plan) {
  validate(network);
  validate(network, plan);
  return evaluate(Verifier(network), plan, {});
}

}  // namespace echelon
