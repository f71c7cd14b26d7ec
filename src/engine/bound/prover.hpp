#pragma once

#include <vector>

#include "core/flow/exact.hpp"

namespace echelon {

/// A set of DCs that a bound could not rule out.
struct Proposal {
  std::vector<int> open;
  double bound;
  std::vector<int> plants{};  ///< That go with it, where they are a choice.
  std::vector<int> dc_of{};   ///< Each customer's main DC in the LP, if the set comes from one.
};

/// A method that raises a bound on the whole problem by itself, in slices of counted work. One thread at a time runs
/// it.
class Prover {
 public:
  struct Yield {
    double bound = -kInfinity;  ///< No plan that beats the known cost is cheaper. Infinite if there is none.
    bool finished = false;
    SharedSolution solution{};  ///< The best one met, if it beats the known cost.
    std::vector<Proposal> proposals{};
  };

  virtual ~Prover() = default;
  /// `best` may be null.
  virtual Yield advance(const SharedSolution& best, Effort& effort) = 0;
};

}  // namespace echelon
