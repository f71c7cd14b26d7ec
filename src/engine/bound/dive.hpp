#pragma once

#include <memory>
#include <vector>

#include "engine/bound/ascent.hpp"

namespace echelon {

/// An open node of the branch-and-bound tree. DCs are decided first, and then lanes.
struct Node {
  double bound = -kInfinity;
  Restriction restriction;
  std::shared_ptr<const std::vector<double>> customer_value;
  bool dcs_decided = false;
  std::shared_ptr<const Prices> prices{};  ///< Its own upstream prices, once it has them.
};

/// A set of DCs that the bound could not rule out.
struct Proposal {
  std::vector<int> open;
  double bound;
};

struct DiveResult {
  std::vector<Node> nodes;       ///< Together with `unsettled`, they cover every plan of the start below the cutoff.
  double unsettled = kInfinity;  ///< The least bound of leaves that could be neither solved nor split.
  std::vector<Proposal> proposals;
  SharedSolution solution;  ///< The best one met, if it beats the known cost.
  int visited = 0;
};

/// The bound from which a node cannot hold a plan cheaper than `cost`.
double pruning_level(const Problem& problem, double cost);

/// Follows the likelier child down from `node` until it is pruned, is a leaf, or `budget` is spent.
/// `ceiling` is from `cost_ceiling`.
DiveResult dive(const PricedCosts& costs, Node node, double known_cost, double ceiling, Work budget, Effort& effort);

}  // namespace echelon
