#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "echelon/solve.hpp"
#include "model/charges.hpp"
#include "model/random.hpp"
#include "solver/solver.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

/// One DC needs 100. Near sends up to 60 at 1 a unit, and Far any amount at 2: 140 without charges.
Network near_and_far(const LaneCharges& near, const LaneCharges& far = {}) {
  Network net{.plants = {{"Near", 60}, {"Far"}}, .dcs = {{"DC"}}, .customers = {{"Shop"}}, .products = {{"tea"}}};
  net.demand = {{0, 0, 100}};
  net.production = {{0, 0}, {1, 0}};
  net.plant_leg = {.lanes = {{0, 0, 1}, {1, 0, 2}}, .charges = {near, far}};
  net.customer_leg.lanes = {{0, 0, 0}};
  return net;
}

/// Plants send straight to the customers' own DCs, and have just enough.
Network transport_network(int size, bool has_trucks, Random& random) {
  Network net{.products = {{"tea"}}};
  for (int at = 0; at < size; ++at) {
    const std::string name = std::to_string(at);
    net.dcs.push_back({.name = name, .status = DcStatus::kOpen});
    net.customers.push_back({name});
    net.demand.push_back({at, 0, 1.0 * random.between(1, 20)});
    net.customer_leg.lanes.push_back({at, at, 0});
    net.plants.push_back({name, 0});
    net.production.push_back({at, 0});
    for (int plant = 0; plant < size; ++plant) {
      net.plant_leg.lanes.push_back({plant, at, random.uniform(1, 5)});
      const double charge = random.uniform(20, 80);
      net.plant_leg.charges.push_back(
          has_trucks ? LaneCharges{.truck_cost = charge, .truck_capacity = 1.0 * random.between(3, 10)}
                     : LaneCharges{charge});
    }
  }
  for (const Demand& row : net.demand) {
    for (int unit = 0; unit < row.quantity; ++unit) ++net.plants[random.below(size)].capacity;
  }
  return net;
}

Result solve_without(const Network& net, std::initializer_list<Part> parts, int iterations) {
  RunSetup setup;
  for (const Part part : parts) setup.parts.leave_out(part);
  return solve_network(net, {.iterations = iterations, .threads = 1, .searches = 2}, setup);
}

TEST(HandWorked, ALaneIsUsedOnlyIfItSavesItsCharge) {
  expect_optimum(near_and_far({.fixed_cost = 50}), 140 + 50);
  expect_optimum(near_and_far({.fixed_cost = 70}), 200);
}

/// At its slope, Far's charge would cost 0.9 for each of its 40 units, and the plan 176.
TEST(HandWorked, NoProofTakesTheSupplyLpForTheExactCost) {
  const Network net = near_and_far({}, {.fixed_cost = 90});
  expect_optimum(net, 140 + 90);
  const Result result = solve_without(net, {Part::kLpTree}, 20);
  EXPECT_NEAR(result.plans.at(0).cost.total(), 230, 1e-9);
  EXPECT_LE(result.lower_bound.value_or(0), 230);
}

TEST(HandWorked, TrucksAreWhole) {
  // A third truck from Near would save 10 of freight for its 20.
  expect_optimum(near_and_far({.truck_cost = 20, .truck_capacity = 25}), 50 + 2 * 20 + 50 * 2);
  expect_optimum(near_and_far({.truck_cost = 5, .truck_capacity = 25}), 140 + 3 * 5);
  expect_optimum(near_and_far({.truck_cost = 5, .truck_capacity = 20}), 140 + 3 * 5);
  expect_optimum(near_and_far({.truck_cost = 5, .truck_capacity = 25, .min_trucks = 10}), 140 + 10 * 5);
  expect_optimum(near_and_far({.truck_cost = 5, .truck_capacity = 25, .min_trucks = 13}), 200);
}

TEST(HandWorked, AMinimumTakesFlowFromACheaperLane) {
  expect_optimum(near_and_far({}, {.min_flow = 70}), 30 + 70 * 2);
  expect_optimum(near_and_far({.min_flow = 61}), 200);
}

TEST(HandWorked, ADiscountIsAModeWithAMinimum) {
  Network net = near_and_far({});
  net.modes.emplace_back("contract");
  net.plant_leg.lanes.push_back({.origin = 1, .destination = 0, .unit_cost = 1.4, .mode = 1});
  net.plant_leg.charges.push_back({.min_flow = 80});
  expect_optimum(net, 20 + 80 * 1.4);
  net.plant_leg.lanes.back().unit_cost = 1.6;
  expect_optimum(net, 140);
}

TEST(HandWorked, MinimumsThatNoPlanFillsAreNamed) {
  const Result result = solve(near_and_far({.min_flow = 50}, {.min_flow = 101}), {.time_limit = 10});
  EXPECT_EQ(result.status, Status::kInfeasible);
  Network net = near_and_far({.min_flow = 55}, {.min_flow = 55});
  net.plants[1].capacity = 60;
  const Result crowded = solve(net, {.time_limit = 10});
  EXPECT_EQ(crowded.status, Status::kInfeasible);
  EXPECT_THAT(crowded.explanation, testing::Contains(testing::HasSubstr("min_flow")));
}

