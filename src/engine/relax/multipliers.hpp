#pragma once

#include <utility>
#include <vector>

#include "engine/relax/tiles.hpp"

namespace echelon {

/// How the multipliers of the joint relaxation are laid out. The units' values come first, block by block. Each other
/// one is the price of a *relaxed row*, in money for its whole size, and may not be negative.
///
/// The relaxed rows are the problem's own, the sites' minimums, and the *links*: for each zone, product and optional
/// gate or hub, no more passes it for that zone than its opening times the zone's demand. Links keep one that is
/// partly open from supplying all that lies near it.
struct MultiplierLayout {
  explicit MultiplierLayout(const Tiles& tiles);

  [[nodiscard]] int size() const { return count(step_scale); }
  [[nodiscard]] bool has_links() const { return !linked.empty(); }
  [[nodiscard]] int link_of(int zone, int product, int gate) const {
    return link_column[gate] == kNone ? kNone : links[zone * products + product][link_column[gate]];
  }

  int values = 0;
  int first_link = 0;  ///< The links come last.
  int products = 0;
  std::vector<int> linked;         ///< The facilities that have links.
  std::vector<int> link_column;    ///< By facility: its position among those, or kNone.
  std::vector<double> row_size;    ///< By multiplier.
  std::vector<double> step_scale;  ///< By multiplier: how far it moves for a slope of 1, against the others.
  // Multipliers, or kNone.
  std::vector<int> of_row;
  /// Rows that also need the gate before their arcs open, such as a lane's limit, each with a second multiplier.
  std::vector<std::pair<int, int>> twins;
  std::vector<int> of_minimum;  ///< By site.
  Grid<int> links;              ///< By zone and product, and then by position in `linked`.
  /// By facility: the room that its opening gives in each relaxed row, as a share of the row's size. Less than 0 where
  /// it takes some.
  std::vector<std::vector<Term>> gated_by;
  /// By site, for a hub with stock: its links, each with the load that it stands for. The hub chooses among them as
  /// among units, so they are not in `gated_by`.
  std::vector<std::vector<Term>> passing;
  std::vector<Term> ungated;  ///< The same for the room that is there anyway.
  double use_to_cover = 0;

 private:
  int add(double size, double units_worth);
  void add_twins(const Problem& problem);
  void add_links(const Tiles& tiles, const std::vector<double>& demand);
};

/// The facilities that have links: the gates and hubs that are a choice, and the hubs with stock.
std::vector<int> linked_facilities(const Problem& problem);

}  // namespace echelon
