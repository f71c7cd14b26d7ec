#pragma once

#include <vector>

#include "model/basics.hpp"

namespace echelon {

/// The lanes that matter to the relaxation, by site. Every lane left out costs at least its unit's `most_value`, so
/// at values up to that it gains nothing, and the bound holds for the whole network.
struct LaneCore {
  std::vector<double> floor_price;  ///< By site, as in `SiteRelaxation`. The costs include it.
  std::vector<int> first;           ///< Where each site's lanes begin, and the last ends.
  std::vector<int> unit;
  std::vector<double> cost;
  std::vector<double> load;
  std::vector<double> most_value;  ///< By unit. Infinite where no lane is left out.
  std::vector<double> step_scale;  ///< By unit: how far its value is likely to move, against the others'.
  std::vector<int> first_suitor;   ///< Where each unit's part of `suitors` begins, and the last ends.
  std::vector<int> suitors;        ///< The sites that gain from the unit, or nearly do.
  bool is_vast = false;            ///< An iteration takes so long that fewer and rougher ones must do.
};

}  // namespace echelon
