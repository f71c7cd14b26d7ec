#pragma once

#include <vector>

#include "core/problem/effort.hpp"
#include "core/problem/horizon.hpp"
#include "core/supply/prices.hpp"

namespace echelon {

/// Under storage and free assignments: brings the duals near those of the LP of all periods, which from none would take
/// far longer. `problems` are the horizon's or coarse forms of them, and `duals` are by period too.
void warm_up(const Horizon& horizon, const std::vector<const Problem*>& problems, const Schedule& schedule,
             std::vector<Duals>& duals, Effort& effort);

}  // namespace echelon
