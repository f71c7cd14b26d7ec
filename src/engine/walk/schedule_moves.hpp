#pragma once

#include <array>
#include <bitset>
#include <memory>
#include <span>
#include <vector>

#include "core/problem/horizon.hpp"
#include "engine/walk/period_screen.hpp"
#include "engine/walk/search.hpp"
#include "engine/walk/site_tabu.hpp"
#include "model/limits.hpp"

namespace echelon {

using Stages = std::bitset<limits::kPeriods>;

/// In some stages, up to two assets go to a size and up to two close. That opens or closes a site from some time on,
/// sooner or later, or for a while, resizes it, or puts another in its place.
struct ScheduleMove {
  std::array<int, 2> opens{kNone, kNone};   ///< Facilities, falling.
  std::array<int, 2> closes{kNone, kNone};  ///< Assets, falling.
  Stages stages{};
  double estimate = kInfinity;  ///< Of the change in the schedule's value. It is exact once the LPs are solved.

  /// With assets on both sides, as the tabu lists have them.
  [[nodiscard]] SiteMove of_assets(const Horizon& horizon) const;
};

/// The moves from one schedule.
class ScheduleMoves {
 public:
  /// `weight` is by period. Both the horizon and the weights must outlive it.
  ScheduleMoves(const Horizon& horizon, std::span<const double> weight, const Schedule& schedule);

  /// Empty where the stage is as the move would have it, or a status forbids that.
  [[nodiscard]] Swap swap_in(const ScheduleMove& move, int stage) const;
  /// Whether it breaks no further count, and leaves the sites enough capacity, or at least no less.
  [[nodiscard]] bool is_allowed(const Swap& swap, int stage, bool minds_capacity = true) const;
  /// Sets the move's stages to those, one at least, that give it the least change. `running` is by stage: what the move
  /// does to the weighted running cost, or infinity where it cannot be made.
  void choose_stages(ScheduleMove& move, std::span<const double> running, bool minds_budget = true) const;

  /// By the screens' estimates: the best moves that are allowed, of sites and of gates, and the best that are tabu.
  /// `screens` are by period, and `entrants` are facilities. `usual_cost` is about that of opening a site.
  [[nodiscard]] std::vector<ScheduleMove> shortlist(std::span<const std::unique_ptr<PeriodScreen>> screens,
                                                    const std::vector<int>& entrants, const SiteTabu& tabu,
                                                    double usual_cost, Search& host, Effort& effort) const;
  /// Whether all that it moves only passes goods on.
  [[nodiscard]] bool is_of_gates(const ScheduleMove& move) const;

 private:
  void estimate(ScheduleMove& move, std::span<const std::unique_ptr<PeriodScreen>> screens, bool minds_capacity) const;

  const Horizon& horizon_;
  std::span<const double> weight_;
  std::vector<std::vector<int>> states_;   ///< By asset: before the plan, and then in each stage.
  std::vector<std::vector<int>> counted_;  ///< By stage and count: how many of its members are open.
  std::vector<Spending> spent_;            ///< By stage.
  std::vector<double> spare_;              ///< By period: the capacity beyond the load.
  std::vector<char> passes_;               ///< By asset: whether it only passes goods on.
  mutable std::vector<double> running_;
};

}  // namespace echelon
