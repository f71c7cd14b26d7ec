// Openings from the joint relaxation.
#pragma once

#include <span>
#include <vector>

#include "engine/relax/horizon_relaxation.hpp"
#include "model/random.hpp"

namespace echelon {

/// The likeliest that each stage allows. `status` and `openness` are by opening.
std::vector<int> round_openings(const Horizon& horizon, std::span<const DcStatus> status,
                                std::span<const double> openness);

/// On the coarse level, from absolute multipliers of its root. Empty if that fails.
std::vector<int> dive_for_design(const Ground& ground, const std::vector<double>& multipliers, Random& random,
                                 Effort& effort);

}  // namespace echelon
