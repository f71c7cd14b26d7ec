#include "engine/portfolio/elite_pool.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <thread>

#include "model/random.hpp"

namespace echelon::test {
namespace {

Elite elite(std::vector<int> open, double cost) {
  Solution solution;
  solution.open = std::move(open);
  solution.cost = cost;
  return {std::make_shared<const Solution>(std::move(solution))};
}

TEST(ElitePool, KeepsTheCheapestPlanOfEachSetOfDcs) {
  ElitePool pool(4);
  EXPECT_EQ(pool.publish(elite({1, 2}, 10)), PoolEvent::kNewBest);
  EXPECT_EQ(pool.publish(elite({1, 2}, 11)), PoolEvent::kRejected);
  EXPECT_EQ(pool.publish(elite({1, 3}, 12)), PoolEvent::kAdmitted);
  EXPECT_EQ(pool.publish(elite({1, 3}, 9)), PoolEvent::kNewBest);
  EXPECT_EQ(pool.snapshot()->size(), 2);
  EXPECT_EQ(pool.best_cost(), 9);
}

TEST(ElitePool, PrefersADistantPlanToASlightlyCheaperNeighbour) {
  ElitePool pool(2);
  pool.publish(elite({1, 2, 3, 4}, 100));
  pool.publish(elite({1, 2, 3, 5}, 110));
  EXPECT_EQ(pool.publish(elite({6, 7, 8, 9}, 112)), PoolEvent::kAdmitted);
  EXPECT_EQ(pool.snapshot()->back().solution->cost, 112);
}

TEST(ElitePool, StaysSoundUnderConcurrentStress) {
  constexpr int kThreads = 8;
  ElitePool pool(kPoolSize);
  std::vector<double> cheapest(kThreads, kInfinity);
  const auto stress = [&](int thread) {
    Random random(thread);
    for (int round = 0; round < 1500; ++round) {
      const double cost = random.uniform(2000, 2100) - round;
      cheapest[thread] = std::min(cheapest[thread], cost);
      pool.publish(elite({random.below(6), 6 + random.below(6)}, cost));
      const ElitePool::Snapshot seen = pool.snapshot();
      std::set<std::vector<int>> sets;
      for (const Elite& one : *seen) sets.insert(one.solution->open);
      ASSERT_LE(count(*seen), kPoolSize);
      ASSERT_EQ(sets.size(), seen->size());
      ASSERT_LE(seen->front().solution->cost, cheapest[thread] + 1e-6);
      ASSERT_TRUE(std::ranges::is_sorted(*seen, cheaper, [](const Elite& one) { return one.solution->cost; }));
    }
  };
  std::vector<std::thread> threads(kThreads);
  for (int thread = 0; thread < kThreads; ++thread) threads[thread] = std::thread(stress, thread);
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(pool.best_cost(), std::ranges::min(cheapest));
}

}  // namespace
}  // namespace echelon::test
