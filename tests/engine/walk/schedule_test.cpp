#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <memory>
#include <vector>

#include "engine/assign/period_plans.hpp"
#include "engine/branch/horizon_lp.hpp"
#include "engine/relax/ground.hpp"
#include "engine/relax/horizon_relaxation.hpp"
#include "engine/start/schedule_start.hpp"
#include "engine/walk/design_valuer.hpp"
#include "engine/walk/period_screen.hpp"
#include "model/verify.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"
#include "support/walking.hpp"

namespace echelon::test {
namespace {

/// A year costs 290 with North alone, 325 with South alone, and 320 with both. South exists, and closing it costs 50.
/// Over three years, the best is to close it at once: 920. Keeping it beside North costs 960, and alone 975.
class ThreeYears : public testing::Test {
 protected:
  static Network network() {
    Network net = two_roomy_dcs();
    net.periods = {{"a"}, {"b"}, {"c"}};
    net.dcs[1].existing = true;
    net.dcs[1].closing_cost = 50;
    return net;
  }

  [[nodiscard]] Design design(const std::vector<int>& open) const {
    return design_of(horizon_.problems[0], open, {zero_prices(horizon_.problems[0])});
  }

  SharedSolution plan_of(const Schedule& schedule) {
    std::vector<SharedSolution> plans;
    plans.reserve(schedule.size());
    for (int period = 0; period < 3; ++period)
      plans.push_back(plan_period(horizon_.problems[period], design(schedule[period]), true, kInfinity, 1,
                                  search_.assigner(effort_)));
    return join_periods(horizon_, std::move(plans));
  }

