#include <set>

#include "echelon/io.hpp"
#include "echelon/solve.hpp"
#include "model/generator.hpp"
#include "support/networks.hpp"
#include "support/process.hpp"

namespace echelon::test {
namespace {

Network hard_network() { return generate_network({36, 110, 3, 3}, 4); }

TEST(Solver, ASeedAndIterationsGiveOnePlanOnAnyThreads) {
  for (const Sourcing sourcing : {Sourcing::kSingle, Sourcing::kSplit}) {
    Network net = hard_network();
    net.sourcing = sourcing;
    const Result alone = solve(net, {.iterations = 110, .threads = 1, .seed = 7});
    EXPECT_EQ(alone.stop_reason, StopReason::kIterations);
    for (const int threads : {2, 8}) {
      const Result result = solve(net, {.iterations = 110, .threads = threads, .seed = 7});
      EXPECT_EQ(result.plans.at(0).plan, alone.plans.at(0).plan) << threads;
      EXPECT_EQ(result.lower_bound, alone.lower_bound);
    }
  }
}

TEST(Solver, StopsOnTheGap) {
  const Result result = solve(hard_network(), {.time_limit = 200, .gap = 0.02});
  EXPECT_EQ(result.stop_reason, StopReason::kGap);
  EXPECT_EQ(result.status, Status::kFeasible);
  EXPECT_GE(result.lower_bound.value_or(0), 0.98 * result.plans.at(0).cost.total());
}

TEST(Solver, CancellingGivesTheBestPlanSoFar) {
  std::atomic<bool> cancel = false;
  double seen = 0;
  const auto on_progress = [&](const Progress& progress) {
    if (progress.cost && !cancel.exchange(true)) seen = *progress.cost;
  };
  const Result result =
      solve(generate_network({100, 600, 2, 2}, 1), {.time_limit = 200, .on_progress = on_progress, .cancel = &cancel});
  EXPECT_EQ(result.stop_reason, StopReason::kInterrupted);
  EXPECT_LE(result.plans.at(0).cost.total(), seen * (1 + 1e-9));
}

TEST(Solver, AnExceptionFromTheCallbackReachesTheCaller) {
  EXPECT_THROW(solve(hard_network(), {.on_progress = [](const Progress&) { throw std::domain_error("mine"); }}),
               std::domain_error);
}

TEST(Solver, NeverEndsWorseThanAFeasibleStartAndRepairsABrokenOne) {
  Network net = hard_network();
  const CostedPlan good = solve(net, {.iterations = 80}).plans.at(0);
  EXPECT_LE(solve(net, {.iterations = 1, .seed = 5, .starts = {good.plan}}).plans.at(0).cost.total(),
            good.cost.total() * (1 + 1e-9));
  net.dcs[good.plan.open_dcs[0]].status = DcStatus::kClosed;
  const Result repaired = solve(net, {.iterations = 1, .searches = 1, .starts = {good.plan}});
  EXPECT_THAT(verify(net, repaired.plans.at(0).plan).violations, testing::IsEmpty());
  EXPECT_LT(repaired.plans[0].cost.total(), solve(net, {.iterations = 1, .searches = 1}).plans.at(0).cost.total());
}

TEST(Solver, AlternativesDifferInTheirDcsAndHoldTheRunnerUp) {
  Network net = read_network(in_project("instances/example"));
  const Result result = solve(net);
  std::set<std::vector<int>> sets;
  for (const CostedPlan& one : result.plans) sets.insert(one.plan.open_dcs);
  ASSERT_EQ(sets.size(), 5);
  net.max_open_dcs = static_cast<int>(result.plans[0].plan.open_dcs.size()) - 1;
  EXPECT_EQ(result.plans[1].plan.open_dcs, solve(net).plans.at(0).plan.open_dcs);
}

TEST(Solver, EvaluateFindsTheFlows) {
  Plan plan{{0, 1}, {{0, 0}, {1, 0}, {2, 1}}};
  EXPECT_DOUBLE_EQ(evaluate(four_echelons(), plan).cost.total(), 657.5);
  EXPECT_EQ(plan.material_flows, (std::vector<Flow>{{0, 0, 0, 150}}));
}

}  // namespace
}  // namespace echelon::test
