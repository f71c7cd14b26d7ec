#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "core/problem/translate.hpp"
#include "engine/relax/climb.hpp"
#include "engine/relax/ground.hpp"
#include "engine/relax/joint_relaxation.hpp"
#include "model/generator.hpp"
#include "model/random.hpp"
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
    Effort effort = unhurried();
    const JointGround::Level level(problem, Neighbours(problem).divide({indices(problem.distribution.units())}, 2),
                                   effort);
    JointRelaxation relaxation(level.tiles, level.layout);
    ASSERT_TRUE(relaxation.restrict_to(problem.facilities.status));
    const std::vector<double> first =
        relaxation.to_relative(relaxation.first_multipliers(nullptr, effort), nullptr, effort);
    EXPECT_GT(relaxation.evaluate(first, false, effort), -10 * optimum) << seed;
    Random random(seed);
    for (int trial = 0; trial < 40; ++trial)
      EXPECT_LE(relaxation.evaluate(shaken(first, level.layout, 0.002 * trial * optimum, random), false, effort),
                optimum * (1 + 2e-7))
          << seed;
  }
}

/// The highest bound of a short climb.
double climbed(const Problem& problem, bool sees_inlets, double size) {
  Effort effort = unhurried();
  const JointGround::Level level(problem, Neighbours(problem).divide({indices(problem.distribution.units())}, 2),
                                 effort);
  JointRelaxation relaxation(level.tiles, level.layout);
  relaxation.see_inlets(sees_inlets);
  EXPECT_TRUE(relaxation.restrict_to(problem.facilities.status));
  Climb climb(
      {.scales = level.layout.step_scale, .values = level.layout.values, .facilities = problem.facilities.size()},
      relaxation.to_relative(relaxation.first_multipliers(nullptr, effort), nullptr, effort),
      {300, 0.006, 0.3, 5, {.iterations = 200, .first_step = 0.1, .last_step = 0.002}});
  std::vector<double> slope;
  do {
    climb.note(relaxation.evaluate(climb.trial(), false, effort));
    relaxation.find_slope(slope, effort);
  } while (climb.step(slope, relaxation.openings(), size, kInfinity, effort));
  return climb.bound();
}

TEST_F(Cbc, IsNeverBelowTheJointRelaxationWithInletsWhichIsOftenTighter) {
  constexpr int kSeedsToSeeGains = 30;
  int tighter = 0;
  for (int seed = 0; seed < std::max(kSeedsToSeeGains, seeds_to_try(kSeedsToSeeGains)); ++seed) {
    Network net = ruled_network(700 + seed);
    add_charges(net, seed);
    const double optimum = optimum_of_export(net);
    if (optimum == kInfinity) continue;
    const Problem problem = make_problem(net);
    const double with_inlets = climbed(problem, true, optimum);
    EXPECT_LE(with_inlets, optimum * (1 + 2e-7)) << seed;
    tighter += with_inlets > climbed(problem, false, optimum) + 0.005 * optimum ? 1 : 0;
  }
  EXPECT_GE(tighter, 3);
}

TEST(JointRelaxation, ComesToAnEndAtASiteWithARentAndNoCapacity) {
  Network net = two_dcs();
  net.sourcing = Sourcing::kSplit;
  net.dcs[0].capacity = 0;
  net.dcs[1].capacity = 100;
  const Problem problem = make_problem(net);
  Effort effort = unhurried();
  const JointGround::Level level(problem, {indices(3)}, effort);
  JointRelaxation relaxation(level.tiles, level.layout);
  ASSERT_TRUE(relaxation.restrict_to({DcStatus::kOpen, DcStatus::kOpen}));
  std::vector<double> values(level.layout.size());
  std::fill_n(values.begin(), 3, 1000);
  relaxation.evaluate(values, true, effort);
  EXPECT_NEAR(relaxation.evaluate(std::vector<double>(values.size()), true, effort), 100 + 120, 1e-6);
}

/// The bound is concave, so no point lies above the plane that a slope spans. A screen that dropped a lane that gains,
/// or a slope that missed a row, would break that.
TEST(JointRelaxation, LiesBelowEveryTangent) {
  using enum GeneratedRule;
  Network net = generate_network({.dcs = 30, .customers = 300, .products = 4, .plants = 4}, 1,
                                 {kPlantOpening, kLevels, kProductCapacity, kSizes});
  net.sourcing = Sourcing::kSplit;
  const Problem problem = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
  Effort effort = unhurried();
  const JointGround::Level level(problem, Neighbours(problem).divide({indices(300)}, 4), effort);
  JointRelaxation relaxation(level.tiles, level.layout);
  ASSERT_TRUE(relaxation.restrict_to(problem.facilities.status));
  const std::vector<double> first =
      relaxation.to_relative(relaxation.first_multipliers(nullptr, effort), nullptr, effort);
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const std::vector<double> here = shaken(first, level.layout, 10, random);
    std::vector<double> there = here;
    for (double& multiplier : there) multiplier *= random.uniform(0.999, 1.001);
    double tangent = relaxation.evaluate(here, true, effort);
    std::vector<double> slope;
    relaxation.find_slope(slope, effort);
    for (int at = 0; at < count(slope); ++at) tangent += slope[at] * (there[at] - here[at]);
    EXPECT_LE(relaxation.evaluate(there, true, effort), tangent + 1e-9 * std::abs(tangent)) << trial;
  }
}

}  // namespace
}  // namespace echelon::test
