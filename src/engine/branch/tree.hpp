#pragma once

#include <map>
#include <set>
#include <vector>

#include "engine/branch/node.hpp"

namespace echelon {

/// A tree, or one rank's part of it, as it is kept for a later run: bounds and restrictions alone.
struct TreeImage {
  double closed = kInfinity;
  std::vector<PackedNode> nodes{};
};

/// The open nodes of a branch-and-bound tree, best bound first. Not thread-safe.
class Tree {
 public:
  /// Its memory grows with the cores that work on it.
  explicit Tree(Node root, int cores = 1);

  /// The best node of the wanted kind, or else of the other; there must be one. Its bound still counts until `finish`.
  Node take(bool prefer_lanes = false);
  /// Puts `nodes` in the place of `taken`, unless those have been forgotten meanwhile.
  void finish(const std::vector<Node>& taken, std::vector<Node> nodes, double closed);
  void prune(double level);

  [[nodiscard]] bool has_site_nodes() const { return !site_nodes_.empty(); }
  [[nodiscard]] bool has_nodes() const { return !site_nodes_.empty() || !lane_nodes_.empty(); }
  /// Over all its nodes: those that wait, those being worked on, and those that are closed. A pruned node counts with
  /// the bound that pruned it, so no plan at all costs less, and any plan can show a fault. Infinite if there is none.
  [[nodiscard]] double bound() const;
  /// False while it still works on its root, whose cuts and prices make it good at any node.
  [[nodiscard]] bool has_branched() const { return has_branched_; }
  /// Of the best nodes that wait, rising.
  [[nodiscard]] std::vector<double> waiting_bounds(int most) const;

  /// Removes every second one of the best nodes that wait, so that both sides are left with equally good work.
  std::vector<PackedNode> hand_out(int most);
  void take_in(const PackedNode& packed);
  /// Drops every node, because other ranks cover them.
  void forget_all();

  /// Beyond about `most_numbers`, one node stands for all of the worst.
  [[nodiscard]] TreeImage image(int most_numbers) const;
  /// Goes on from an image of the whole tree, in place of its own nodes. It must have branched, and have none taken.
  void restore(const TreeImage& image);

 private:
  struct ByBound {
    bool operator()(const Node& a, const Node& b) const { return a.bound < b.bound; }
  };
  using Nodes = std::multiset<Node, ByBound>;

  void add(Node node);
  Node remove(Nodes& nodes, Nodes::const_iterator at);
  void drop_worst(Nodes& nodes);

  Nodes site_nodes_;
  Nodes lane_nodes_;
  std::map<std::int64_t, Node> taken_;  ///< By ticket.
  std::int64_t tickets_ = 0;
  double closed_ = kInfinity;
  double level_ = kInfinity;
  std::size_t bytes_ = 0;
  std::size_t most_bytes_;
  bool has_branched_;
};

}  // namespace echelon
