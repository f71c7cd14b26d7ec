#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <deque>
#include <span>
#include <vector>

#include "echelon/solve.hpp"
#include "engine/portfolio/crew.hpp"
#include "model/generator.hpp"
#include "solver/solver.hpp"
#include "support/effort.hpp"

namespace echelon::test {
namespace {

TEST(InParallel, VisitsEachItemOnceAndAddsUpTheWork) {
  for (const int cores : {1, 3, 50}) {
    Effort effort = unhurried();
    effort.cores = cores;
    std::vector<int> visits(20);
    in_parallel(4, effort, [&](int outer, Effort& part) {
      in_parallel(5, part, [&](int inner, Effort& own) {
        ++visits[5 * outer + inner];
        own.work += 7;
      });
    });
    EXPECT_THAT(visits, testing::Each(1));
    EXPECT_EQ(effort.work, 20 * 7);
  }
}

/// On a simulated clock. It takes no real time.
void spend(double seconds, const Effort& effort) {
  VirtualClock& clock = *effort.deadline.simulated();
  clock.run_from(clock.now() + seconds);
}

TEST(Simulation, ALoopTakesAsLongAsItsBusiestCore) {
  VirtualClock clock;
  const Deadline deadline(Clock::now(), kInfinity, nullptr, &clock);
  Effort effort{.deadline = deadline, .cores = 4};
  in_parallel(9, effort, [](int /*item*/, Effort& own) { spend(1000, own); });
  EXPECT_NEAR(deadline.elapsed(), 3000, 100);
  EXPECT_NEAR(effort.seconds_helped, 6000, 100);
}

TEST(Simulation, MergesEachTaskAtItsVirtualEnd) {
  VirtualClock clock;
  Deadline deadline(Clock::now(), kInfinity, nullptr, &clock);
  std::deque<int> waiting{5000, 1000, 2000, 3000};
  std::vector<int> merged;
  run_freely(2, deadline, [&](std::span<Task> ended) {
    for (Task& task : ended) task.merge();
    std::vector<Task> begun;
    for (; !waiting.empty() && count(begun) < (ended.empty() ? 2 : 1); waiting.pop_front()) {
      begun.push_back({Activity::kWalk, [&, seconds = waiting.front()](Effort& effort) -> Merge {
                         spend(seconds, effort);
                         return [&, seconds] { merged.push_back(seconds); };
                       }});
    }
    return begun;
  });
  EXPECT_THAT(merged, testing::ElementsAre(1000, 2000, 5000, 3000));
  EXPECT_NEAR(deadline.elapsed(), 6000, 100);
}

TEST(Simulation, OfARepeatableRunGivesThePlanOfRealThreads) {
  const Network net = generate_network({.dcs = 20, .customers = 120, .products = 2}, 1);
  const Result real = solve(net, {.iterations = 40, .threads = 2, .searches = 4});
  const Result simulated =
      Solver(Verifier(net), {.iterations = 40, .threads = 8, .searches = 4}, {.simulates = true}).run();
  EXPECT_EQ(simulated.plans.at(0).plan, real.plans.at(0).plan);
}

}  // namespace
}  // namespace echelon::test
