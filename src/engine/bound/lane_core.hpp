#pragma once

#include <vector>

#include "model/basics.hpp"

namespace echelon {

/// The lanes that matter to the relaxation, by DC. Every lane left out costs at least its customer's `most_value`, so
/// at values up to that it gains nothing, and the bound holds for the whole network.
struct LaneCore {
  std::vector<int> first;  ///< Where each DC's lanes begin, and the last ends.
  std::vector<int> customer;
  std::vector<double> cost;
  std::vector<double> load;
  std::vector<double> most_value;  ///< By customer. Infinite where no lane is left out.
  std::vector<double> step_scale;  ///< By customer: how far its value is likely to move, against the others'.
  std::vector<int> first_suitor;   ///< Where each customer's part of `suitors` begins, and the last ends.
  std::vector<int> suitors;        ///< The DCs that gain from the customer, or nearly do.
};

}  // namespace echelon
