#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/horizon/horizon_ground.hpp"
#include "engine/horizon/period_plans.hpp"
#include "engine/horizon/schedule_walker.hpp"
#include "engine/portfolio/director.hpp"
#include "engine/portfolio/methods.hpp"

namespace echelon {

/// Directs the work on a horizon that is not plain: walks over schedules, and the joint tree and the LP tree over all
/// periods. The plans of single periods are kept, and spliced.
class HorizonDirector final : public Director {
 public:
  /// Throws OutOfTime.
  HorizonDirector(const Horizon& horizon, ElitePool& pool, const Options& options, Parts parts,
                  const Deadline& deadline = {}, Division* division = nullptr, std::vector<StoredTree> stored = {});

  Arrival translate(const Network& network, const Plan& plan, Effort& effort) const override;
  PoolEvent publish(const Elite& elite) override;
  std::optional<Task> next() override;
  void execute(Task& task, const Deadline& deadline) override;
  void add_alternatives(const Deadline& deadline) override;

  [[nodiscard]] double bound() const override;
  [[nodiscard]] bool is_at_root() const override { return forest_.is_at_root(TreeKind::kJoint); }
  [[nodiscard]] std::vector<StoredTree> store_trees() const override { return forest_.store(); }
  [[nodiscard]] std::vector<std::string> method_names() const override { return methods_.names(); }

 private:
  void merge_results(Task& task) override;
  PoolEvent admit(const Elite& elite);
  /// Whether the root has ended on a design that no walk has begun at.
  [[nodiscard]] bool has_root_design() const;
  [[nodiscard]] bool is_root_walker_idle() const;
  std::optional<Activity> choose_activity(Work& charged);
  void weigh_trees();
  int take_search(Activity activity);
  void run_search(Task& task, Effort& effort);

  const Horizon& horizon_;
  Methods methods_;
  HorizonGround ground_;
  Forest forest_;
  std::vector<std::unique_ptr<ScheduleWalker>> walkers_;  ///< By search.
  int root_walker_ = kNone;                               ///< The search that walks from the root's last design.
  std::shared_ptr<const PeriodPlans> period_plans_;
  std::shared_ptr<const std::vector<int>> liked_ = std::make_shared<const std::vector<int>>();
};

}  // namespace echelon
