#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "core/problem/translate.hpp"
#include "engine/bound/tree.hpp"
#include "engine/joint/joint_bounder.hpp"
#include "engine/joint/joint_relaxation.hpp"
#include "model/generator.hpp"
#include "model/random.hpp"
#include "support/brute_force.hpp"
#include "support/cbc.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

std::vector<double> shaken(std::vector<double> multipliers, const MultiplierLayout& layout, double size,
                           Random& random) {
  for (int at = 0; at < layout.size(); ++at) {
    if (layout.step_scale[at] > 0) multipliers[at] = multipliers[at] * random.uniform(0.7, 1.6) + random.unit() * size;
  }
  return multipliers;
}

TEST_F(Cbc, IsNeverBelowTheJointRelaxationUnderAnyRules) {
  for (int seed = 0; seed < seeds_to_try(30); ++seed) {
    const Network net = ruled_network(500 + seed);
    const double optimum = optimum_of_export(net);
    if (optimum == kInfinity) continue;
    const Problem problem = make_problem(
        net, {.table = seed % 2 == 0 ? TranslateOptions::Table::kDense : TranslateOptions::Table::kOnDemand});
    const JointGround::Level level(problem, Neighbours(problem).divide({indices(problem.distribution.units())}, 2));
    JointRelaxation relaxation(level.tiles, level.layout);
    ASSERT_TRUE(relaxation.restrict_to(problem.facilities.status));
    const std::vector<double> first = relaxation.to_relative(relaxation.first_multipliers(nullptr), nullptr);
    Random random(seed);
    for (int trial = 0; trial < 40; ++trial)
      EXPECT_LE(relaxation.evaluate(shaken(first, level.layout, 0.002 * trial * optimum, random), false),
                optimum * (1 + 2e-7))
          << seed;
  }
}

TEST(JointRelaxation, ComesToAnEndAtASiteWithARentAndNoCapacity) {
  Network net = two_dcs();
  net.sourcing = Sourcing::kSplit;
  net.dcs[0].capacity = 0;
  net.dcs[1].capacity = 100;
  const Problem problem = make_problem(net);
  const JointGround::Level level(problem, {indices(3)});
  JointRelaxation relaxation(level.tiles, level.layout);
  ASSERT_TRUE(relaxation.restrict_to({DcStatus::kOpen, DcStatus::kOpen}));
  std::vector<double> values(level.layout.size());
  std::fill_n(values.begin(), 3, 1000);
  relaxation.evaluate(values, true);
  EXPECT_NEAR(relaxation.evaluate(std::vector<double>(values.size()), true), 100 + 120, 1e-6);
}

/// The bound is concave, so no point lies above the plane that a slope spans. A screen that dropped a lane that gains,
/// or a slope that missed a row, would break that.
TEST(JointRelaxation, LiesBelowEveryTangent) {
  using enum GeneratedRule;
  Network net = generate_network({.dcs = 30, .customers = 300, .products = 4, .plants = 4}, 1,
                                 {kPlantOpening, kLevels, kProductCapacity, kSizes});
  net.sourcing = Sourcing::kSplit;
  const Problem problem = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
  const JointGround::Level level(problem, Neighbours(problem).divide({indices(300)}, 4));
  JointRelaxation relaxation(level.tiles, level.layout);
  ASSERT_TRUE(relaxation.restrict_to(problem.facilities.status));
  const std::vector<double> first = relaxation.to_relative(relaxation.first_multipliers(nullptr), nullptr);
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const std::vector<double> here = shaken(first, level.layout, 10, random);
    std::vector<double> there = here;
    for (double& multiplier : there) multiplier *= random.uniform(0.999, 1.001);
    double tangent = relaxation.evaluate(here, true);
    std::vector<double> slope;
    relaxation.find_slope(slope);
    for (int at = 0; at < count(slope); ++at) tangent += slope[at] * (there[at] - here[at]);
    EXPECT_LE(relaxation.evaluate(there, true), tangent + 1e-9 * std::abs(tangent)) << trial;
  }
}

TEST(JointRelaxation, PricesLiftTheRootAboveTheOptimumWithoutPlantLimits) {
  int lifted = 0;
  for (int seed = 0; seed < 8; ++seed) {
    const Problem problem = make_problem(tiny_network(seed, Twist::kPlantCapacity));
    Effort effort = unhurried();
    const Explored root = make_joint_bounder(std::make_shared<JointGround>(problem, true, nullptr), true)
                              ->explore({.nodes = {joint_root(problem)}}, effort);
    double bound = root.closed;
    for (const Node& node : root.nodes) bound = std::min(bound, node.bound);
    lifted += bound > brute_force(tiny_network(seed, Twist::kNothing)) * (1 + 1e-6) ? 1 : 0;
  }
  EXPECT_GE(lifted, 4) << "at prices of zero, no bound can be";
}

TEST_F(Cbc, IsMetByTheJointTreeWhereUnitsMayBeSplit) {
  for (int seed = 0; seed < seeds_to_try(3); ++seed) {
    Network net =
        generate_network({.dcs = 4, .customers = 12, .products = 2, .plants = 4, .suppliers = 2, .materials = 1}, seed,
                         {GeneratedRule::kPlantOpening});
    net.sourcing = Sourcing::kSplit;
    const double optimum = optimum_of_export(net);
    const Problem problem = make_problem(net);
    const auto bounder = make_joint_bounder(std::make_shared<JointGround>(problem, true, nullptr), true);
    Tree tree(joint_root(problem));
    SharedSolution best;
    for (Effort effort = unhurried(); tree.has_nodes();) {
      const Errand errand{.nodes = {tree.take()}, .best = best};
      Explored explored = bounder->explore(errand, effort);
      if (explored.solution && (!best || explored.solution->cost < best->cost)) best = explored.solution;
      tree.finish(errand.nodes, std::move(explored.nodes), explored.closed);
    }
    EXPECT_NEAR(tree.bound(), optimum, 2e-7 * optimum) << seed;
    EXPECT_NEAR(best->cost, optimum, 2e-7 * optimum) << seed;
  }
}

}  // namespace
}  // namespace echelon::test
