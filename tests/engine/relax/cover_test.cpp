#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <numbers>
#include <vector>

#include "engine/relax/cover.hpp"
#include "engine/relax/flip_search.hpp"
#include "engine/relax/quota_cover.hpp"
#include "model/random.hpp"
#include "support/effort.hpp"

namespace echelon::test {
namespace {

TEST(Cover, EqualsEnumeration) {
  constexpr int kItems = 9;
  Random random(5);
  for (int trial = 0; trial < 3000; ++trial) {
    std::vector<double> value(kItems);
    std::vector<double> capacity(kItems);
    std::ranges::generate(value, [&] { return random.between(-4, 12); });
    // Capacities are whole, or all zero, or such that sums are rounded. Often nothing needs covering.
    const double unit = std::array{1.0, 0.0, std::numbers::sqrt2 / 10}[trial % 3];
    std::ranges::generate(capacity, [&] { return unit * random.between(0, 9); });
    const double needed = random.chance(0.4) ? 0 : unit * (random.between(1, 30) - (trial % 3 == 0 ? 0 : 0.5));
    const int most = random.between(1, kItems);
    double best = kInfinity;
    for (unsigned set = 0; set < 1U << kItems; ++set) {
      double cost = 0;
      double room = 0;
      for (int at = 0; at < kItems; ++at) {
        cost += ((set >> at) & 1U) * value[at];
        room += ((set >> at) & 1U) * capacity[at];
      }
      if (room >= needed && std::popcount(set) <= most) best = std::min(best, cost);
    }
    Cover cover;
    cover.reset(capacity, needed, most);
    const double bound = cover.solve(value).bound;
    EXPECT_LE(bound, best + 1e-9) << trial;
    EXPECT_TRUE(most < kItems || bound >= best - 1e-6) << trial;
  }
}

TEST(QuotaCover, IsBelowEnumerationAndExactWhereCapacityIsAmple) {
  Distribution sites;
  sites.quotas = {.sets = {{.least = 2, .most = 4}, {.most = 1, .parent = 0}}, .set_of = {1, 1, 1, 0, 0, 0}};
  sites.fixed_cost = sites.capacity = sites.min_load = std::vector<double>(6);
  sites.status.assign(6, DcStatus::kOptional);
  Random random(4);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> value(6);
    std::ranges::generate(value, [&] { return random.between(-4, 12); });
    std::ranges::generate(sites.capacity, [&] { return random.between(1, 9); });
    const double needed = trial % 2 == 0 ? 0 : random.between(5, 25);
    double best = kInfinity;
    for (unsigned set = 0; set < 64; ++set) {
      double cost = 0;
      double room = 0;
      for (const int site : members(set)) {
        cost += value[site];
        room += sites.capacity[site];
      }
      if (room >= needed && sites.quotas.allows(members(set))) best = std::min(best, cost);
    }
    QuotaCover cover;
    cover.reset(sites, sites.status, needed);
    const double bound = cover.solve(value).bound;
    EXPECT_LE(bound, best + 1e-9) << trial;
    EXPECT_TRUE(needed > 0 || bound >= best - 1e-9) << trial;
  }
}

TEST(FlipSearch, FindsTheCheapestFlipsAndStaysBelowThemWhenCutShort) {
  // The weight must rise from 0 to exactly 10: 6 + 4 loses 5, and 10 alone loses 7.
  const auto loss = [](int node_limit) {
    std::vector<Flip> flips{{7, 10, 0}, {2, 6, 1}, {3, 4, 2}, {1, 3, 3}};
    return FlipSearch<false>({.low = 10, .high = 10, .anchor = 10}, {}, node_limit)
        .run(flips, 0, 0, kInfinity)
        .proven_loss;
  };
  EXPECT_EQ(loss(1000), 5);
  EXPECT_LT(loss(1), 5);
}

}  // namespace
}  // namespace echelon::test
