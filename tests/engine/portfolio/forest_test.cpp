#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <memory>
#include <vector>

#include "engine/portfolio/forest.hpp"

namespace echelon::test {
namespace {

class IdleBounder : public Bounder {
 public:
  Explored explore(const Errand& errand, Effort& /*effort*/) override { return {.nodes = errand.nodes}; }
};

Node one_site_node(double bound, DcStatus status = DcStatus::kOptional) {
  return {.bound = bound, .restriction = {{status}}};
}

/// A joint tree whose root, of bound 1, has been split into nodes of 2 and 5.
Forest branched_forest(Forest::Use use, Forest::Setup setup = {}) {
  Forest forest(std::move(setup));
  Node root = one_site_node(1);
  root.is_root = true;
  forest.plant(TreeKind::kJoint, root, use, [] { return std::make_unique<IdleBounder>(); });
  TreeTask task = forest.take(TreeKind::kJoint, nullptr);
  task.explored.nodes = {one_site_node(2, DcStatus::kOpen), one_site_node(5, DcStatus::kClosed)};
  forest.merge(task);
  return forest;
}

TEST(Forest, CountsATakenNodeUntilItIsMergedAndGivesEachWorkerItsOwnBounder) {
  Forest forest = branched_forest(Forest::Use::kBound, {.workers = 2});
  TreeTask first = forest.take(TreeKind::kJoint, nullptr);
  EXPECT_EQ(first.errand.rival, 5);
  TreeTask second = forest.take(TreeKind::kJoint, nullptr);
  EXPECT_NE(first.bounder, second.bounder);
  second.explored.closed = 9;
  forest.merge(second);
  EXPECT_EQ(forest.bound(TreeKind::kJoint), 2);
  first.explored.closed = 7;
  forest.merge(first);
  EXPECT_EQ(forest.bound(TreeKind::kJoint), 7);
  EXPECT_FALSE(forest.can_explore(TreeKind::kJoint));
}

TEST(Forest, TakesNoBoundFromAGuideAndDoesNotBranchARootBound) {
  EXPECT_EQ(branched_forest(Forest::Use::kGuide).bound(TreeKind::kJoint), -kInfinity);
  EXPECT_THAT(branched_forest(Forest::Use::kGuide).store(), testing::IsEmpty());
  const Forest root_only = branched_forest(Forest::Use::kRootBound);
  EXPECT_EQ(root_only.bound(TreeKind::kJoint), 2);
  EXPECT_FALSE(root_only.can_explore(TreeKind::kJoint));
}

TEST(Forest, GoesOnFromAStoredTreeOnceItsRootIsDone) {
  Forest earlier = branched_forest(Forest::Use::kBound);
  TreeTask task = earlier.take(TreeKind::kJoint, nullptr);
  earlier.merge(task);
  EXPECT_EQ(branched_forest(Forest::Use::kBound, {.stored = earlier.store()}).bound(TreeKind::kJoint), 5);
}

}  // namespace
}  // namespace echelon::test
