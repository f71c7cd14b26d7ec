#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "engine/portfolio/activity.hpp"
#include "engine/portfolio/bounds.hpp"
#include "engine/portfolio/elite_pool.hpp"
#include "engine/portfolio/learner.hpp"
#include "engine/portfolio/patchwork.hpp"
#include "engine/portfolio/proposals.hpp"
#include "engine/search/search.hpp"
#include "engine/search/walker.hpp"

namespace echelon {

/// sites and an assignment to begin a walk from. Either may be partial or break limits.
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
  int failures = 0;           ///< Of earlier builds.

  std::vector<Step> steps;
  PatchResult patched;
  std::optional<double> walk_cost;  ///< The least of a walker's walk that has ended.
  double cost = kInfinity;
  Work work = 0;
};

/// Decides what to work on next, and gathers the results. `next` and `merge` must not overlap with any other call but
/// `execute`, of which any number may run at once. Nothing here reads a clock, so the order of calls decides all.
class Coordinator {
 public:
  /// Throws OutOfTime.
  Coordinator(const Problem& problem, ElitePool& pool, const Options& options, Parts parts,
              const Deadline& deadline = {}, Division* division = nullptr, std::vector<StoredTree> stored = {});

  void add_start(Start start) { starts_.push_back(std::move(start)); }
  /// Publishes a plan, and queues its crossover with the best one if that beats both.
  PoolEvent publish(const Elite& elite);

  /// Empty while all searches are busy and the tree has nothing to do.
  std::optional<Task> next();
  void execute(Task& task, const Deadline& deadline);
  /// Sets the pool events in the task's steps.
  void merge(Task& task);

  /// A quick proof leaves the pool nearly empty. This fills it from the site sets next to the best one.
  void add_alternatives(const Deadline& deadline);

  /// No plan costs less. Infinite if there is no plan, and minus infinity until something is known. It is not clipped
  /// to the best plan, so that a fault shows.
  [[nodiscard]] double bound() const { return bounds_.bound(); }
  [[nodiscard]] bool is_at_root() const { return bounds_.is_at_root(); }
  [[nodiscard]] std::vector<StoredTree> store_trees() const { return bounds_.store(); }
  [[nodiscard]] const Methods& methods() const { return methods_; }
  [[nodiscard]] std::int64_t iterations() const { return iterations_; }
  [[nodiscard]] const Learner& learner() const { return learner_; }
  /// Of a search that is not busy.
  [[nodiscard]] const Search& search(int index) const { return searches_[index]; }

 private:
  [[nodiscard]] double cutoff() const { return pruning_level(problem_, pool_.best_cost()); }
  [[nodiscard]] bool has_begun() const { return count(idle_) < count(searches_) || iterations_ > 0; }
  [[nodiscard]] EffortShares::Choices possible_activities() const;
  int take_search(const Task& task);
  void walk(Task& task, Search& search, const Outlook& outlook, Effort& effort) const;
  /// Sets up the task that must come before any other, if there is one.
  bool take_urgent(Task& task);
  void run_search(Task& task, Effort& effort);
  void merge_patchwork(Task& task);
  void merge_search(Task& task);
  void merge_tree(Task& task);
  SharedSolution settle(const Task& task, const Assigner& assigner) const;

  const Problem& problem_;
  ElitePool& pool_;
  Parts parts_;
  Methods methods_;
  std::shared_ptr<Coarse> coarse_;  ///< Where there are walks over designs.
  Learner learner_;
  EffortShares shares_;
  std::vector<Search> searches_;
  std::deque<int> idle_;
  Bounds bounds_;
  std::optional<Patchwork> patchwork_;
  std::map<Activity, std::vector<std::unique_ptr<Walker>>> walkers_;  ///< By their activity, and then by search.
  std::deque<Proposal> suggestions_;                                  ///< For walks over designs, the latest last.
  std::set<std::uint64_t> suggested_;
  bool has_taken_suggestion_ = false;  ///< Since the root made its last.
  Work work_ = 0;
  Work work_at_best_ = 0;
  Proposals proposals_;
  std::deque<Start> starts_;
  std::vector<int> crossed_;
  std::int64_t iterations_ = 0;
};

}  // namespace echelon
