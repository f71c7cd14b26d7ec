#pragma once

#include "core/flow/tied_supply.hpp"
#include "core/problem/horizon.hpp"
#include "engine/assign/assign.hpp"

namespace echelon {

/// A plan of a tied horizon with this schedule, or null. `duals` are by period, and those of the schedule's LP.
SharedSolution plan_tied(const Horizon& horizon, const Schedule& schedule, const std::vector<Duals>& duals, int length,
                         const Assigner& assigner);

/// The outline with new shares in these periods, each rounded by itself at those duals. Null if that gives no plan.
SharedSolution replan_periods(const Horizon& horizon, Outline outline, const std::vector<int>& periods,
                              const std::vector<Duals>& duals, int length, const Assigner& assigner);

}  // namespace echelon
