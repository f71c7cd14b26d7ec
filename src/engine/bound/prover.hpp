#pragma once

#include <vector>

#include "core/flow/exact.hpp"
#include "engine/bound/open_nodes.hpp"

namespace echelon {

/// A set of sites that a bound could not rule out.
struct Proposal {
  std::vector<int> open;
  double bound;
  std::vector<int> plants{};   ///< That go with it, where they are a choice.
  std::vector<int> site_of{};  ///< Each unit's main site in the LP, if the set comes from one.
};

/// A tree that raises a bound on the whole problem by itself, in slices of counted work. One thread at a time uses it.
class Prover : public OpenNodes {
 public:
  struct Yield {
    SharedSolution solution{};  ///< The best one met, if it beats the known cost.
    std::vector<Proposal> proposals{};
  };

  /// Works for about `slice`. `best` may be null.
  virtual Yield advance(const SharedSolution& best, Work slice, Effort& effort) = 0;
  /// Whether `advance` can still raise the bound.
  [[nodiscard]] virtual bool has_work() const = 0;
};

}  // namespace echelon
