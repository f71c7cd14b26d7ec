#include <gtest/gtest.h>

#include <memory>
#include <vector>

#include "core/problem/translate.hpp"
#include "engine/branch/root.hpp"
#include "engine/branch/tree.hpp"
#include "support/brute_force.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

Node node_at(double bound) {
  Node node;
  node.bound = bound;
  node.multipliers = std::make_shared<const std::vector<double>>();
  return node;
}

TEST(Tree, TakenAndUnsettledNodesStillCountInTheBound) {
  Tree tree(node_at(10));
  const Node root = tree.take(false);
  EXPECT_EQ(tree.bound(), 10);
  tree.finish({root}, {node_at(14), node_at(12)}, kInfinity);
  const Node best = tree.take(false);
  EXPECT_EQ(best.bound, 12);
  tree.finish({best}, {}, 13);
  tree.prune(13.5);
  EXPECT_FALSE(tree.has_nodes());
  EXPECT_EQ(tree.bound(), 13);
}

TEST(Tree, APrunedNodeCountsWithItsOwnBound) {
  Tree tree(node_at(10));
  tree.finish({tree.take(false)}, {node_at(14), node_at(17)}, kInfinity);
  tree.prune(12);
  EXPECT_FALSE(tree.has_nodes());
  EXPECT_EQ(tree.bound(), 14) << "a plan of 12 that the tree never met must show as a fault";
}

TEST(Tree, ANodeThatWasForgottenWhileTakenLeavesNoTrace) {
  Tree tree(node_at(10));
  const Node forgotten = tree.take(false);
  tree.forget_all();
  Tree other(node_at(10));
  other.finish({other.take(false)}, {node_at(10), node_at(10)}, kInfinity);
  tree.take_in(other.hand_out(4).at(0));
  const Node received = tree.take(false);
  tree.finish({forgotten}, {node_at(11)}, 10.5);
  EXPECT_EQ(tree.bound(), 10) << "the received node, of the same bound, is still under way";
  tree.finish({received}, {}, kInfinity);
  EXPECT_EQ(tree.bound(), kInfinity);
}

TEST(Tree, ANodeSurvivesPacking) {
  Node node = node_at(7.5);
  for (int facility = 0; facility < 61; ++facility)
    node.restriction.status.push_back(static_cast<DcStatus>(facility * facility % 3));
  node.restriction.rules = {{.unit = 999'999, .site = 3'000'000, .forced = true},
                            {.unit = 0, .site = 1, .forced = false}};
  const Node back = unpack_node(pack_node(node));
  EXPECT_EQ(back.bound, 7.5);
  EXPECT_EQ(back.restriction.status, node.restriction.status);
  ASSERT_EQ(count(back.restriction.rules), 2);
  const LaneRule& rule = back.restriction.rules[0];
  EXPECT_TRUE(rule.unit == 999'999 && rule.site == 3'000'000 && rule.forced && !back.restriction.rules[1].forced);
}

TEST(Tree, AnImageCoversTakenNodesAndJoinsThoseThatDoNotFit) {
  using enum DcStatus;
  const auto node_with = [](double bound, std::vector<DcStatus> status) {
    return Node{.bound = bound, .restriction = {std::move(status)}};
  };
  Tree tree(node_with(10, {kOptional, kOptional}));
  tree.finish({tree.take()},
              {node_with(11, {kOpen, kOptional}), node_with(12, {kClosed, kOpen}), node_with(13, {kClosed, kClosed})},
              20);
  tree.take();
  Tree later(node_at(10));
  later.restore(tree.image(1));
  EXPECT_EQ(later.bound(), 11);
  const Node first = later.take();
  EXPECT_EQ(first.restriction.status, (std::vector{kOpen, kOptional}));
  const Node rest = later.take();
  EXPECT_EQ(rest.bound, 12);
  EXPECT_EQ(rest.restriction.status, (std::vector{kClosed, kOptional}));
  later.finish({first, rest}, {}, kInfinity);
  EXPECT_EQ(later.bound(), 20);
}

TEST(Dive, ExhaustsTheTreeAtTheOptimum) {
  const Deadline never;
  for (int seed = 0; seed < 2 * kTwists; ++seed) {
    const Network net = tiny_network(200 + seed, static_cast<Twist>(seed % kTwists));
    const double optimum = brute_force(net);
    if (optimum == kInfinity) continue;
    const Problem problem = make_problem(net);
    RootBound root(std::make_shared<const PricedCosts>(problem, zero_prices(problem)));
    Effort effort{never};
    while (!root.finished()) root.advance(nullptr, effort);
    double best = kInfinity;
    Tree tree(root.node());
    while (tree.has_nodes()) {
      const Node node = tree.take(true);
      Explored result = dive(*root.guide().costs, nullptr, node, best, 1'000'000, effort);
      if (result.solution) best = result.solution->cost;
      tree.finish({node}, std::move(result.nodes), result.closed);
    }
    EXPECT_NEAR(best, optimum, 2e-7 * optimum) << seed;
    EXPECT_NEAR(tree.bound(), optimum, 2e-7 * optimum) << seed;
  }
}

}  // namespace

}  // namespace echelon::test
