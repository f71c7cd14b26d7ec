#pragma once

#include <span>
#include <vector>

#include "core/problem/horizon.hpp"

namespace echelon {

/// The likeliest that each stage allows. `status` and `openness` are by opening.
std::vector<int> round_openings(const Horizon& horizon, std::span<const DcStatus> status,
                                std::span<const double> openness);

}  // namespace echelon
