#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "echelon/solve.hpp"
#include "model/generator.hpp"
#include "model/limits.hpp"
#include "solver/solver.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// At 0.6 of the demand, North alone costs 214, and both cost 280.
Network two_dcs_over(const std::vector<double>& demand_factors) {
  Network net = two_dcs();
  for (const double factor : demand_factors)
    net.periods.push_back({.name = std::to_string(2030 + count(net.periods)), .demand_factor = factor});
  return net;
}

TEST(HandWorked, TheCostOfChangeKeepsAnExistingDc) {
  Network net = two_roomy_dcs();
  net.dcs[0].opening_cost = 10;
  net.dcs[1].existing = true;
  net.dcs[1].closing_cost = 20;
  expect_optimum(net, 290 + 10 + 20);
  net.dcs[1].closing_cost = 40;
  expect_optimum(net, 325);
  net.dcs[1].status = DcStatus::kClosed;
  expect_optimum(net, 290 + 10 + 40);
}

TEST(HandWorked, AnIdleDcStaysOpenIfClosingCostsMore) {
  Network net = two_dcs();
  net.dcs.push_back({.name = "Idle", .fixed_cost = 5, .existing = true, .closing_cost = 30});
  expect_optimum(net, 325);
  net.max_open_dcs = 2;
  expect_optimum(net, 350);
}

TEST(HandWorked, GrowingCostsTheRiseAndShrinkingNothing) {
  Network net = two_dcs();
  net.dcs[0] = {.name = "North",
                .sizes = {{"small", 10, 20, 0, 0, 30}, {"large", 50, 80, 0, 0, 70}},
                .existing = true,
                .existing_size = 0};
  net.dcs[1].status = DcStatus::kClosed;
  expect_optimum(net, 50 + 190 + 40);
  net.dcs[0].existing_size = 1;
  net.demand.resize(1);
  expect_optimum(net, 10 + 20);
}

TEST(HandWorked, PlantsHaveCostsOfChangeToo) {
  Network net = four_echelons();
  net.plants[0].opening_cost = 7;
  net.plants.push_back({.name = "Old mill", .fixed_cost = 50, .existing = true, .closing_cost = 11});
  expect_optimum(net, 657.5 + 7 + 11);
}

TEST(HandWorked, ADcOpensInTheYearThatNeedsIt) {
  Network net = two_dcs_over({0.6, 1});
  net.periods[1].discount = 0.5;
  net.dcs[1].opening_cost = 60;
  expect_optimum(net, 214 + 0.5 * (320 + 60));
  const Plan plan = solve(net, {.threads = 1}).plans.at(0).plan;
  EXPECT_THAT(plan.periods.at(0).open_dcs, ElementsAre(0));
  const Verdict verdict = verify(net, plan);
  EXPECT_EQ(verdict.cost.opening, 30);
  EXPECT_EQ(verdict.period_costs.at(1).total(), 380);

  net.design = DesignKind::kFixed;
  expect_optimum(net, 280 + 60 + 0.5 * 320);
  EXPECT_THAT(verify(net, plan).violations, ElementsAre(HasSubstr("South")));
}

TEST(HandWorked, ADcSitsOutALullOnlyIfReopeningIsCheap) {
  Network net = two_dcs_over({1, 0.6, 1});
  for (Dc& dc : net.dcs) dc.opening_cost = 50;
  expect_optimum(net, 100 + 320 + 214 + 50 + 320);
  for (Dc& dc : net.dcs) dc.opening_cost = 100;
  expect_optimum(net, 200 + 320 + 280 + 320);
}

TEST(HandWorked, APeriodMayHaveNoDemandOrNoWeight) {
  expect_optimum(two_dcs_over({0, 1}), 320);
  Network net = two_dcs_over({0.6, 1});
  net.design = DesignKind::kFixed;
  net.periods[1].weight = 0;
  expect_optimum(net, 280);
}

TEST(HandWorked, ARowWithAPeriodReplacesTheDemandAsItIs) {
  Network net = two_dcs_over({0.5});
  net.demand.push_back({2, 0, 5, 0});
  expect_optimum(net, 100 + 10 * 1 + 12.5 * 2 + 5 * 4);
}

TEST(HandWorked, AnOutageChangesTheDesignForAllFutures) {
  Network net = two_roomy_dcs();
  net.design = DesignKind::kFixed;
  net.periods = {{"calm", 0.9}, {"flood", 0.1}};
  net.dc_periods = {{.site = 0, .period = 1, .capacity = 0}};
  expect_optimum(net, 325);
  // North is paid for while it is out.
  net.periods[1].unmet_cost = 3;
  expect_optimum(net, 100 + 0.9 * 190 + 0.1 * 75 * 3);
}

TEST(Periods, TheOneWithoutAPlanIsNamed) {
  const Result result = solve(two_dcs_over({1, 1.5}), {.threads = 1});
  EXPECT_EQ(result.status, Status::kInfeasible);
  EXPECT_THAT(result.explanation, testing::Contains(HasSubstr("2031")));
}

