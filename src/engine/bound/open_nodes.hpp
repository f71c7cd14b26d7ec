#pragma once

#include <vector>

#include "model/basics.hpp"
#include "model/packed.hpp"

namespace echelon {

/// A node on its way to another rank. Its bound holds whatever prices, cuts and plans that rank has.
struct PackedNode {
  double bound = -kInfinity;
  Packed rest;
};

/// The open nodes of a best-first tree, as far as dividing them among ranks needs to know.
class OpenNodes {
 public:
  virtual ~OpenNodes() = default;

  /// Over all its nodes: those that wait, those being worked on, and those that are closed. A pruned node counts with
  /// the bound that pruned it, so no plan at all costs less, and any plan can show a fault. Infinite if there is none.
  [[nodiscard]] virtual double bound() const = 0;
  /// False while it still works on its root, whose cuts and prices make it good at any node.
  [[nodiscard]] virtual bool has_branched() const = 0;
  /// Of the best nodes that wait, rising.
  [[nodiscard]] virtual std::vector<double> waiting_bounds(int most) const = 0;

  /// Removes every second one of the best nodes that wait, so that both sides are left with equally good work.
  virtual std::vector<PackedNode> hand_out(int most) = 0;
  virtual void take_in(const PackedNode& node) = 0;
  /// Drops every node, because other ranks cover them.
  virtual void forget_all() = 0;
};

/// For `waiting_bounds`, of any ordered container.
template <class Nodes, class BoundOf>
std::vector<double> first_bounds(const Nodes& nodes, int most, const BoundOf& bound_of) {
  std::vector<double> bounds;
  for (auto at = nodes.begin(); at != nodes.end() && count(bounds) < most; ++at) bounds.push_back(bound_of(*at));
  return bounds;
}

/// For `hand_out`, likewise.
template <class Nodes, class Pack>
std::vector<PackedNode> remove_every_second(Nodes& nodes, int most, const Pack& pack_node) {
  std::vector<PackedNode> removed;
  for (auto at = nodes.begin(); count(removed) < most && at != nodes.end() && ++at != nodes.end(); at = nodes.erase(at))
    removed.push_back(pack_node(*at));
  return removed;
}

}  // namespace echelon
