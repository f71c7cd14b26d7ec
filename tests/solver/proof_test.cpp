#include <gtest/gtest.h>

#include <cmath>

#include "model/generator.hpp"
#include "model/random.hpp"
#include "model/verify.hpp"
#include "solver/solver.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

TEST_F(Cbc, AgreesOnMixedRulesInAnyUnits) {
  for (int seed = 0; seed < 6 * seeds_to_try(10); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = ruled_network(seed);
    Random random(seed);
    const double money = std::pow(10, random.between(-6, 9));
    expect_optimum(in_other_units(net, money, std::pow(10, random.between(-3, 6))), money * optimum_of_export(net));
  }
}

TEST_F(Cbc, AgreesWhereEveryFigureIsWholeAndLimitsAreMetExactly) {
  for (int seed = 0; seed < 3 * seeds_to_try(10); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Network net = tiny_network(seed, Twist::kSparseLanes);
    for (Product& product : net.products) product.weight = product.capacity_use = 1;
    double load = 0;
    for (Demand& row : net.demand) load += row.quantity = random.between(1, 3);
    for (Lane& lane : net.customer_leg.lanes) lane.unit_cost = random.below(3);
    for (Dc& dc : net.dcs) dc = {dc.name, 10.0 * random.below(2), std::ceil(load / 3), 1.0 * random.below(5)};
    net.plants[0].capacity = std::floor(load / 3);
    net.plants[1].capacity = load - net.plants[0].capacity;
    expect_optimum(net, optimum_of_export(net));
  }
}

/// The searches are left out, so that a tree must find the optimum, and is watched while it does.
TEST_F(Cbc, NoTreeLosesTheKnownOptimum) {
  int watched = 0;
  for (int seed = 0; seed < 2 * seeds_to_try(10); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = seed % 4 == 3 ? generate_network({8, 18, 2, 2, 2, 2}, seed) : ruled_network(100 + seed);
    const double optimum = optimum_of_export(net);
    if (optimum == kInfinity) continue;
    const Plan best = solve(net, {.time_limit = 100, .threads = 2}).plans.at(0).plan;
    ASSERT_NEAR(verify(net, best).cost.total(), optimum, 2e-7 * optimum);
    for (const Part other_tree : {Part::kTree, Part::kLpTree}) {
      RunSetup setup{.known_optimum = best};
      for (const Part part : {other_tree, Part::kWalks, Part::kRegions, Part::kPolish}) setup.parts.leave_out(part);
      const Result result = Solver(Verifier(net), resolved({.iterations = 150, .threads = 1}), setup).run();
      EXPECT_THAT(result.warnings, testing::IsEmpty());
      EXPECT_LE(result.lower_bound.value_or(0), optimum * (1 + 2e-7));
      ++watched;
    }
  }
  EXPECT_GT(watched, 0);
}

TEST(Proof, ABoundAboveAPlanIsReportedAndDropped) {
  const Network net = two_dcs();
  const Result result = Solver(Verifier(net), resolved({.iterations = 50, .threads = 1}), {.known_bound = 400}).run();
  EXPECT_EQ(result.plans.at(0).cost.total(), 320);
  EXPECT_EQ(result.status, Status::kFeasible);
  EXPECT_FALSE(result.lower_bound.has_value());
  EXPECT_THAT(result.warnings, testing::SizeIs(1));
}

TEST_F(Cbc, AgreesWithLanesOnDemand) {
  for (int seed = 0; seed < seeds_to_try(4); ++seed) {
    SCOPED_TRACE(seed);
    Network net = generate_network({12, 30, 1, 0, 1, 1}, seed);
    if (seed % 2 == 1) {
      for (Dc& dc : net.dcs) dc = {.name = dc.name, .location = dc.location};
      net.max_open_dcs = 4;
    }
    const double optimum = optimum_of_export(net);
    const Result result = Solver(Verifier(net), resolved({.iterations = 150, .threads = 2}),
                                 {.table = TranslateOptions::Table::kOnDemand})
                              .run();
    EXPECT_THAT(result.warnings, testing::IsEmpty());
    EXPECT_NEAR(result.plans.at(0).cost.total(), optimum, 0.005 * optimum);
    EXPECT_THAT(result.lower_bound.value_or(0), AllOf(testing::Le(optimum * (1 + 2e-7)), testing::Ge(0.9 * optimum)));
  }
}

/// Without the LP tree, the flow walk and the plant bound are on their own.
TEST_F(Cbc, AgreesOnTwoStages) {
  for (int seed = 0; seed < seeds_to_try(6); ++seed) {
    SCOPED_TRACE(seed);
    Network net = tiny_network(seed, Twist::kNothing);
    net.sourcing = Sourcing::kSplit;
    net.source_by = SourceBy::kProduct;
    for (const Rule rule : {Rule::kPlantCosts, Rule::kLineCapacity, Rule::kDcProducts}) add_rule(net, rule, seed);
    RunSetup setup;
    setup.parts.leave_out(Part::kLpTree);
    const double optimum = optimum_of_export(net);
    const Result result = Solver(Verifier(net), resolved({.iterations = 30, .threads = 2}), setup).run();
    EXPECT_THAT(result.warnings, testing::IsEmpty());
    EXPECT_NEAR(result.plans.at(0).cost.total(), optimum, 2e-7 * optimum);
    EXPECT_THAT(result.lower_bound.value_or(0), AllOf(testing::Le(optimum * (1 + 2e-7)), testing::Ge(0.8 * optimum)));
  }
}

}  // namespace

}  // namespace echelon::test
