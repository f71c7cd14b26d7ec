#include "core/problem/common_step.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <vector>

#include "model/basics.hpp"
#include "model/random.hpp"

namespace echelon::test {
namespace {

TEST(CommonStep, PassesOverZeroAndInfinityAndGivesUpOnATinyOne) {
  EXPECT_DOUBLE_EQ(common_step(std::vector{1.5, 0.0, kInfinity, 4.0, 0.25}), 0.25);
  EXPECT_DOUBLE_EQ(common_step(std::vector{6.0, 10.0}, 15), 1);
  EXPECT_EQ(common_step(std::vector{1e-6, 1e6}), 0);
  EXPECT_EQ(common_step(std::vector{0.0, kInfinity}), 0);
}

TEST(CommonStep, IsTheGreatestCommonDivisorOfAmountsInCents) {
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    const int factor = random.between(1, 50);
    std::vector<double> amounts;
    int divisor = 0;
    for (int at = 0; at < 4; ++at) {
      const int cents = factor * random.between(1, 2000);
      amounts.push_back(cents / 100.0);
      divisor = std::gcd(divisor, cents);
    }
    EXPECT_NEAR(common_step(amounts), divisor / 100.0, 1e-12) << round;
  }
}

}  // namespace
}  // namespace echelon::test
