#pragma once

#include <memory>
#include <stdexcept>
#include <vector>

#include "engine/bound/ascent.hpp"
#include "engine/bound/prover.hpp"

namespace echelon {

/// An open node of the branch-and-bound tree. sites are decided first, and then lanes.
struct Node {
  double bound = -kInfinity;  ///< No plan within the restriction costs less.
  Restriction restriction;
  std::shared_ptr<const std::vector<double>> unit_value;  ///< u, for its ascent to start from.
  bool sites_decided = false;
  std::shared_ptr<const Prices> prices{};  ///< Its own upstream prices, once it has them.
  int era = 0;                             ///< How often the tree had forgotten its nodes when this one was taken.
};

struct DiveResult {
  std::vector<Node> nodes;    ///< Together with `closed`, they cover every plan of the start.
  double closed = kInfinity;  ///< The least bound of the parts that were pruned, solved or given up.
  std::vector<Proposal> proposals;
  SharedSolution solution;  ///< The best one met, if it beats the known cost.
};

/// Follows the likelier child down from `node` until it is pruned, is a leaf, or `budget` is spent. `core` may be null.
/// Throws std::logic_error if it loses the problem's known optimum.
DiveResult dive(const PricedCosts& costs, const LaneCore* core, Node node, double known_cost, Work budget,
                Effort& effort);

}  // namespace echelon
