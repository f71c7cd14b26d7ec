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
      for (const Part part : {other_tree, Part::kWalks, Part::kRegions}) setup.parts.leave_out(part);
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

TEST(Proof, ASplitPlanBetweenTwoStepsOfCostPrunesNothingCheaper) {
  Network net{.dcs = {{"A"}, {"B"}, {"C"}}, .customers = {{"only"}}, .products = {{"goods"}}};
  net.demand = {{0, 0, 1}};
  net.customer_leg.lanes = {{0, 0, 10}, {1, 0, 20}, {2, 0, 100}};
  net.sourcing = Sourcing::kSplit;
  const Problem problem = make_problem(net);
  ASSERT_EQ(problem.cost_step, 10);
  EXPECT_NEAR(pruning_level(problem, 15), 10, 1e-3);
  EXPECT_NEAR(pruning_level(problem, 20), 10, 1e-3);
  const Plan dearest{.open_dcs = {2}, .assignments = {{0, 2}}};
  const Plan halves{.open_dcs = {0, 1}, .assignments = {{0, 0, 0.5}, {0, 1, 0.5}}};
  const Result result = solve(net, {.iterations = 50, .threads = 1, .starts = {dearest, halves}});
  EXPECT_THAT(result.warnings, testing::IsEmpty());
  EXPECT_EQ(result.plans.at(0).cost.total(), 10);
  EXPECT_EQ(result.lower_bound, 10);
}

/// Figures at which a relaxation has nothing to hold on to.
Network degenerate(Network net, Random& random) {
  if (random.chance(0.4)) {
    for (Product& product : net.products) product.capacity_use = 0;
  }
  if (random.chance(0.3)) {
    for (Product& product : net.products) product.weight = random.chance(0.7) ? 0 : product.weight;
  }
  if (random.chance(0.4)) add_rule(net, Rule::kUnmet, random.bits());
  if (random.chance(0.4)) add_rule(net, Rule::kPlantLimit, random.bits());
  if (random.chance(0.3)) {
    for (Demand& row : net.demand) row.quantity = std::ceil(row.quantity);
    for (Lane& lane : net.customer_leg.lanes) lane.unit_cost = std::round(lane.unit_cost);
    for (Dc& dc : net.dcs) dc.fixed_cost = std::round(dc.fixed_cost);
  }
  return net;
}

/// Closed DCs leave the optimum as it is, and take a tiny network to the methods for large ones.
Network padded_with_closed_dcs(Network net, int dcs) {
  while (count(net.dcs) < dcs)
    net.dcs.push_back({.name = "padding " + std::to_string(net.dcs.size()), .status = DcStatus::kClosed});
  return net;
}

Network without_plants(Network net) {
  net.suppliers = {};
  net.plants = {};
  net.materials = {};
  net.production = {};
  net.bom = {};
  net.supply = {};
  net.supplier_leg = net.plant_leg = net.direct_leg = {};
  net.max_open_plants.reset();
  std::erase_if(net.duties, [](const Duty& duty) { return duty.material >= 0; });
  std::erase_if(net.flow_limits,
                [](const FlowLimit& limit) { return limit.leg == LegKind::kSupplier || limit.leg == LegKind::kPlant; });
  return net;
}

/// No tree's bound is replaced by a plan's cost on its way here, so one that is too high gives a warning.
TEST_F(Cbc, NoMethodClaimsTooMuchOnDegenerateNetworks) {
  int watched = 0;
  for (int seed = 0; seed < 4 * seeds_to_try(10); ++seed) {
    Random random(seed);
    Network net = degenerate(ruled_network(300 + seed), random);
    if (seed % 3 == 0) net = without_plants(std::move(net));
    const double optimum = optimum_of_export(net);
    if (optimum == kInfinity) continue;
    const Plan best = solve(net, {.time_limit = 100, .threads = 1}).plans.at(0).plan;
    ASSERT_NEAR(verify(net, best).cost.total(), optimum, 2e-7 * optimum) << seed;
    for (const int dcs : {0, 1200}) {
      for (const auto table : {TranslateOptions::Table::kBySize, TranslateOptions::Table::kOnDemand}) {
        SCOPED_TRACE(testing::Message() << "seed " << seed << ", " << dcs << " DCs, table " << static_cast<int>(table));
        const Network padded = padded_with_closed_dcs(net, dcs);
        RunSetup setup{.table = table, .known_optimum = best};
        setup.parts.leave_out(Part::kLpTree);
        const Result result = Solver(Verifier(padded), resolved({.iterations = 40, .threads = 1}), setup).run();
        EXPECT_THAT(result.warnings, testing::IsEmpty());
        EXPECT_NE(result.status, Status::kInfeasible);
        EXPECT_LE(result.lower_bound.value_or(0), optimum * (1 + 2e-7));
        ++watched;
      }
    }
  }
  EXPECT_GT(watched, 0);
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
