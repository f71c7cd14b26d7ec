// Everything before the sites, as nodes and arcs. A node is one item at one place. An arc is a way to get a unit of it
// there, from another node, from a recipe of several, or from nothing.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/problem/charge.hpp"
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

/// What only the arcs with a gate, a recipe or a store have. Inputs are per unit.
struct ArcDetails {
  int gate = kNone;  ///< The facility that must be open.
  std::vector<Amount> inputs{};
  double load = 0;    ///< That a unit adds to the gate, if that is a hub.
  int store = kNone;  ///< Whose goods it brings.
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

/// Where one product may stay from one period to the next. What was kept comes by an arc from nothing, which costs
/// nothing and counts against the site's storage. So a period by itself is a relaxation, but for its minimums on arcs.
/// The horizon ties that arc to the period before.
struct Store {
  int node;
  int arc;    ///< kNone if nothing can be there at the start.
  int asset;  ///< The DC, or the plant after all DCs.
  int product;
};

/// An arc together with all before it that is no choice.
struct Route {
  int arc = kNone;
  double cost = 0;
  int gate = kNone;
  std::vector<Term> terms{};
  std::vector<Amount> inputs{};   ///< Nodes that have arcs to choose from.
  std::vector<Amount> charges{};  ///< With the weight that it puts on each.
  std::vector<Amount> stores{};   ///< That it takes goods from.
};

/// An arc draws on no node that has no arcs, and only on earlier ones or on those of its own circle. No term on a
/// circle is negative, so going round never gains.
struct Upstream {
  std::vector<int> first_arc{0};  ///< Where each node's arcs begin, and the last ends.
  std::vector<Arc> arcs;
  std::vector<ArcDetails> details{ArcDetails{}};
  std::vector<int> first_term{0};  ///< By arc, like `first_arc`.
  std::vector<Term> terms;         ///< Per unit.
  bool has_negative_terms = false;
  std::vector<std::vector<int>> circles;  ///< Sets of nodes that may draw on each other.
  std::vector<int> circle_of;             ///< By node, or kNone. Empty if there are no circles.
  std::vector<int> hubs;                  ///< The sites that arcs need open, rising.
  std::vector<int> product;               ///< By node. kNone for what no unit demands, such as a material.
  std::vector<double> reach;              ///< By node: the most that any plan sends through it.
  /// By site: its node of the first product, which those of the others follow. kNone where products are free.
  std::vector<int> first_node;
  int unsupplied_site = kNone;  ///< Stands for the unmet demand.
  /// If there are gates, all that is delivered passes one, and takes this much of its capacity. By product.
  std::vector<double> capacity_use;
  std::vector<int> capacity_row;  ///< By facility, or kNone.
  std::vector<double> capacity;   ///< By facility: what that row leaves it. Infinite without one.

  std::vector<Charge> charges;
  std::vector<Amount> charge_of;  ///< By arc: its charge or kNone, and the weight of a unit. Empty without charges.
  std::vector<Inlet> inlets;

  std::vector<Store> stores;      ///< The same in every period.
  std::vector<double> most_kept;  ///< By product, at all sites together. Empty without storage.
  int carrying_periods = 1;       ///< Those that it joins by arcs from store to store.

  [[nodiscard]] int nodes() const { return count(product); }
  [[nodiscard]] int arcs_into(int node) const { return first_arc[node + 1] - first_arc[node]; }
  [[nodiscard]] const ArcDetails& details_of(int arc) const { return details[arcs[arc].details]; }
  [[nodiscard]] std::span<const Term> terms_of(int arc) const {
    return {terms.data() + first_term[arc], terms.data() + first_term[arc + 1]};
  }
  [[nodiscard]] Amount charge_on(int arc) const { return charge_of.empty() ? Amount{kNone, 0} : charge_of[arc]; }
  [[nodiscard]] bool is_on_circle(int node) const { return !circle_of.empty() && circle_of[node] != kNone; }
  [[nodiscard]] bool is_hub(int facility) const { return std::ranges::binary_search(hubs, facility); }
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