TEST(HandWorked, WhatWeighsNothingStillPaysForItsLane) {
  Network net = near_and_far({.fixed_cost = 50}, {.fixed_cost = 7});
  net.products[0].weight = 0;
  expect_optimum(net, 7);
}

TEST(HandWorked, LinesHaveTheirOwnSpeedCapacityAndCost) {
  Network net = near_and_far({});
  net.lines = {{"old", 0, 40, 5}, {"new", 0, 30, 25}};
  net.production = {{.plant = 0, .line = 0}, {.plant = 0, .line = 1, .line_use = 0.5}, {1, 0}};
  expect_optimum(net, 40 + 5 + 60 * 2);
  net.lines[1].fixed_cost = 15;
  expect_optimum(net, 140 + 15);
  net.lines[0].fixed_cost = net.lines[1].fixed_cost = 0;
  net.lines[1].capacity = 5;
  expect_optimum(net, 50 + 50 * 2);
}

TEST(HandWorked, TheVerifierCountsChargesAndMinimums) {
  Network net = near_and_far({.fixed_cost = 3, .truck_cost = 10, .truck_capacity = 25}, {.min_flow = 50});
  net.lines = {{"old", 0, 50, 7}};
  net.production[0].line = 0;
  Plan plan{.open_dcs = {0}, .assignments = {{0, 0}}, .plant_flows = {{0, 0, 0, 60}, {1, 0, 0, 40}}};
  const Verdict verdict = verify(net, plan);
  EXPECT_EQ(verdict.cost.plant_freight, 140 + 3 + 30);
  EXPECT_EQ(verdict.cost.plant_fixed, 7);
  EXPECT_THAT(verdict.violations,
              testing::UnorderedElementsAre(testing::HasSubstr("10 under its min_flow of 50"),
                                            testing::HasSubstr("line 'old' of plant 'Near' uses 60")));
  plan.output = {{0, 0, 50, 0}, {1, 0, 40}};
  EXPECT_THAT(verify(net, plan).violations,
              testing::Contains(testing::HasSubstr("ships 60 of product 'tea', and makes 50")));
}

TEST(Charges, EvaluateNeverMakesAPlansOwnFlowsDearer) {
  Random random(3);
  const Network net = transport_network(14, false, random);
  const CostedPlan best = solve_without(net, {Part::kLpTree, Part::kSubMip}, 25).plans.at(0);
  Plan plan = best.plan;
  const Verdict verdict = evaluate(net, plan);
  EXPECT_THAT(verdict.violations, testing::IsEmpty());
  EXPECT_LE(verdict.cost.total(), best.cost.total() * (1 + 1e-9));

  Network simple = near_and_far({.fixed_cost = 70});
  Plan dear{.open_dcs = {0}, .assignments = {{0, 0}}, .plant_flows = {{0, 0, 0, 60}, {1, 0, 0, 40}}};
  EXPECT_NEAR(evaluate(simple, dear).cost.total(), 200, 1e-9) << "cheaper flows are found";
}

TEST_F(Cbc, AgreesOnChargesInAnyUnits) {
  for (int seed = 0; seed < seeds_to_try(16); ++seed) {
    SCOPED_TRACE(seed);
    Network net = seed % 2 == 0 ? ruled_network(seed) : tiny_network(seed, Twist::kPlantCapacity);
    add_charges(net, seed);
    const double money = seed % 3 == 0 ? 1e4 : 1;
    expect_optimum(in_other_units(net, money, seed % 4 == 1 ? 1e-3 : 1), money * optimum_of_export(net));
  }
}

TEST_F(Cbc, AgreesOnChargesOverPeriods) {
  for (int seed = 0; seed < seeds_to_try(6); ++seed) {
    SCOPED_TRACE(seed);
    Network net = timed_network(seed);
    add_charges(net, seed);
    expect_optimum(net, optimum_of_export(net));
  }
}

TEST_F(Cbc, TheJointBoundAndTheLaneSearchHoldWithoutTheLpTree) {
  for (int seed = 0; seed < seeds_to_try(12); ++seed) {
    SCOPED_TRACE(seed);
    Network net = ruled_network(seed + 100);
    add_charges(net, seed);
    const double optimum = optimum_of_export(net);
    const Result result = solve_without(net, {Part::kLpTree, Part::kSubMip}, 40);
    EXPECT_THAT(result.warnings, testing::IsEmpty());
    EXPECT_LE(result.lower_bound.value_or(0), optimum * (1 + 1e-7));
    EXPECT_TRUE(result.status != Status::kInfeasible || std::isinf(optimum));
    for (const CostedPlan& found : result.plans) EXPECT_GE(found.cost.total(), optimum * (1 - 1e-7));
  }
}

TEST_F(Cbc, PivotsAloneFindTheBestFlowsOfSmallTransportProblems) {
  for (int seed = 0; seed < seeds_to_try(4); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network net = transport_network(6, seed % 2 == 1, random);
    const double optimum = optimum_of_export(net);
    EXPECT_NEAR(solve_without(net, {Part::kBound, Part::kSubMip}, 60).plans.at(0).cost.total(), optimum,
                1e-6 * optimum);
  }
}

}  // namespace
}  // namespace echelon::test
