#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "echelon/solve.hpp"
#include "model/generator.hpp"

namespace echelon::test {
namespace {

/// A whole solve for each regime, freely and in rounds. thread_sanitizer.sh runs these too.
class Threads : public testing::TestWithParam<int> {};

Network network_of_regime(int regime) {
  if (regime == 0) return generate_network({.dcs = 14, .customers = 40, .products = 3}, 1);
  if (regime == 1)
    return generate_network({.dcs = 40, .customers = 300, .products = 4, .plants = 6}, 1,
                            {GeneratedRule::kPlantOpening});
  if (regime == 4) return generate_network({.dcs = 20, .customers = 450, .products = 2}, 1, {GeneratedRule::kYears});
  if (regime == 5)
    return generate_network({.dcs = 24, .customers = 450, .products = 2, .plants = 3}, 1,
                            {GeneratedRule::kHubs, GeneratedRule::kStock});
  Network net = generate_network({.dcs = 50, .customers = 150, .products = 1, .plants = 0}, 1);
  for (Dc& dc : net.dcs) regime == 2 ? dc.fixed_cost = 0 : dc.capacity = kUnlimited;
  net.max_open_dcs = 25;
  return net;
}

TEST_P(Threads, ShareOneRunWithoutChangingItsPlan) {
  const Network net = network_of_regime(GetParam());
  std::atomic<bool> enough = false;
  const auto watch = [&](const Progress& now) { enough = now.cost && now.iterations > 200; };
  const Result free = solve(net, {.time_limit = 250, .threads = 4, .on_progress = watch, .cancel = &enough});
  ASSERT_FALSE(free.plans.empty());
  EXPECT_THAT(free.warnings, testing::IsEmpty());
  const auto in_rounds = [&](int threads) {
    return solve(net, {.iterations = 30, .threads = threads, .searches = 4}).plans.at(0).plan;
  };
  EXPECT_TRUE(in_rounds(1) == in_rounds(4));
}

INSTANTIATE_TEST_SUITE_P(Regimes, Threads, testing::Range(0, 6));

}  // namespace
}  // namespace echelon::test
