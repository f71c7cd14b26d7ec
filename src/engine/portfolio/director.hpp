#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "echelon/solve.hpp"
#include "engine/portfolio/activity.hpp"
#include "engine/portfolio/elite_pool.hpp"
#include "engine/portfolio/forest.hpp"
#include "engine/portfolio/learner.hpp"
#include "engine/portfolio/patchwork.hpp"
#include "engine/portfolio/proposals.hpp"
#include "engine/search/search.hpp"

namespace echelon {

class PeriodPlans;

/// Sites, or the openings of a horizon, and an assignment to begin a walk from. Either may be partial or break limits.
struct Start {
  std::vector<int> open;
  std::vector<int> site_of;
};

/// One slice of work: what it is given, and what it brings back.
struct Task {
  Activity activity = Activity::kWalk;
  int search = kNone;
  std::shared_ptr<const Guide> guide;
  Work charged = 0;
  bool hasty = false;  ///< Any plan will do.
  std::optional<Start> start;
  Proposals::Attempt attempt;
  std::optional<TreeTask> tree;
  std::optional<Proposal> suggestion;
  Patch patch;
  std::vector<Share> shares;  ///< To be costed.
  std::shared_ptr<const PeriodPlans> period_plans;
  std::shared_ptr<const std::vector<int>> liked;  ///< Facilities that the relaxation of a horizon has opened.
  int failures = 0;                               ///< Of earlier builds.

  std::vector<Step> steps;
  PatchResult patched;
  std::optional<double> walk_cost;  ///< The least of a walker's walk that has ended.
  double cost = kInfinity;
  Work work = 0;
};

/// A plan from outside, in the core's numbers.
struct Arrival {
  SharedSolution solution;  ///< Null if it breaks a limit.
  Start start;
};

/// Decides what to work on next, and gathers the results. `next` and `merge` must not overlap with any other call but
/// `execute` and `translate`, of which any number may run at once. Nothing here reads a clock, so the order of calls
/// decides all.
class Director {
 public:
  virtual ~Director() = default;

  /// Costs the plan afresh, so that nothing that is wrong with it can reach the pool.
  virtual Arrival translate(const Network& network, const Plan& plan, Effort& effort) const = 0;
  void add_start(Start start) { starts_.push_back(std::move(start)); }
  virtual PoolEvent publish(const Elite& elite) = 0;

  /// Empty while all searches are busy and the tree has nothing to do.
  virtual std::optional<Task> next() = 0;
  virtual void execute(Task& task, const Deadline& deadline) = 0;
  /// Sets the pool events in the task's steps.
  void merge(Task& task);

  /// A quick proof leaves the pool nearly empty. This fills it from the designs next to the best one.
  virtual void add_alternatives(const Deadline& deadline) = 0;

  /// No plan costs less. Infinite if there is no plan, and minus infinity until something is known. It is not clipped
  /// to the best plan, so that a fault shows.
  [[nodiscard]] virtual double bound() const = 0;
  /// Whether a first bound is still to be finished.
  [[nodiscard]] virtual bool is_at_root() const = 0;
  [[nodiscard]] virtual std::vector<StoredTree> store_trees() const = 0;
  [[nodiscard]] virtual std::vector<std::string> method_names() const = 0;

  [[nodiscard]] std::int64_t iterations() const { return iterations_; }
  [[nodiscard]] const Learner& learner() const { return learner_; }
  /// Of a search that is not busy.
  [[nodiscard]] const Search& search(int index) const { return searches_[index]; }

 protected:
  Director(ElitePool& pool, const Options& options, Parts parts);

  /// How many workers the forest may have. A repeatable run must not take that from the threads.
  static int tree_workers(const Options& options);
  [[nodiscard]] bool has_begun() const { return count(idle_) < count(searches_) || iterations_ > 0; }
  /// How long the best plan has stood, against how long it took to find.
  [[nodiscard]] double staleness() const;
  /// The latest design from the relaxation that no walk has begun at, as often as that is due.
  std::optional<Proposal> take_suggestion(Random& random);
  [[nodiscard]] bool has_urgent_suggestion() const { return !has_taken_suggestion_ && !suggestions_.empty(); }
  void suggest(const Proposal& proposal, bool is_from_root);

  // NOLINTBEGIN(misc-non-private-member-variables-in-classes): what every director works with
  ElitePool& pool_;
  Parts parts_;
  Learner learner_;
  EffortShares shares_;
  std::vector<Search> searches_;
  std::deque<int> idle_;
  Proposals proposals_;
  std::deque<Start> starts_;
  std::int64_t iterations_ = 0;
  // NOLINTEND(misc-non-private-member-variables-in-classes)

  void note_new_best() { work_at_best_ = work_; }
  /// The plans of a search's task, and what it has taught the learner.
  void merge_steps(Task& task);

 private:
  /// All but the account of the effort.
  virtual void merge_results(Task& task) = 0;

  std::deque<Proposal> suggestions_;  ///< The latest last.
  std::set<std::uint64_t> suggested_;
  bool has_taken_suggestion_ = false;  ///< Since the root made its last.
  Work work_ = 0;
  Work work_at_best_ = 0;
};

}  // namespace echelon
