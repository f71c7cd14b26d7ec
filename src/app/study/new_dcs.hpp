#pragma once

#include <string>

#include "app/sources.hpp"
#include "echelon/network.hpp"

namespace echelon {

/// Where a study may put DCs.
struct NewDcs {
  bool anywhere = false;  ///< At any customer's place, beside the DCs of the table. Without any DCs, that goes anyway.
  std::string like{};     ///< The DC whose costs and capacity a new one has. Without one it is free, and unlimited.
};

/// Adds a DC at each customer's place, if they are wanted. Where the customers are too many for that, it takes those
/// that best cover the load. Throws InputError if places or a rate are missing, or if the rates, which price the new
/// DCs, do not agree with the lanes of the others.
void add_candidates(Network& network, const NewDcs& wanted, const OnAssumption& assume);

}  // namespace echelon
