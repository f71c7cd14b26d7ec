#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "engine/horizon/horizon_ground.hpp"
#include "engine/horizon/period_plans.hpp"
#include "engine/horizon/schedule_search.hpp"
#include "engine/search/search.hpp"

namespace echelon {

/// What a search over a horizon knows of the others during one slice of work.
struct HorizonOutlook {
  std::vector<SharedSolution> elites;  ///< Cheapest first. There may be none.
  const PeriodPlans& period_plans;
  const std::vector<int>& liked;         ///< Facilities that the relaxation has opened.
  const Proposal* suggestion = nullptr;  ///< Of openings, for a walk that begins.

  [[nodiscard]] double best_cost() const { return elites.empty() ? kInfinity : elites.front()->cost; }
};

/// Walks over schedules on the coarse problems, and makes plans of the best that it meets. It belongs to one search,
/// whose list sizes and random numbers it uses, and in whose trajectory it leaves its steps and plans. All calls throw
/// OutOfTime while the coarse problems are built.
class ScheduleWalker {
 public:
  explicit ScheduleWalker(HorizonGround& ground) : ground_(ground), horizon_(ground.horizon) {}

  [[nodiscard]] bool is_walking() const { return search_.has_value(); }
  /// Does one slice of work. Returns the walk's least value if it has ended.
  std::optional<double> walk(const HorizonOutlook& outlook, Search& host, Effort& effort);
  /// Makes a plan of a tree's schedule, if its LPs leave hope. `earlier` attempts make it try harder. Gives the plan's
  /// cost.
  double adopt(const HorizonOutlook& outlook, const Proposal& proposal, int earlier, Search& host, Effort& effort);
  /// Plans of the schedules that a short walk from the best plan meets.
  std::vector<SharedSolution> alternatives(const HorizonOutlook& outlook, int most, Work budget, Search& host,
                                           Effort& effort);

 private:
  void set_up(const Deadline& deadline);
  [[nodiscard]] std::vector<Duals> hints_from(const HorizonOutlook& outlook) const;
  Schedule choose_start(const HorizonOutlook& outlook, Random& random, Effort& effort);
  void choose_entrants(const HorizonOutlook& outlook, Random& random);
  bool begin(const HorizonOutlook& outlook, Search& host, Effort& effort);
  void note(MoveKind kind, Search& host, Effort& effort);
  /// The value below which a schedule may give a plan that is cheaper than the best.
  double value_to_beat(const HorizonOutlook& outlook, Search& host, Effort& effort);
  /// Null if some period gets no plan, which is then noted in `failed`.
  SharedSolution realise_schedule(const ValuedSchedule& valued, const PeriodPlans* known, int length, int& failed,
                                  Search& host, Effort& effort) const;
  SharedSolution first_plan(ValuedSchedule valued, Search& host, Effort& effort) const;
  void realise_best(const HorizonOutlook& outlook, double to_beat, bool goes_on, Search& host, Effort& effort);

  HorizonGround& ground_;
  const Horizon& horizon_;
  std::vector<const Problem*> problems_;  ///< The coarse ones.
  std::optional<ScheduleSearch> search_;
  std::vector<int> entrants_;
  double least_value_ = kInfinity;
  std::map<double, ValuedSchedule> met_;  ///< The walk's best schedules that have not been tried, by value.
  std::set<std::uint64_t> tried_;         ///< As plans.
  std::uint64_t walked_from_ = 0;         ///< The last best plan that a walk began at.
  Work work_of_plan_ = 0;
  Work work_since_plan_ = 0;
  std::uint64_t reference_ = 0;  ///< The best plan's schedule, whose coarse value is the next.
  double reference_value_ = kInfinity;
};

}  // namespace echelon
