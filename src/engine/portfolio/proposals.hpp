#pragma once

#include <map>
#include <set>
#include <vector>

#include "engine/branch/node.hpp"

namespace echelon {

/// The site sets that the tree has proposed, most promising first. A set that came close is tried again, for longer.
class Proposals {
 public:
  struct Attempt {
    Proposal proposal{{}, 0};
    int earlier = 0;
    double best_cost = kInfinity;
  };

  void add(Proposal proposal);
  [[nodiscard]] bool has_hope(double cutoff) const { return !queue_.empty() && queue_.begin()->first < cutoff; }
  Attempt take();
  void report(Attempt attempt, double cost);

 private:
  void enqueue(double hope, Attempt attempt);

  std::multimap<double, Attempt> queue_;  ///< By the cost that one more attempt might reach.
  std::set<std::uint64_t> seen_;
};

}  // namespace echelon
