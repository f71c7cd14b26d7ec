#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "app/cluster/messages.hpp"
#include "echelon/error.hpp"
#include "echelon/solve.hpp"
#include "model/generator.hpp"
#include "model/rules.hpp"
#include "solver/solver.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

/// The plant makes 100 a period, and freight is 1 a unit. Spring needs 60 and summer 140, so 40 are made ahead.
Network spring_and_summer() {
  Network net{.plants = {{"Mill", 100}}, .dcs = {{"DC"}}, .customers = {{"Shop"}}, .products = {{"tea"}}};
  net.demand = {{0, 0, 100}};
  net.production = {{0, 0}};
  net.plant_leg.lanes = {{0, 0, 1}};
  net.customer_leg.lanes = {{0, 0, 0}};
  net.periods = {{.name = "spring", .demand_factor = 0.6}, {.name = "summer", .demand_factor = 1.4}};
  net.plants[0].storage = 50;
  net.plants[0].storage_cost = 2;
  return net;
}

TEST(HandWorked, ThePeakIsMadeAheadAndKeptWhereThatIsCheapest) {
  Network net = spring_and_summer();
  expect_optimum(net, 200 + 40 * 2);
  net.dcs[0].storage = 30;
  net.dcs[0].storage_cost = 0.5;
  net.products[0].holding_cost = 0.25;
  expect_optimum(net, 200 + 30 * 0.5 + 10 * 2 + 40 * 0.25);
  net.products[0].weight = 2;
  expect_optimum(net, 400 + 15 * 1 + 25 * 4 + 40 * 0.25);
}

TEST(HandWorked, AnEarlyPeakNeedsACycle) {
  Network net = spring_and_summer();
  std::swap(net.periods[0], net.periods[1]);
  expect_optimum(net, kInfinity);
  net.cycle = true;
  expect_optimum(net, 280);
  net.plants[0].storage = 39;
  expect_optimum(net, kInfinity);
}

TEST(HandWorked, ASiteThatKeepsGoodsIsOpenInBothPeriods) {
  Network net = spring_and_summer();
  net.periods[0].demand_factor = 0;
  net.dcs[0] = {.name = "DC", .fixed_cost = 30, .storage = 50};
  expect_optimum(net, 140 + 2 * 30);
  net.dcs[0].fixed_cost = 90;
  expect_optimum(net, 140 + 90 + 40 * 2);
}

TEST(HandWorked, AStoreThatNoLaneFeedsStaysEmptyRoundACycle) {
  Network net = spring_and_summer();
  net.cycle = true;
  net.assignments = AssignmentKind::kFixed;
  net.dcs.push_back({.name = "Island", .status = DcStatus::kOpen, .storage = 500});
  net.customer_leg.lanes.push_back({1, 0, 0});
  expect_optimum(net, 280);
}

TEST(HandWorked, StorageRefusesWeights) {
  Network net = spring_and_summer();
  net.periods[1].weight = 2;
  EXPECT_THROW(solve(net), InputError);
}

TEST(HandWorked, TheVerifierFollowsTheGoodsThroughStorage) {
  const Network net = spring_and_summer();
  Plan plan{.open_dcs = {0}, .assignments = {{0, 0}}};
  EXPECT_NEAR(evaluate(net, plan).cost.storage, 80, 1e-9);
  plan.periods[0].kept[0].quantity = plan.periods[1].found[0].quantity = 55;
  EXPECT_THAT(verify(net, plan).violations, testing::Contains(testing::HasSubstr("5 over its storage of 50")));
  plan.periods[1].kept = plan.periods[0].kept;
  EXPECT_THAT(verify(net, plan).violations, testing::Contains(testing::HasSubstr("left in storage at the end")));
}

/// Near holds 10, so the shop's 8 and 12 cost 8 + 3 x 12, or from Far alone 3 x 20.
TEST(HandWorked, FixedAssignmentsSuitTheBusiestPeriod) {
  Network net{
      .dcs = {{"Near", 0, 10}, {"Far"}}, .customers = {{"Shop"}}, .products = {{"tea"}}, .demand = {{0, 0, 10}}};
  net.customer_leg.lanes = {{0, 0, 1}, {1, 0, 3}};
  net.periods = {{.name = "spring", .demand_factor = 0.8}, {.name = "summer", .demand_factor = 1.2}};
  expect_optimum(net, 44);
  const Plan moving = solve(net).plans.at(0).plan;
  net.assignments = AssignmentKind::kFixed;
  expect_optimum(net, 60);
  EXPECT_THAT(verify(net, moving).violations, testing::ElementsAre(testing::HasSubstr("assignments are fixed")));
  net.sourcing = Sourcing::kSplit;
  expect_optimum(net, 20 * (10.0 / 12 + 3 * 2.0 / 12));
}

