#pragma once

#include <vector>

#include "engine/joint/tiles.hpp"

namespace echelon {

/// How the multipliers of the joint relaxation are laid out. The units' values come first, block by block. Each other
/// one is the price of a *relaxed row*, in money for its whole size, and may not be negative.
///
/// The relaxed rows are the problem's own, the sites' minimums, and the *links*: for each zone, product and optional
/// gate, no more passes the gate for that zone than its opening times the zone's demand. Links keep a gate that is
/// partly open from supplying all that lies near it.
struct MultiplierLayout {
  explicit MultiplierLayout(const Tiles& tiles);

  [[nodiscard]] int size() const { return count(step_scale); }
  [[nodiscard]] int link_of(int zone, int product, int gate) const {
    return links[zone * products + product][gate - first_gate];
  }

  int values = 0;
  int link_zones = 0;  ///< 0 if there are no links.
  int products = 0;
  int first_gate = 0;
  std::vector<double> row_size;    ///< By multiplier.
  std::vector<double> step_scale;  ///< By multiplier: how far it moves for a slope of 1, against the others.
  // Multipliers, or kNone.
  std::vector<int> of_row;
  std::vector<int> of_minimum;             ///< By site.
  Grid<int> links;                         ///< By zone and product, and then by gate.
  std::vector<std::vector<int>> gated_by;  ///< By facility: the multipliers that its opening earns.
  std::vector<int> ungated;
  double use_to_cover = 0;

 private:
  int add(double size, double units_worth);
  void add_links(const Tiles& tiles, const std::vector<double>& demand);
};

}  // namespace echelon
