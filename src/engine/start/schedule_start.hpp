#pragma once

#include <vector>

#include "core/problem/horizon.hpp"
#include "engine/assign/design.hpp"
#include "engine/assign/rounding.hpp"
#include "engine/relax/ground.hpp"

namespace echelon {

// Where a walk over schedules begins. `problems` are the horizon's, or coarse forms of them.

/// The plan's sites at the start of each stage, as far as the statuses allow. If it names no plants, all are open.
Schedule schedule_of(const Horizon& horizon, const Plan& plan);

/// The same sites in every stage: the existing ones, or ones that are spread over the load of the busiest period.
Schedule fresh_schedule(const Horizon& horizon, const std::vector<const Problem*>& problems, Random& random,
                        Effort& effort);

/// Whether the stage's statuses and counts allow these facilities, which are rising.
bool keeps_rules(const Horizon& horizon, int stage, const std::vector<int>& open);

/// Makes a schedule keep the statuses, the counts and the capacity, with sites by falling `odds`, and adds sites until
/// each period's LP is feasible, as far as that goes. `hints` are by period, and get its duals. False if the counts
/// or the budget cannot be kept.
bool mend_schedule(const Horizon& horizon, const std::vector<const Problem*>& problems, Schedule& schedule,
                   std::vector<Duals>& hints, const std::vector<double>& odds, Random& random, Effort& effort);

/// Gives the ground coarse problems that suit the schedule, and values it on them from no prices. Throws OutOfTime.
ValuedSchedule value_on_bundles(Schedule schedule, Ground& ground, Effort& effort);

/// A plan of a schedule that was valued on the ground's coarse problems, or null. `plans` are by period: those that
/// are known, or null. If it `widens`, a stage that has no plan gets more sites, and is planned again.
SharedSolution plan_schedule(const Ground& ground, ValuedSchedule valued, std::vector<SharedSolution> plans,
                             double cutoff, int length, bool widens, const Assigner& assigner);

}  // namespace echelon
