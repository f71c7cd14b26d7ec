#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "engine/bound/root.hpp"
#include "engine/joint/joint_bounder.hpp"
#include "engine/portfolio/forest.hpp"
#include "engine/portfolio/methods.hpp"

namespace echelon {

/// All work on the lower bound: the root at fixed prices, and a tree for each way of bounding that suits the problem.
/// As with the coordinator, only `advance_root` and `explore` may run beside other calls.
class Bounds {
 public:
  /// `coarse` may be null.
  Bounds(const Problem& problem, const Methods& methods, Parts parts, const Deadline& deadline, Forest::Setup setup,
         std::shared_ptr<Coarse> coarse = {});

  [[nodiscard]] const std::shared_ptr<const Guide>& guide() const { return guide_; }
  /// No plan costs less. Infinite if there is none.
  [[nodiscard]] double bound() const;
  /// Prunes the trees. Where the plan has other gates open than the guide, the root at fixed prices starts over.
  void on_new_best(const SharedSolution& best);
  /// Gives more effort to the tree that is ahead, and to all as the search goes stale.
  void weigh(EffortShares& shares, double staleness) const;
  /// Trades nodes with other ranks.
  void trade() { forest_.trade(); }
  [[nodiscard]] std::vector<StoredTree> store() const { return forest_.store(); }

  /// True if the root at fixed prices has a stage to do, which the caller must then run.
  bool take_root();
  void advance_root(const SharedSolution& best, Effort& effort);
  void merge_root();
  /// Whether the guide is near enough to its last state to round a plan from.
  [[nodiscard]] bool is_ripe() const;
  [[nodiscard]] bool is_busy() const { return root_busy_; }
  /// Whether a first bound is still to be finished.
  [[nodiscard]] bool is_at_root() const { return root_busy_ || root_wanted_ || is_at_joint_root(); }
  /// Whether the searches wait for the joint root, and it has a slice to do.
  [[nodiscard]] bool is_joint_root_due() const;

  [[nodiscard]] bool can_explore(TreeKind kind) const;
  TreeTask take(TreeKind kind);
  /// Throws std::logic_error if that loses the problem's known optimum.
  void explore(TreeTask& task, const Guide& guide, Effort& effort) const;
  /// The task's plan must have been through `on_new_best`.
  void merge(TreeTask& task, const Guide& guide);

 private:
  /// Under gates, the root and the tree at fixed prices are at those of one design, and only guide the searches.
  [[nodiscard]] bool is_global(TreeKind kind) const { return kind != TreeKind::kFixedPrices || !methods_.gated; }
  [[nodiscard]] bool is_at_joint_root() const { return forest_.is_at_root(TreeKind::kJoint); }
  /// On the whole problem, by this tree on all ranks.
  [[nodiscard]] double bound_by(TreeKind kind) const;
  void take_guide(const std::shared_ptr<const Guide>& joint);

  const Problem& problem_;
  const Methods& methods_;
  Parts parts_;
  Forest forest_;
  std::shared_ptr<const Guide> guide_;
  SharedSolution best_;

  std::unique_ptr<Root> root_;
  bool root_wanted_;
  bool root_busy_ = false;
  double root_bound_ = -kInfinity;
  int stages_ = 0;
  // For the stage under way to start over from: the joint root's prices and values, or the prices of a plan's design.
  std::shared_ptr<const Guide> next_guide_;
  SharedSolution next_plan_;
  std::optional<std::vector<bool>> priced_for_;  ///< The gates of the last such plan.
  std::shared_ptr<const Guide> joint_guide_;

  int dives_ = 0;
};

}  // namespace echelon
