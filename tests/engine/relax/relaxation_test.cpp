#include <gtest/gtest.h>

#include <memory>

#include "core/problem/translate.hpp"
#include "engine/branch/root.hpp"
#include "model/random.hpp"
#include "support/brute_force.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

TEST(Bound, NeverExceedsTheOptimumAtAnyMultipliersOrPrices) {
  int close = 0;
  for (int seed = 0; seed < 27; ++seed) {
    const Network net = tiny_network(1000 + seed, static_cast<Twist>(seed % kTwists));
    const double optimum = brute_force(net);
    if (optimum == kInfinity) continue;
    const Problem problem = make_problem(net);
    Random random(seed);
    for (int trial = 0; trial < 20; ++trial) {
      Prices prices = zero_prices(problem);
      for (double& price : prices.row) price = random.unit();
      const PricedCosts costs(problem, prices);
      Relaxation relaxation(costs);
      ASSERT_TRUE(relaxation.restrict_to({problem.distribution.status}));
      std::vector<double> values = first_unit_values(costs);
      for (double& value : values) value *= random.uniform(0.7, 1.5);
      Effort effort = unhurried();
      EXPECT_LE(relaxation.evaluate(values, effort), optimum * (1 + 1e-9)) << "seed " << seed;
    }
    RootBound root(std::make_shared<const PricedCosts>(problem, zero_prices(problem)));
    const Deadline never;
    const auto known = std::make_shared<Solution>();
    known->cost = 1.05 * optimum;
    for (Effort effort{never}; !root.finished();) root.advance(known, effort);
    EXPECT_LE(root.bound(), optimum * (1 + 1e-9)) << "seed " << seed;
    close += root.bound() > 0.97 * optimum ? 1 : 0;
  }
  EXPECT_GE(close, 18) << "a bound of zero would be valid too";
}

TEST(Bound, KnapsackEqualsEnumerationFromAnyWarmStart) {
  constexpr int kItems = 11;
  Random random(3);
  Knapsack::Memory memory;
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> value(kItems);
    std::vector<double> cost(kItems);
    std::vector<double> load(kItems);
    for (int at = 0; at < kItems; ++at) {
      value[at] = random.uniform(0, 10);
      cost[at] = random.chance(0.1) ? kInfinity : random.uniform(0, 10);
      load[at] = random.uniform(0.5, 9);
    }
    const LoadRange range{random.chance(0.5) ? 0 : random.uniform(0, 25), random.uniform(25, 30) - (trial % 2) * 5};
    double best = -kInfinity;
    for (unsigned set = 0; set < 1U << kItems; ++set) {
      double gain = 0;
      double weight = 0;
      for (int at = 0; at < kItems; ++at) {
        if (((set >> at) & 1U) == 0) continue;
        gain += value[at] - cost[at];
        weight += load[at];
      }
      if (weight >= range.least && weight <= range.most) best = std::max(best, gain);
    }
    std::vector<Pick> picks;
    EXPECT_GE(Knapsack().solve({value.data(), cost.data(), load.data(), kItems}, range, true, memory, picks),
              best - 1e-9);
    Knapsack::Memory cold;
    if (best > -kInfinity) {
      EXPECT_NEAR(Knapsack().solve({value.data(), cost.data(), load.data(), kItems}, range, true, cold, picks), best,
                  1e-9);
    }
  }
}

// The picks give the slope. If they left the site half empty while the bound has it full, the climb would go astray.
TEST(Bound, KnapsackPicksAreWorthAboutTheBoundBesideAGiantUnit) {
  constexpr int kItems = 400;
  Random random(5);
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<double> value(kItems);
    std::vector<double> load(kItems);
    const std::vector<double> cost(kItems);
    for (int at = 0; at < kItems; ++at) {
      load[at] = at == 0 ? 200 : random.uniform(0.5, 1.5);
      value[at] = load[at] * (at == 0 ? 2 : random.uniform(1.9, 2.1));
    }
    Knapsack::Memory memory;
    std::vector<Pick> picks;
    const double bound =
        Knapsack().solve({value.data(), cost.data(), load.data(), kItems}, {0, 320}, true, memory, picks);
    double worth = 0;
    for (const auto& [unit, share] : picks) worth += share * value[unit];
    EXPECT_NEAR(worth, bound, 0.02 * bound);
  }
}

}  // namespace
}  // namespace echelon::test
