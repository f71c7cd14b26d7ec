#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "engine/portfolio/activity.hpp"
#include "engine/portfolio/bounds.hpp"
#include "engine/portfolio/director.hpp"
#include "engine/portfolio/elite_pool.hpp"
#include "engine/portfolio/learner.hpp"
#include "engine/portfolio/patchwork.hpp"
#include "engine/portfolio/proposals.hpp"
#include "engine/search/search.hpp"
#include "engine/search/walker.hpp"

namespace echelon {

/// Directs the work on one problem whose costs are linear, with the methods that suit it.
class Coordinator final : public Director {
 public:
  /// Throws OutOfTime.
  Coordinator(const Problem& problem, ElitePool& pool, const Options& options, Parts parts,
              const Deadline& deadline = {}, Division* division = nullptr, std::vector<StoredTree> stored = {});

  Arrival translate(const Network& network, const Plan& plan, Effort& effort) const override;
  PoolEvent publish(const Elite& elite) override;
  std::optional<Task> next() override;
  void execute(Task& task, const Deadline& deadline) override;
  void add_alternatives(const Deadline& deadline) override;

  [[nodiscard]] double bound() const override { return bounds_.bound(); }
  [[nodiscard]] bool is_at_root() const override { return bounds_.is_at_root(); }
  [[nodiscard]] std::vector<StoredTree> store_trees() const override { return bounds_.store(); }
  [[nodiscard]] std::vector<std::string> method_names() const override { return methods_.names(); }

 private:
  void merge_results(Task& task) override;
  [[nodiscard]] double cutoff() const { return pruning_level(problem_, pool_.best_cost()); }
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
  Methods methods_;
  std::shared_ptr<Coarse> coarse_;  ///< Where there are walks over designs.
  Bounds bounds_;
  std::optional<Patchwork> patchwork_;
  std::map<Activity, std::vector<std::unique_ptr<Walker>>> walkers_;  ///< By their activity, and then by search.
};

}  // namespace echelon
