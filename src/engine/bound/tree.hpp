#pragma once

#include <set>
#include <vector>

#include "engine/bound/dive.hpp"

namespace echelon {

/// The open nodes of the branch-and-bound tree, best bound first. Not thread-safe.
class Tree : public OpenNodes {
 public:
  explicit Tree(Node root);

  /// The best node of the wanted kind, or else of the other; there must be one. Its bound still counts until `finish`.
  Node take(bool prefer_lanes);
  /// Puts `nodes` in the place of `taken`, unless that has been forgotten meanwhile.
  void finish(const Node& taken, std::vector<Node> nodes, double closed);
  void prune(double level);

  [[nodiscard]] bool has_site_nodes() const { return !site_nodes_.empty(); }
  [[nodiscard]] bool has_nodes() const { return !site_nodes_.empty() || !lane_nodes_.empty(); }

  [[nodiscard]] double bound() const override;
  [[nodiscard]] bool has_branched() const override { return true; }
  [[nodiscard]] std::vector<double> waiting_bounds(int most) const override;
  std::vector<PackedNode> hand_out(int most) override;
  void take_in(const PackedNode& packed) override;
  void forget_all() override;

 private:
  struct ByBound {
    bool operator()(const Node& a, const Node& b) const { return a.bound < b.bound; }
  };
  using Nodes = std::multiset<Node, ByBound>;

  void add(Node node);
  void drop_worst(Nodes& nodes);

  Nodes site_nodes_;
  Nodes lane_nodes_;
  std::multiset<double> taken_;
  double closed_ = kInfinity;
  double level_ = kInfinity;
  std::size_t bytes_ = 0;
  int era_ = 0;
};

}  // namespace echelon
