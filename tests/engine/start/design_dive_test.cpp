#include <gtest/gtest.h>

#include <utility>
#include <vector>

#include "engine/assign/design.hpp"
#include "engine/branch/joint_bounder.hpp"
#include "engine/start/design_dive.hpp"
#include "engine/start/schedule_start.hpp"
#include "model/generator.hpp"
#include "support/networks.hpp"
#include "support/walking.hpp"

namespace echelon::test {
namespace {

TEST(DesignDive, KeepsTheCountsAndEndsNearTheRoot) {
  Network net = generate_network({.dcs = 40, .customers = 1200, .products = 2, .plants = 2}, 4);
  net.sourcing = Sourcing::kSplit;
  const Translated whole(std::move(net));
  Ground ground{.horizon = whole.horizon};
  Effort effort = unhurried();
  ground.coarsen(12, effort);
  const auto bounder = make_joint_bounder(ground);
  Explored explored{.nodes = {joint_root(whole.horizon)}};
  while (!explored.coarse_root) explored = bounder->explore({.nodes = explored.nodes}, effort);
  const CoarseRoot& root = *explored.coarse_root;
  const Problem& coarse = *ground.coarse_problems().front();
  for (int seed = 0; seed < 3; ++seed) {
    Random random(seed);
    const std::vector<int> open = dive_for_design(ground, root.multipliers, random, effort);
    EXPECT_TRUE(keeps_rules(whole.horizon, 0, open));
    const PeriodValue valued = value_period(coarse, design_of(coarse, open, {zero_prices(coarse)}), kInfinity, effort);
    ASSERT_TRUE(valued.feasible);
    EXPECT_GE(valued.value, root.bound);
    EXPECT_LT(valued.value, 1.02 * root.bound);
  }
}

}  // namespace
}  // namespace echelon::test
