#pragma once

#include "echelon/network.hpp"

namespace echelon {

/// Whether one lane can stand for what the leg's tariffs give in every period, but for its `freight_factor`.
bool is_rated_alike_in_all_periods(const Network& network, LegKind kind);

/// With a lane for each pair of sites that the rates or tariffs of this leg to customers price, and without those.
/// Throws OutputError if no lanes can stand for them.
Network with_lanes_spelt_out(Network network, LegKind kind);

}  // namespace echelon
