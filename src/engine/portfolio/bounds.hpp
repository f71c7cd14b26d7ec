#pragma once

#include <memory>
#include <optional>

#include "engine/bound/root.hpp"
#include "engine/bound/tree.hpp"
#include "engine/portfolio/activity.hpp"
#include "engine/portfolio/division.hpp"

namespace echelon {

inline constexpr int kStagesToRipen = 4;

/// All work on the lower bound: the Lagrangian root and its tree, and the provers that suit the problem.
/// As with the coordinator, only `advance_...` may run beside other calls.
class Bounds {
 public:
  /// With a `division`, the trees are shared with other ranks.
  Bounds(const Problem& problem, Parts parts, const Deadline& deadline, Division* division = nullptr);

  [[nodiscard]] const std::shared_ptr<const Guide>& guide() const { return guide_; }
  /// No plan costs less. Infinite if there is none.
  [[nodiscard]] double bound() const;
  /// Prunes the tree. Where the plan has other plants open than the guide, the root starts over with those.
  void on_new_best(const SharedSolution& best);
  /// Gives more effort to the tree that is ahead.
  void weigh(EffortShares& shares, double staleness) const;

  /// Trades nodes with other ranks, for the trees that are not busy.
  void trade();

  /// True if the root has a stage to do, which the caller must then run.
  bool take_root();
  void advance_root(const SharedSolution& best, Effort& effort);
  /// Whether the guide is near enough to its last state to round a plan from.
  [[nodiscard]] bool is_ripe() const { return guide_->core && (tree_ || stages_ >= kStagesToRipen); }
  void merge_root();
  [[nodiscard]] bool is_busy() const { return root_busy_; }

  [[nodiscard]] bool can_dive() const { return tree_ && tree_->has_nodes() && parts_.has(Part::kTree); }
  Node take_node();
  /// The dive's plan must have been through `on_new_best`, and likewise a prover's.
  void merge_dive(const Guide& guide, const Node& taken, DiveResult& result);

  [[nodiscard]] bool can_prove(Activity activity) const;
  void take_prover(Activity activity) { slot(activity).busy = true; }
  Prover::Yield advance_prover(Activity activity, const SharedSolution& best, Work slice, Effort& effort) {
    return slot(activity).prover->advance(best, slice, effort);
  }
  void merge_prover(Activity activity);

 private:
  struct Slot {
    std::unique_ptr<Prover> prover;
    bool busy = false;
  };

  Slot& slot(Activity activity) { return activity == Activity::kLpTree ? lp_tree_ : plant_bound_; }
  /// Where plants are a choice, the root and the tree are of one set of them, and only guide the searches.
  [[nodiscard]] bool is_global() const { return !problem_.upstream.has_choice(); }
  /// On the whole problem, by this tree on all ranks.
  [[nodiscard]] double bound_by(TreeKind kind) const;
  void review(TreeKind kind, OpenNodes& tree);

  const Problem& problem_;
  Parts parts_;
  Division* division_;
  std::unique_ptr<Root> root_;
  std::shared_ptr<const Guide> guide_;
  bool has_root_;  ///< The walk of a two-stage problem needs no guide.
  bool root_wanted_;
  bool root_busy_ = false;
  double root_bound_ = -kInfinity;
  SharedSolution best_;
  std::optional<Prices> new_plants_;  ///< For the stage under way to start over with.
  std::optional<Tree> tree_;
  int stages_ = 0;
  int dives_ = 0;
  Slot lp_tree_;
  Slot plant_bound_;
  /// By TreeKind: the tree's last bound while it covered every plan.
  std::array<double, kTreeKinds> whole_bound_{-kInfinity, -kInfinity, -kInfinity};
};

}  // namespace echelon
