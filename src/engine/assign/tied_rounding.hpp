#pragma once

#include "core/problem/horizon.hpp"
#include "engine/assign/assign.hpp"

namespace echelon {

/// A plan of a tied horizon with this schedule, or null. `duals` are by period, and those of the schedule's LP.
SharedSolution plan_tied(const Horizon& horizon, const Schedule& schedule, const std::vector<Duals>& duals, int length,
                         const Assigner& assigner);

}  // namespace echelon