TEST(Periods, AFixedDesignCannotHaveADcBothOpenAndClosed) {
  Network net = two_dcs_over({0.6, 0.6});
  net.dc_periods = {{1, 0, DcStatus::kOpen}, {1, 1, DcStatus::kClosed}};
  expect_optimum(net, 120 + 0.6 * 205 + 214);
  net.design = DesignKind::kFixed;
  EXPECT_THAT(solve(net, {.threads = 1}).explanation, testing::Contains(HasSubstr("South")));
}

TEST(Periods, APlanWithoutThemHoldsInEach) {
  Plan today{.open_dcs = {0, 1}, .assignments = {{0, 0}, {1, 0}, {2, 1}}};
  EXPECT_EQ(evaluate(two_dcs_over({0.6, 1}), today).cost.total(), 280 + 320);
}

TEST(Periods, TooManyAreRefusedAndSoIsThePapersMethod) {
  EXPECT_THAT(input_error([] { solve(two_dcs_over(std::vector(limits::kPeriods + 1, 1.0))); }), HasSubstr("120"));
  EXPECT_THAT(input_error([] { solve(two_dcs_over({1, 1}), {.method = Method::kPaper}); }), HasSubstr("periods"));
}

TEST_F(Cbc, AgreesOnChangesAndPeriodsUnderMixedRules) {
  int solved = 0;
  for (int seed = 0; seed < 4 * seeds_to_try(10); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = timed_network(seed);
    const double optimum = optimum_of_export(net);
    expect_optimum(net, optimum);
    solved += optimum < kInfinity ? 1 : 0;
  }
  EXPECT_GT(solved, seeds_to_try(10));
}

TEST_F(Cbc, TheJointTreeNeverClaimsTooMuchOverTime) {
  int watched = 0;
  for (int seed = 100; seed < 100 + 2 * seeds_to_try(10); ++seed) {
    const Network net = timed_network(seed);
    const double optimum = optimum_of_export(net);
    if (optimum == kInfinity) continue;
    for (const auto table : {TranslateOptions::Table::kBySize, TranslateOptions::Table::kOnDemand}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", table " << static_cast<int>(table));
      RunSetup setup{.table = table};
      setup.parts.leave_out(Part::kLpTree);
      const Result result = Solver(Verifier(net), resolved({.iterations = 60, .threads = 1}), setup).run();
      EXPECT_THAT(result.warnings, IsEmpty());
      EXPECT_NE(result.status, Status::kInfeasible);
      EXPECT_LE(result.lower_bound.value_or(0), optimum * (1 + 2e-7));
      ++watched;
    }
  }
  EXPECT_GT(watched, 0);
}

TEST_F(Cbc, TheSearchFindsGoodSchedulesWithoutAnyTree) {
  for (int seed = 0; seed < seeds_to_try(4); ++seed) {
    SCOPED_TRACE(seed);
    Network net =
        generate_network({7, 20, 1, seed % 2 * 2, 1, 1}, seed,
                         {GeneratedRule::kExisting, seed < 2 ? GeneratedRule::kYears : GeneratedRule::kFutures});
    net.sourcing = Sourcing::kSplit;
    RunSetup setup;
    setup.parts.leave_out(Part::kBound);
    const Result result = Solver(Verifier(net), resolved({.iterations = 100, .threads = 1}), setup).run();
    const double optimum = optimum_of_export(net);
    EXPECT_NEAR(result.plans.at(0).cost.total(), optimum, 0.002 * optimum);
  }
}

/// Without periods, costs of change become part of the fixed costs, for whichever method suits the network.
TEST_F(Cbc, AgreesOnChangesInMediansAndWithLanesOnDemand) {
  for (int seed = 0; seed < seeds_to_try(4); ++seed) {
    SCOPED_TRACE(seed);
    Network net = generate_network({12, 30, 1, 0, 1, 1}, seed, {GeneratedRule::kExisting});
    if (seed % 2 == 1) {
      for (Dc& dc : net.dcs) {
        dc.capacity = kUnlimited;
        dc.min_throughput = 0;
      }
      net.max_open_dcs = 4;
    }
    const double optimum = optimum_of_export(net);
    const RunSetup on_demand{.table = TranslateOptions::Table::kOnDemand};
    const Result result = Solver(Verifier(net), resolved({.iterations = 150, .threads = 2}), on_demand).run();
    EXPECT_THAT(result.warnings, IsEmpty());
    EXPECT_NEAR(result.plans.at(0).cost.total(), optimum, 0.005 * optimum);
    EXPECT_THAT(result.lower_bound.value_or(0), AllOf(testing::Le(optimum * (1 + 2e-7)), testing::Ge(0.9 * optimum)));
  }
}

}  // namespace
}  // namespace echelon::test
