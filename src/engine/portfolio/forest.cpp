// A tree hands out nodes, and a bounder turns them into children outside the lock. Bounders learn cuts and multipliers,
// so they are kept, and each serves one thread at a time.

#include "engine/portfolio/forest.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

constexpr std::array kAllTrees{TreeKind::kFixedPrices, TreeKind::kLp, TreeKind::kJoint};
/// By TreeKind. A dive finds its plans at its end, while the others lose nothing by stopping.
constexpr std::array<Work, kTreeKinds> kTreeSlices{400'000'000, 15'000'000, 100'000'000};
/// More reuse the LP's basis better, and stray farther from the best bound.
constexpr int kLpNodesAtOnce = 12;
/// About 2 MB, which a checkpoint writes in some hundredths of a second.
constexpr int kMostNumbersStored = 250'000;

}  // namespace

Forest::Forest(Setup setup) : setup_(std::move(setup)) {
  for (StoredTree& stored : setup_.stored) slot(stored.kind).stored = std::move(stored.image);
}

void Forest::plant(TreeKind kind, Node root, Use use, std::function<std::unique_ptr<Bounder>()> make_bounder) {
  Slot& own = slot(kind);
  own.tree.emplace(std::move(root), setup_.workers).prune(level_);
  own.use = use;
  own.make_bounder = std::move(make_bounder);
  take_up_stored(kind);
}

double Forest::bound(TreeKind kind) const {
  return std::max(slot(kind).whole_bound, setup_.division == nullptr ? -kInfinity : setup_.division->bound(kind));
}

void Forest::prune(double level) {
  level_ = level;
  for (Slot& own : slots_) {
    if (own.tree) own.tree->prune(level);
  }
  trade();
}

void Forest::trade() {
  for (const TreeKind kind : kAllTrees) {
    Slot& own = slot(kind);
    if (!own.tree || own.use == Use::kGuide) continue;
    const bool is_shared = setup_.division != nullptr && own.use == Use::kBound;
    if (!is_shared || setup_.division->trade(kind, *own.tree))
      own.whole_bound = std::max(own.whole_bound, own.tree->bound());
  }
}

std::vector<StoredTree> Forest::store() const {
  std::vector<StoredTree> trees;
  for (const TreeKind kind : kAllTrees) {
    const Slot& own = slot(kind);
    if (own.stored) {
      trees.push_back({.kind = kind, .image = *own.stored});
    } else if (own.tree && own.tree->has_branched() && own.use == Use::kBound) {
      trees.push_back({.kind = kind, .image = own.tree->image(kMostNumbersStored)});
      if (setup_.division != nullptr) setup_.division->qualify(trees.back());
    }
  }
  return trees;
}

void Forest::take_up_stored(TreeKind kind) {
  Slot& own = slot(kind);
  if (own.stored && own.tree->has_branched() && own.use != Use::kGuide)
    own.tree->restore(*std::exchange(own.stored, std::nullopt));
}

bool Forest::can_explore(TreeKind kind) const {
  const Slot& own = slot(kind);
  if (!own.tree || !own.tree->has_nodes()) return false;
  const bool has_done_its_job = own.use == Use::kRootBound && own.tree->has_branched();
  return !has_done_its_job && std::ranges::count(own.busy, true) < setup_.workers;
}

TreeTask Forest::take(TreeKind kind, SharedSolution best, bool prefer_lanes) {
  ECHELON_ASSERT(can_explore(kind));
  Slot& own = slot(kind);
  TreeTask task{.kind = kind};
  task.errand.best = std::move(best);
  task.errand.slice = kTreeSlices[static_cast<int>(kind)];
  const int wanted = kind == TreeKind::kLp ? std::max(1, count(own.tree->waiting_bounds(2 * kLpNodesAtOnce)) / 2) : 1;
  while (count(task.errand.nodes) < wanted) task.errand.nodes.push_back(own.tree->take(prefer_lanes));
  if (own.tree->has_nodes()) task.errand.rival = own.tree->waiting_bounds(1).front();
  if (!own.make_bounder) return task;

  // The first that is free, since it has learnt most.
  const auto worker = std::ranges::find(own.busy, false) - own.busy.begin();
  if (worker == count(own.busy)) {
    own.bounders.push_back(own.make_bounder());
    own.busy.push_back(false);
  }
  own.busy[worker] = true;
  task.bounder = own.bounders[worker].get();
  return task;
}

void Forest::merge(TreeTask& task, bool is_current) {
  Slot& own = slot(task.kind);
  for (int worker = 0; worker < count(own.busy); ++worker)
    own.busy[worker] = own.busy[worker] && own.bounders[worker].get() != task.bounder;
  if (own.tree && is_current) {
    own.tree->finish(task.errand.nodes, std::move(task.explored.nodes), task.explored.closed);
    take_up_stored(task.kind);
  }
  trade();
}

}  // namespace echelon
