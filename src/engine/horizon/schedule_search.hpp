#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "engine/horizon/schedule_moves.hpp"

namespace echelon {

/// A schedule, with what its design is worth in each period.
struct ValuedSchedule {
  Schedule schedule;
  std::vector<PeriodValue> periods;
  double value = kInfinity;  ///< With the changes, and with penalties where it is not feasible.

  [[nodiscard]] bool is_feasible() const { return std::ranges::all_of(periods, &PeriodValue::feasible); }
};

/// A tabu search over schedules, whose lists hold assets. A schedule has the value of each period's LP, and the cost of
/// its changes. Estimates, and then transport problems, pick the few moves that are worth those LPs, and their stages.
class ScheduleSearch {
 public:
  /// `problems` are the horizon's, or coarse forms of them, and dense.
  ScheduleSearch(const Horizon& horizon, std::vector<const Problem*> problems, const SearchSettings& settings,
                 bool compound_moves);

  /// `hints` are by period. False if time ran out, or an LP failed.
  bool begin(Schedule schedule, std::vector<Duals> hints, Effort& effort);
  /// Makes the best allowed move that opens nothing but `entrants`, which are the same for all steps. Empty if there is
  /// none.
  std::optional<MoveKind> step(const std::vector<int>& entrants, Random& random, Effort& effort);

  [[nodiscard]] const ValuedSchedule& present() const { return present_; }
  [[nodiscard]] int steps_since_best() const { return tabu_.iteration() - best_iteration_; }

 private:
  struct Candidate {
    ScheduleMove move;
    std::vector<double> changes;       ///< By period, weighted. Infinite where it cannot be made.
    std::vector<PeriodValue> periods;  ///< The designs that it leads to, and once they are solved, their values.
  };

  [[nodiscard]] std::uint64_t key_of(int period, const Design& design) const;
  [[nodiscard]] double weighted(int period, const PeriodValue& valued) const;
  [[nodiscard]] std::vector<double> by_stage(const std::vector<double>& changes) const;
  Candidate by_transport(const ScheduleMoves& moves, const ScheduleMove& move, Effort& effort);
  /// False unless it changes the value by less than the cutoff.
  bool by_lp(const ScheduleMoves& moves, Candidate& candidate, double cutoff, Effort& effort);
  void take(int period, PeriodValue valued, Effort& effort);
  void arrive();

  const Horizon& horizon_;
  std::vector<const Problem*> problems_;
  std::vector<double> weight_;  ///< By period. None is 0, so that each is kept feasible.
  double usual_cost_ = 0;       ///< Of a site, over the horizon.
  SiteTabu tabu_;
  ValuedSchedule present_;
  std::vector<std::unique_ptr<PeriodScreen>> screens_;  ///< By period. Null once its design has changed.
  double best_value_ = kInfinity;
  int best_iteration_ = 0;
  std::unordered_map<std::uint64_t, double> known_;  ///< The weighted values of the designs tried, or bounds on them.
};

}  // namespace echelon
