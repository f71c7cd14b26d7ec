#pragma once

#include <set>
#include <vector>

#include "engine/bound/dive.hpp"

namespace echelon {

/// The open nodes of the branch-and-bound tree, best bound first. Not thread-safe.
class Tree {
 public:
  explicit Tree(Node root);

  /// The best node of the wanted kind, or else of the other; there must be one. Its bound still counts until `finish`.
  Node take(bool prefer_lanes);
  void finish(double taken_bound, std::vector<Node> nodes, double unsettled);
  void prune(double level);

  /// No plan below the pruning level costs less. Infinite once the tree is exhausted.
  [[nodiscard]] double bound() const;
  [[nodiscard]] bool has_dc_nodes() const { return !dc_nodes_.empty(); }
  [[nodiscard]] bool has_nodes() const { return !dc_nodes_.empty() || !lane_nodes_.empty(); }

 private:
  struct ByBound {
    bool operator()(const Node& a, const Node& b) const { return a.bound < b.bound; }
  };
  using Nodes = std::multiset<Node, ByBound>;

  void add(Node node);
  void drop_worst(Nodes& nodes);

  Nodes dc_nodes_;
  Nodes lane_nodes_;
  std::multiset<double> taken_;
  double abandoned_ = kInfinity;
  double level_ = kInfinity;
  std::size_t bytes_ = 0;
};

}  // namespace echelon
