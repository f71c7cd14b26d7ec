#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <string>
#include <vector>

#include "app/study/count_sweep.hpp"
#include "app/study/scenario_runs.hpp"
#include "app/study/tradeoff.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

/// Ctrl-C comes once so many runs have ended.
class StudyTime : public testing::Test {
 protected:
  StudySetup interrupted_after(int runs) {
    return {
        .options = {.time_limit = 1000, .threads = 1, .cancel = &cancel_},
        .on_done = [this, runs](const std::string& /*name*/, const Result& /*result*/) { cancel_ = ++ended_ >= runs; }};
  }

  static Network with_a_clean_south() {
    Network net = two_roomy_dcs();
    net.dcs[0].co2 = 10;
    net.dcs[1].co2 = 1;
    return net;
  }

  std::atomic<bool> cancel_ = false;
  int ended_ = 0;
};

TEST_F(StudyTime, TheBaseOfAThousandScenariosGetsAQuarterOfIt) {
  std::vector<Scenario> scenarios(1001, Scenario{"same"});
  const std::vector<ScenarioRun> runs = run_scenarios(two_dcs(), scenarios, interrupted_after(1));
  EXPECT_GT(runs[0].options.time_limit.value(), 200);
  EXPECT_EQ(runs[0].result.plans.at(0).cost.total(), 320);
  EXPECT_EQ(ended_, 1);
}

TEST_F(StudyTime, APlanThatIsCarriedOverIsCostedAnewAndClaimsNothing) {
  const StudySetup setup = interrupted_after(9);
  const auto edited = [](int at) {
    Network net = two_dcs();
    if (at == 1) net.dcs[0].fixed_cost += 7;
    if (at == 2) net.dcs[0].capacity = 40;
    return net;
  };
  Series series(setup, {edited, [](int at) { return std::to_string(at); }});
  series.add_runs(3);
  series.solve(0, {}, 0.5, 1);
  series.carry(series.best(0)->plan, 0, {1, 2}, {});
  ASSERT_NE(series.best(1), nullptr);
  EXPECT_EQ(series.best(1)->cost.total(), 327);
  EXPECT_EQ(series.runs()[1].result.status, Status::kFeasible);
  EXPECT_EQ(series.best(2), nullptr) << "North holds 45 in that plan";
}

TEST_F(StudyTime, ABetterPlanOfOneRunGoesToTheBaseAndFromThereToAll) {
  const StudySetup setup = interrupted_after(9);
  const auto edited = [](int at) {
    Network net = two_roomy_dcs();
    net.dcs[0].fixed_cost += at;
    return net;
  };
  Series series(setup, {edited, [](int at) { return std::to_string(at); }});
  series.add_runs(3);
  series.carry({.open_dcs = {1}, .assignments = {{0, 1}, {1, 1}, {2, 1}}}, 0, {0, 1, 2}, {});
  series.solve(1, {}, 0.5, 1);
  EXPECT_EQ(series.best(0)->cost.total(), 325);
  series.level_with_base({1, 2}, {});
  for (int at = 0; at < 3; ++at) EXPECT_EQ(series.best(at)->cost.total(), 290 + at);
}

TEST_F(StudyTime, TheCheapestOfAHundredPointsGetsMoreThanItsSlice) {
  const Sweep sweep = sweep_tradeoff(with_a_clean_south(), Axis::kCo2, 100, interrupted_after(1));
  EXPECT_GT(sweep.runs.at(0).options.time_limit.value(), 100);
  EXPECT_TRUE(sweep.is_cut_short);
}

TEST_F(StudyTime, AFrontierThatEndsByItselfIsWhole) {
  const Sweep sweep = sweep_tradeoff(with_a_clean_south(), Axis::kCo2, 100, interrupted_after(999));
  EXPECT_EQ(count(sweep.runs), 2);
  EXPECT_FALSE(sweep.is_cut_short);
}

TEST_F(StudyTime, CtrlCLeavesTheLaterCountsUntried) {
  const Sweep sweep = sweep_dc_counts(two_roomy_dcs(), 1, 200, interrupted_after(2));
  EXPECT_EQ(ended_, 2);
  EXPECT_EQ(sweep.runs.at(1).result.plans.at(0).cost.total(), 290);
  EXPECT_THAT(sweep.runs.at(199).result.plans, testing::IsEmpty());
}

}  // namespace
}  // namespace echelon::test