  Network net_ = network();
  Verifier verifier_{net_};
  Horizon horizon_ = make_horizon(verifier_);
  Effort effort_ = unhurried();
  Search search_{1, {}, true};
};

TEST_F(ThreeYears, PeriodPlansSpliceAScheduleThatNoPlanHad) {
  const SharedSolution early = plan_of({{0}, {1}, {1}});
  const SharedSolution late = plan_of({{1}, {0}, {0}});
  EXPECT_NEAR(early->cost, 50 + 290 + 325 + 325, 1e-9);
  EXPECT_NEAR(late->cost, 325 + 50 + 290 + 290, 1e-9);
  PeriodPlans plans(horizon_);
  EXPECT_EQ(plans.splice(), nullptr);
  EXPECT_TRUE(plans.add(*early));
  EXPECT_TRUE(plans.add(*late));
  EXPECT_FALSE(plans.add(*late));
  EXPECT_EQ(plans.find(0, {0, 1}), nullptr);
  EXPECT_NEAR(plans.splice()->cost, 920, 1e-9);
}

TEST_F(ThreeYears, ThePeriodScreenValuesEachSwap) {
  const Problem& problem = horizon_.problems[0];
  const PeriodValue south = value_period(problem, design({1}), kInfinity, effort_);
  ASSERT_NEAR(south.value, 325, 1e-6);
  PeriodScreen screen(problem, south, {0}, effort_);
  const Swap add{.opens = {0, kNone}};
  const Swap replace{.opens = {0, kNone}, .closes = {1, kNone, kNone, kNone}};
  Design next;
  EXPECT_NEAR(screen.transport(add, next, effort_), 320 - 325, 1e-6);
  EXPECT_NEAR(screen.transport(replace, next, effort_), 290 - 325, 1e-6);
  EXPECT_EQ(next.sites, std::vector{0});
  EXPECT_LE(screen.estimate(add), 320 - 325 + 1e-6);
  EXPECT_LE(screen.estimate(replace), 290 - 325 + 1e-6);
}

TEST_F(ThreeYears, OneStepOfTheWalkSwapsTheSitesInAllYears) {
  LoneWalk lone(horizon_.problems[0], make_fine_design_valuer(horizon_), 1);
  lone.walk.begin({horizon_.openings(Schedule(3, {1}))}, lone.turn);
  EXPECT_NEAR(lone.walk.best_value(), 975, 1e-6);
  lone.step();
  EXPECT_EQ(lone.host.take_steps().back().point.move, MoveKind::kSwap);
  EXPECT_EQ(lone.turn.notes.finds.back().valued.schedule, Schedule(3, {0}));
  EXPECT_NEAR(lone.walk.best_value(), 920, 1e-6);
}

TEST_F(ThreeYears, AWalkNeverEntersADesignThatTheBookKnows) {
  LoneWalk lone(horizon_.problems[0], make_fine_design_valuer(horizon_), 1);
  lone.walk.begin({horizon_.openings(Schedule(3, {0}))}, lone.turn);
  lone.book.take_in(std::exchange(lone.turn.notes, {}));
  EXPECT_NEAR(lone.book.leads().at(0).value, 920, 1e-6);
  lone.run({horizon_.openings(Schedule(3, {1}))});
  EXPECT_GT(lone.walk.best_value(), 921);
}

TEST_F(ThreeYears, TheHorizonLpCostsEveryScheduleAsItsPlanDoes) {
  const HorizonLp model(horizon_);
  SafeLp lp(model.costs(), model.rows());
  lp.expect_cost(1000);
  for (int number = 0; number < 27; ++number) {
    Schedule schedule;
    for (int digits = number; count(schedule) < 3; digits /= 3) schedule.push_back(members(1 + digits % 3));
    for (int opening = 0; opening < 6; ++opening) {
      const auto open = static_cast<double>(std::ranges::count(schedule[opening / 2], opening % 2));
      lp.set_range(opening, open, open);
    }
    EXPECT_NEAR(lp.solve(1000).bound, plan_of(schedule)->cost, 1e-4) << number;
  }
}

TEST_F(ThreeYears, TheHorizonRelaxationClimbsToTheOptimumAndNeverPassesIt) {
  Ground ground{.horizon = horizon_, .has_coarse_root = false};
  ground.tile(effort_);
  HorizonRelaxation relaxation(ground, false);
  ASSERT_TRUE(relaxation.restrict_to(horizon_.status()));
  Climb climb(relaxation.terrain(),
              relaxation.to_relative(relaxation.first_multipliers(nullptr, effort_), nullptr, effort_),
              {.iterations = 500, .first_step = 0.5, .patience = 10});
  std::vector<double> slope;
  do {
    climb.note(relaxation.evaluate(climb.trial(), false, effort_));
    relaxation.find_slope(slope, effort_);
  } while (climb.step(slope, relaxation.openings(), 920, 930, effort_));
  EXPECT_LE(climb.bound(), 920);
  EXPECT_GT(climb.bound(), 915);
  relaxation.evaluate(climb.best(), true, effort_);
  EXPECT_LE(relaxation.bound_if(horizon_.opening(0, 1), true), 320 + 50 + 290 + 290);
  EXPECT_FALSE(relaxation.restrict_to(std::vector(6, DcStatus::kClosed)));
}

TEST(ScheduleStart, KeepsEachPeriodsStatusesAndAddsTheRoomThatItLacks) {
  Network net = two_dcs();
  net.periods = {{"slack"}, {"busy"}};
  net.periods[0].demand_factor = 0.5;
  net.dc_periods = {{.site = 0, .period = 0, .status = DcStatus::kClosed}};
  const Verifier verifier(net);
  const Horizon horizon = make_horizon(verifier);
  EXPECT_EQ(schedule_of(horizon, {.open_dcs = {0}}), (Schedule{{}, {0}}));
  EXPECT_FALSE(keeps_rules(horizon, 0, {0, 1}));
  EXPECT_TRUE(keeps_rules(horizon, 1, {0, 1}));

  Schedule schedule{{0}, {0}};
  std::vector<Duals> hints{{zero_prices(horizon.problems[0])}, {zero_prices(horizon.problems[1])}};
  Random random(1);
  Effort effort = unhurried();
  ASSERT_TRUE(mend_schedule(horizon, {&horizon.problems.front(), &horizon.problems.back()}, schedule, hints, {1, 1},
                            random, effort));
  EXPECT_EQ(schedule, (Schedule{{1}, {0, 1}}));
}

}  // namespace
}  // namespace echelon::test
