#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <utility>

#include "engine/branch/joint_bounder.hpp"
#include "engine/branch/tree.hpp"
#include "model/generator.hpp"
#include "support/brute_force.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/walking.hpp"

namespace echelon::test {
namespace {

Network choosing_plants(int seed) {
  Network net =
      generate_network({.dcs = 4, .customers = 12, .products = 2, .plants = 4, .suppliers = 2, .materials = 1}, seed,
                       {GeneratedRule::kPlantOpening});
  net.sourcing = Sourcing::kSplit;
  return net;
}

double least_bound(const Explored& explored) {
  double bound = explored.closed;
  for (const Node& node : explored.nodes) bound = std::min(bound, node.bound);
  return bound;
}

TEST(JointBounder, PricesLiftTheRootAboveTheOptimumWithoutPlantLimits) {
  int lifted = 0;
  for (int seed = 0; seed < 8; ++seed) {
    const Translated whole(tiny_network(seed, Twist::kPlantCapacity));
    Ground ground{.horizon = whole.horizon, .has_coarse_root = false};
    Effort effort = unhurried();
    const Explored root = make_joint_bounder(ground)->explore({.nodes = {joint_root(whole.horizon)}}, effort);
    lifted += least_bound(root) > brute_force(tiny_network(seed, Twist::kNothing)) * (1 + 1e-6) ? 1 : 0;
  }
  EXPECT_GE(lifted, 4) << "at prices of zero, no bound can be";
}

TEST_F(Cbc, IsMetByTheJointTreeWhereUnitsMayBeSplit) {
  for (int seed = 0; seed < seeds_to_try(3); ++seed) {
    const Translated whole(choosing_plants(seed));
    const double optimum = optimum_of_export(whole.net);
    Ground ground{.horizon = whole.horizon, .has_coarse_root = false};
    const auto bounder = make_joint_bounder(ground);
    Tree tree(joint_root(whole.horizon));
    SharedSolution best;
    for (Effort effort = unhurried(); tree.has_nodes();) {
      const Errand errand{.nodes = {tree.take()}, .best = best};
      Explored explored = bounder->explore(errand, effort);
      if (explored.solution && (!best || explored.solution->cost < best->cost)) best = explored.solution;
      tree.finish(errand.nodes, std::move(explored.nodes), explored.closed);
      ASSERT_LE(tree.bound(), optimum * (1 + 2e-7)) << seed;
    }
    EXPECT_NEAR(tree.bound(), optimum, 2e-7 * optimum) << seed;
    EXPECT_NEAR(best->cost, optimum, 2e-7 * optimum) << seed;
  }
}

TEST(JointBounder, ClimbsInSlicesAsFarAsInOneGoAndOnAnyCores) {
  const Translated whole(choosing_plants(1));
  Ground ground{.horizon = whole.horizon, .has_coarse_root = false};
  Effort effort = unhurried();
  const Explored at_once = make_joint_bounder(ground)->explore({{joint_root(whole.horizon)}}, effort);
  ASSERT_EQ(at_once.nodes.size(), 2U);

  const auto bounder = make_joint_bounder(ground);
  Explored sliced{.nodes = {joint_root(whole.horizon)}};
  effort.cores = 3;
  int slices = 0;
  for (; count(sliced.nodes) == 1; ++slices)
    sliced = bounder->explore({.nodes = sliced.nodes, .slice = 300'000}, effort);
  EXPECT_GT(slices, 3);
  ASSERT_EQ(sliced.nodes.size(), 2U);
  EXPECT_NEAR(least_bound(sliced), least_bound(at_once), 2e-3 * least_bound(at_once));
}

}  // namespace
}  // namespace echelon::test
