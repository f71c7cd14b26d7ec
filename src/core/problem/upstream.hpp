// Everything before the sites, as nodes and arcs. A node is one item at one place. An arc is a way to get a unit of it
// there, from another node, from a recipe of several, or from nothing.
#pragma once

#include <vector>

#include "model/basics.hpp"

namespace echelon {

/// A quantity of one product, or of what one node holds.
struct Amount {
  int item;
  double quantity;
};

/// How much something counts against one of the problem's rows.
struct Term {
  int row;
  double amount;
};

/// What most arcs lack. Terms and inputs are per unit.
struct ArcDetails {
  int gate = kNone;  ///< The facility that must be open.
  std::vector<Term> terms{};
  std::vector<Amount> inputs{};
};

struct Arc {
  double cost = 0;
  int from = kNone;
  int details = 0;  ///< The first are empty.
};

struct ArcFlow {
  int node;  ///< That the arc leads to.
  int arc;
  double quantity;
};

/// An arc together with all before it that is no choice.
struct Route {
  int arc = kNone;
  double cost = 0;
  int gate = kNone;
  std::vector<Term> terms{};
  std::vector<Amount> inputs{};  ///< Nodes that have arcs to choose from.
};

/// An arc draws only on earlier nodes, and on none that has no arcs.
struct Upstream {
  std::vector<int> first_arc{0};  ///< Where each node's arcs begin, and the last ends.
  std::vector<Arc> arcs;
  std::vector<ArcDetails> details{ArcDetails{}};
  std::vector<int> product;   ///< By node. kNone for what no unit demands, such as a material.
  std::vector<double> reach;  ///< By node: the most that any plan sends through it.
  /// By site: its node of the first product, which those of the others follow. kNone where products are free.
  std::vector<int> first_node;
  int unsupplied_site = kNone;  ///< Stands for the unmet demand.
  /// All that is delivered passes a gate, and takes this much of the gate's capacity. By product.
  std::vector<double> capacity_use;
  std::vector<int> capacity_row;  ///< By facility, or kNone.

  [[nodiscard]] int nodes() const { return count(product); }
  [[nodiscard]] int arcs_into(int node) const { return first_arc[node + 1] - first_arc[node]; }
  [[nodiscard]] const ArcDetails& details_of(int arc) const { return details[arcs[arc].details]; }
  [[nodiscard]] bool supplies(int site) const { return !first_node.empty() && first_node[site] != kNone; }
  [[nodiscard]] int node_at(int site, int item) const { return first_node[site] + item; }

  /// Calls `visit(node, quantity)` for all that a unit on the arc draws on.
  template <class Visit>
  void each_input(int arc, const Visit& visit) const {
    if (arcs[arc].from != kNone) visit(arcs[arc].from, 1.0);
    if (arcs[arc].details == 0) return;
    for (const Amount& input : details_of(arc).inputs) visit(input.item, input.quantity);
  }

  /// The nearest arc with a gate that all flow on this one has passed, which may be itself. Else kNone.
  [[nodiscard]] int gated_arc(int arc) const;
  [[nodiscard]] std::vector<Route> routes_into(int node) const;
};

}  // namespace echelon
