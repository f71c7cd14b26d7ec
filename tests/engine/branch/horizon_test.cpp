#include "core/problem/horizon.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/relax/course.hpp"
#include "engine/relax/stock_knapsack.hpp"
#include "engine/walk/schedule_moves.hpp"
#include "model/random.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

TEST(Course, IsTheCheapestOfAllAndKnowsTheCheapestThroughEachState) {
  constexpr int kStages = 4;
  constexpr int kStates = 3;
  for (int seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const ChangeCosts changes{random.below(kStates),
                              {0, random.uniform(0, 9), random.uniform(0, 9)},
                              {0, random.uniform(0, 9), random.uniform(0, 9)}};
    const std::vector<ChangePrice> prices{{1, 0}, {0.9, 2}, {0.8, 0}, {1.5, 1}};
    Matrix cost(kStages, kStates);
    for (int stage = 0; stage < kStages; ++stage) {
      for (int state = 0; state < kStates; ++state) cost[stage][state] = random.uniform(-9, 9);
      if (random.chance(0.3)) cost[stage][random.below(kStates)] = kInfinity;
    }
    const auto total_of = [&](const std::vector<int>& states) {
      double total = 0;
      for (int stage = 0; stage < kStages; ++stage) {
        const int before = stage == 0 ? changes.existing : states[stage - 1];
        total += cost[stage][states[stage]] + prices[stage].of_money * changes.between(before, states[stage]) +
                 (before == states[stage] ? 0 : prices[stage].of_dc);
      }
      return total;
    };
    Matrix through(kStages, kStates, kInfinity);
    for (int code = 0; code < kStates * kStates * kStates * kStates; ++code) {
      std::vector<int> states;
      for (int rest = code; count(states) < kStages; rest /= kStates) states.push_back(rest % kStates);
      for (int stage = 0; stage < kStages; ++stage)
        through[stage][states[stage]] = std::min(through[stage][states[stage]], total_of(states));
    }

    Course course;
    const double least = course.solve({0, changes}, prices, cost);
    EXPECT_NEAR(least, std::ranges::min(through.values()), 1e-9);
    EXPECT_NEAR(least, total_of(course.states()), 1e-9);
    const Matrix found = course.totals_through({0, changes}, prices, cost);
    for (int at = 0; at < kStages * kStates; ++at)
      EXPECT_NEAR(std::min(found.values()[at], 1e6), std::min(through.values()[at], 1e6), 1e-9);
  }
}

/// A convex gain is greatest at a corner: whole items, and at most one in part, which fills the site.
double best_corner(const std::vector<StockKnapsack::Item>& items, const StockKnapsack::Site& site) {
  double best = 0;
  for (unsigned chosen = 0; chosen < 1U << items.size(); ++chosen) {
    double gain = 0;
    double load = 0;
    std::vector<StockKnapsack::Item> others;
    for (int at = 0; at < count(items); ++at) {
      if ((chosen >> at & 1U) == 0) {
        others.push_back(items[at]);
        continue;
      }
      gain += items[at].gain;
      load += items[at].load;
    }
    if (load > site.most) continue;
    best = std::max(best, gain + site.paid * load - site.curve.at(load));
    for (const StockKnapsack::Item& last : others) {
      const double share = (site.most - load) / last.load;
      if (share < 1) best = std::max(best, gain + share * last.gain + site.paid * site.most - site.curve.at(site.most));
    }
  }
  return best;
}

TEST(StockKnapsack, FindsTheBestCornerAndNeverBoundsBelowIt) {
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    StockKnapsack::Site site{{random.uniform(1, 30), 10, random.uniform(0.3, 1)}, 0, random.uniform(5, 50)};
    site.paid = random.unit() * site.curve.slope(site.most);
    std::vector<StockKnapsack::Item> items;
    while (count(items) < 8) items.push_back({random.uniform(0.1, 10), random.uniform(1, 9), count(items)});
    const double best = best_corner(items, site);

    StockKnapsack knapsack;
    knapsack.items() = items;
    EXPECT_GE(knapsack.quick_bound(site, random.uniform(0, 2)), best - 1e-9);
    knapsack.items() = items;
    std::vector<Pick> picks;
    double price = 0;
    EXPECT_NEAR(knapsack.solve(site, picks, price), best, 1e-9);
  }
}

TEST(ScheduleMoves, OpenASiteInTheStagesThatPayForItsChanges) {
  Network net = two_dcs();
  net.periods = {{"a"}, {"b"}, {"c"}, {"d"}};
  net.dcs[1].opening_cost = 10;
  net.dcs[1].closing_cost = 4;
  const Verifier verifier(net);
  const Horizon horizon = make_horizon(verifier);
  const ScheduleMoves moves(horizon, horizon.factor, Schedule(4, {0}));
  const auto timed = [&](const std::vector<double>& running) {
    ScheduleMove move{.opens = {1, kNone}};
    moves.choose_stages(move, running);
    return std::pair(move.stages.to_ulong(), move.estimate);
  };
  EXPECT_EQ(timed({5, -20, 13, -20}), std::pair(0b1110UL, -17.0));
  EXPECT_EQ(timed({5, -20, 15, -20}), std::pair(0b1010UL, -16.0));
  EXPECT_EQ(timed({-20, kInfinity, 1, 1}), std::pair(0b0001UL, -6.0));
  EXPECT_EQ(timed({9, 9, 9, 2}), std::pair(0b1000UL, 12.0));
}

}  // namespace
}  // namespace echelon::test