TEST(HandWorked, VolumeIsASecondCapacity) {
  Network net = two_roomy_dcs();
  net.products[0].volume = 2;
  for (Dc& dc : net.dcs) dc.volume_capacity = 150;
  expect_optimum(net, 290);
  for (Dc& dc : net.dcs) dc.volume_capacity = 100;
  expect_optimum(net, 320);
}

TEST(HandWorked, ABudgetKeepsTodaysDearerSite) {
  Network net = two_roomy_dcs();
  net.dcs[1].existing = true;
  net.dcs[0].opening_cost = 3;
  net.dcs[1].closing_cost = 4;
  expect_optimum(net, 290 + 7);
  net.max_investment = 6;
  expect_optimum(net, 320 + 3);
  net.max_investment = kUnlimited;
  net.max_changes = 1;
  expect_optimum(net, 320 + 3);
  net.max_changes = 0;
  expect_optimum(net, 325);
}

TEST(HandWorked, YearsRepayAChange) {
  Network net = two_roomy_dcs();
  net.dcs[1].existing = true;
  net.dcs[0].opening_cost = 60;
  expect_optimum(net, 325);
  net.years = 2;
  net.discount_rate = 0.25;
  expect_optimum(net, 1.8 * 290 + 60);
  net.periods = {{.name = "2030"}, {.name = "2031"}};
  EXPECT_THROW(solve(net), InputError);
  net.years = 1;
  expect_optimum(net, 1.8 * 290 + 60);
}

TEST(HandWorked, ShrinkingCostsTheFallInTheClosingCost) {
  Network net = two_roomy_dcs();
  net.dcs[0] = {
      .name = "North",
      .sizes = {{.name = "small", .fixed_cost = 100}, {.name = "large", .fixed_cost = 120, .closing_cost = 50}},
      .existing = true,
      .existing_size = 1,
      .closing_cost = 35};
  expect_optimum(net, 290 + 15);
  net.dcs[0].closing_cost = 25;
  expect_optimum(net, 310);
}

TEST(Seasons, WhatIsKeptTravelsBetweenRanks) {
  Network net = spring_and_summer();
  net.cycle = true;
  std::swap(net.periods[0], net.periods[1]);
  const Plan plan = as_start(solve(net).plans.at(0).plan);
  ASSERT_EQ(count(plan.periods[0].found), 1);
  EXPECT_EQ(unpack_plan(pack_plan(plan)), plan);
}

TEST(Seasons, AGeneratedYearNeedsItsStorage) {
  Network net =
      generate_network({.dcs = 12, .customers = 40, .products = 14, .plants = 2}, 1, {GeneratedRule::kMonths});
  const Result result = solve(net, {.iterations = 4, .threads = 2, .searches = 2});
  EXPECT_THAT(result.warnings, testing::IsEmpty());
  EXPECT_GT(result.plans.at(0).cost.storage, 0);
  for (Plant& plant : net.plants) plant.storage = 0;
  for (Dc& dc : net.dcs) dc.storage = 0;
  EXPECT_EQ(solve(net, {.iterations = 10}).status, Status::kInfeasible);
}

class Seasonal : public Cbc {};

TEST_F(Seasonal, OptimaAreThoseOfCbc) {
  int keeping = 0;
  for (int seed = 0; seed < seeds_to_try(24); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = seasonal_network(seed);
    expect_optimum(net, optimum_of_export(net));
    for (CostedPlan& found : solve(net).plans) {
      keeping += found.cost.storage > 0 ? 1 : 0;
      const Verdict again = evaluate(net, found.plan);
      EXPECT_THAT(again.violations, testing::IsEmpty());
      EXPECT_LE(again.cost.total(), found.cost.total() * (1 + 1e-7));
    }
  }
  EXPECT_GT(keeping, 0);
}

TEST_F(Seasonal, TheJointBoundAndTheWalksHoldWithoutTheLpTree) {
  RunSetup setup;
  setup.parts.leave_out(Part::kLpTree);
  setup.parts.leave_out(Part::kSubMip);
  for (int seed = 0; seed < seeds_to_try(24); ++seed) {
    SCOPED_TRACE(seed);
    Network net = seasonal_network(seed + 100);
    if (seed % 5 == 0) add_charges(net, seed);
    const double optimum = optimum_of_export(net);
    const Result result = solve_network(net, {.iterations = 40, .threads = 1, .searches = 2}, setup);
    EXPECT_THAT(result.warnings, testing::IsEmpty());
    EXPECT_LE(result.lower_bound.value_or(0), optimum * (1 + 1e-7));
    EXPECT_TRUE(result.status != Status::kInfeasible || std::isinf(optimum));
    for (const CostedPlan& found : result.plans) EXPECT_GE(found.cost.total(), optimum * (1 - 1e-7));
  }
}

}  // namespace
}  // namespace echelon::test
