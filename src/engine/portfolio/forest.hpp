#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "engine/branch/tree.hpp"
#include "engine/portfolio/division.hpp"

namespace echelon {

/// Work on one of the trees, from `Forest::take` to `Forest::merge`.
struct TreeTask {
  TreeKind kind = TreeKind::kFixedPrices;
  Bounder* bounder = nullptr;  ///< Null at fixed prices, where a dive needs only the guide.
  Errand errand{};
  Explored explored{};
};

/// A tree for each way of bounding that is in use, with its bounders, its share among the ranks, and what an earlier
/// run left of it.
class Forest {
 public:
  struct Setup {
    int workers = 1;                   ///< That may be at one tree at the same time. Its memory grows with them.
    Division* division = nullptr;      ///< Where other ranks share the trees.
    std::vector<StoredTree> stored{};  ///< Whole trees of an earlier run, to go on from.
  };

  /// What a tree is good for.
  enum class Use : std::uint8_t {
    kGuide,      ///< It holds for one set of gates only.
    kRootBound,  ///< It bounds the whole problem, but does not branch.
    kBound,
  };

  explicit Forest(Setup setup);

  /// In place of any earlier tree of the kind. The bounders are made as they are needed.
  void plant(TreeKind kind, Node root, Use use, std::function<std::unique_ptr<Bounder>()> make_bounder = {});
  void fell(TreeKind kind) { slot(kind).tree.reset(); }
  [[nodiscard]] bool has(TreeKind kind) const { return slot(kind).tree.has_value(); }
  [[nodiscard]] bool is_at_root(TreeKind kind) const { return has(kind) && !slot(kind).tree->has_branched(); }
  /// Whether all nodes that wait have their sites decided.
  [[nodiscard]] bool is_among_lanes(TreeKind kind) const { return !slot(kind).tree->has_site_nodes(); }
  /// The nodes that wait or are being worked on, counted up to about `most`.
  [[nodiscard]] int breadth(TreeKind kind, int most) const {
    return count(slot(kind).tree->waiting_bounds(most)) + static_cast<int>(std::ranges::count(slot(kind).busy, true));
  }

  /// On the whole problem, by this tree on all ranks.
  [[nodiscard]] double bound(TreeKind kind) const;
  /// In this and every later tree.
  void prune(double level);
  /// Trades nodes with other ranks.
  void trade();
  [[nodiscard]] std::vector<StoredTree> store() const;

  /// Whether it has a node that waits, and a worker for it.
  [[nodiscard]] bool can_explore(TreeKind kind) const;
  TreeTask take(TreeKind kind, SharedSolution best, bool prefer_lanes = false);
  /// The task's plan must have pruned the trees. Unless `is_current`, its tree is gone, and its nodes are dropped.
  void merge(TreeTask& task, bool is_current = true);

 private:
  struct Slot {
    std::optional<Tree> tree;
    Use use = Use::kBound;
    std::function<std::unique_ptr<Bounder>()> make_bounder;
    std::vector<std::unique_ptr<Bounder>> bounders;
    std::vector<bool> busy;           ///< By bounder.
    std::optional<TreeImage> stored;  ///< It takes the place of the tree's nodes once the root is done.
    double whole_bound = -kInfinity;  ///< The tree's last bound while it covered every plan.
  };

  Slot& slot(TreeKind kind) { return slots_[static_cast<int>(kind)]; }
  [[nodiscard]] const Slot& slot(TreeKind kind) const { return slots_[static_cast<int>(kind)]; }
  void take_up_stored(TreeKind kind);

  Setup setup_;
  std::array<Slot, kTreeKinds> slots_;
  double level_ = kInfinity;
};

}  // namespace echelon
