#include "engine/assign/design.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "app/study/count_sweep.hpp"
#include "app/study/new_dcs.hpp"
#include "engine/assign/limit_search.hpp"
#include "engine/assign/limit_state.hpp"
#include "engine/assign/rounding.hpp"
#include "engine/portfolio/methods.hpp"
#include "engine/start/mending.hpp"
#include "engine/start/seeding.hpp"
#include "engine/walk/design_valuer.hpp"
#include "model/generator.hpp"
#include "solver/solver.hpp"
#include "support/cbc.hpp"
#include "support/effort.hpp"
#include "support/walking.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;

/// What the search of units is given.
SharedSolution realised(const Problem& problem, const Design& design) {
  return realise(problem, design, kInfinity, 2, unhurried_assigner().get());
}

Design feasible_design(const Problem& problem) {
  Design design{{0}, {zero_prices(problem)}};
  Effort effort = unhurried();
  EXPECT_TRUE(open_until_feasible(problem, design, effort));
  return design;
}

TEST(Design, OpensSitesUntilEveryRowCanHoldAndLosesLittleInRounding) {
  for (const GeneratedRule rule : {GeneratedRule::kLevels, GeneratedRule::kProductCapacity, GeneratedRule::kSizes}) {
    Network net = generate_network({.dcs = 30, .customers = 2000, .products = 3, .plants = 2}, 2, {rule});
    net.max_open_dcs.reset();
    const Problem problem = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
    const Design design = feasible_design(problem);
    Effort effort = unhurried();
    const SharedSolution plan = realised(problem, design);
    ASSERT_TRUE(plan);
    EXPECT_THAT(verify(net, to_plan(problem, *plan)).violations, testing::IsEmpty());
    EXPECT_LT(plan->cost, 1.002 * DesignLp(problem, design.sites, design.duals, effort).solve().value);
  }
}

/// Each site has a customer at its door, and the first has two. Only the last site, far from all others, has room.
void expect_excess_sent_far(int last, int length) {
  Network net{.products = {{.name = "one"}}, .customer_leg = {.rates = {{.cost_per_km = 1}}}, .planar = true};
  std::vector<int> site_of = indices(last + 1);
  for (const int at : site_of) {
    const Location place{at == last ? 5000.0 : at, 0};
    net.dcs.push_back({.name = std::to_string(at), .capacity = at == last ? 2.0 : 1.0, .location = place});
  }
  site_of.push_back(0);
  for (int at = 0; at < count(site_of); ++at) {
    net.customers.push_back({.name = std::to_string(at), .location = net.dcs[site_of[at]].location});
    net.demand.push_back({at, 0, 1});
  }
  const Problem problem = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
  const std::vector<int> mended = meet_limits(PricedCosts(problem, zero_prices(problem)), std::vector<double>(last + 1),
                                              site_of, length, unhurried_assigner().get());
  for (int site = 0; site <= last; ++site) EXPECT_EQ(std::ranges::count(mended, site), site == last ? 2 : 1) << site;
}

TEST(Design, SendsAnExcessFarAwayWhereAllSitesNearItAreFull) { expect_excess_sent_far(kMostSitesSearchedWhole + 1, 1); }

TEST(Design, IsMendedWhereTheTabuSearchMeetsNoPlan) { expect_excess_sent_far(30, 0); }

TEST(Design, AnAssignmentIsCompletedWithinItsRowsWithoutATable) {
  Network net =
      generate_network({.dcs = 12, .customers = 200, .products = 2, .plants = 2}, 2, {GeneratedRule::kLevels});
  net.max_open_dcs.reset();
  const Problem problem = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
  const SharedSolution given = realised(problem, feasible_design(problem));
  ASSERT_TRUE(given);
  const SharedSolution plan = complete_within_limits(PricedCosts(problem, given->prices), given->site_of, given->prices,
                                                     1, unhurried_assigner().get());
  ASSERT_TRUE(plan);
  EXPECT_THAT(verify(net, to_plan(problem, *plan)).violations, testing::IsEmpty());
}

/// A square of DCs, each with 50 customers on average. Their capacity is `room` times the load.
Network nearly_full_square(int side, double room) {
  Network net{.products = {{.name = "one"}}, .customer_leg = {.rates = {{.cost_per_km = 1}}}, .planar = true};
  const int dcs = side * side;
  Random random(1);
  double load = 0;
  for (int at = 0; at < 50 * dcs; ++at) {
    net.customers.push_back(
        {.name = std::to_string(at), .location = Location{random.uniform(0, side), random.uniform(0, side)}});
    load += net.demand.emplace_back(Demand{at, 0, 1.0 * random.between(1, 50)}).quantity;
  }
  for (int row = 0; row < side; ++row)
    for (int column = 0; column < side; ++column)
      net.dcs.push_back({.name = std::to_string(count(net.dcs)),
                         .capacity = room * load / dcs,
                         .location = Location{0.5 + column, 0.5 + row}});
  return net;
}

void expect_near_the_lp(const SharedSolution& plan, const Problem& problem, const Design& design) {
  ASSERT_TRUE(plan);
  Effort effort = unhurried();
  EXPECT_LT(plan->cost, 1.02 * DesignLp(problem, design.sites, design.duals, effort).solve().value);
}

TEST(Design, OfManyFullSitesIsMendedIntoAPlan) {
  const Network net = nearly_full_square(11, 1.004);
  const Problem problem = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
  const Design design{indices(count(net.dcs)), {zero_prices(problem)}};
  expect_near_the_lp(realised(problem, design), problem, design);
}

TEST(Design, OfAPeriodIsMendedWhereAShortSearchGivesUp) {
  for (const double room : {1.001, 1.004}) {
    const Network net = nearly_full_square(7, room);
    const Problem problem = make_problem(net);
    const Design design{indices(count(net.dcs)), {zero_prices(problem)}};
    expect_near_the_lp(plan_period(problem, design, true, kInfinity, 1, unhurried_assigner().get()), problem, design);
  }
}

TEST_F(Cbc, IsMetByTheWalkOverSitesAndGates) {
  int met = 0;
  for (int seed = 0; seed < 4; ++seed) {
    Network net =
        generate_network({.dcs = 8, .customers = 20, .products = 2, .plants = 4, .suppliers = 2, .materials = 1}, seed,
                         {GeneratedRule::kPlantOpening, GeneratedRule::kLevels});
    net.sourcing = Sourcing::kSplit;
    net.max_open_dcs.reset();
    const double optimum = optimum_of_export(net);
    const Translated whole(net);
    LoneWalk lone(whole.problem(), make_fine_design_valuer(whole.horizon), seed);
    for (int walk = 0; walk < 3; ++walk) lone.run({});
    double least = kInfinity;
    for (const DesignBook::Find& find : lone.turn.notes.finds) least = std::min(least, find.lead.value);
    EXPECT_GE(least, optimum * (1 - 2e-7)) << seed;
    met += least < optimum * (1 + 2e-7) ? 1 : 0;
  }
  EXPECT_GE(met, 3);
}

TEST(Methods, FollowTheKindOfProblem) {
  const auto methods = [](int dcs, int customers, int plants, const std::vector<GeneratedRule>& rules = {}) {
    const Network net =
        generate_network({.dcs = dcs, .customers = customers, .products = 2, .plants = plants}, 1, rules);
    return choose_methods(make_horizon(Verifier(net))).names();
  };
  EXPECT_THAT(methods(10, 30, 0), ElementsAre("table", "fixed_price_tree", "lp_tree"));
  EXPECT_THAT(methods(60, 400, 2), ElementsAre("table", "joint_root", "fixed_price_tree"));
  EXPECT_THAT(methods(60, 400, 4, {GeneratedRule::kPlantOpening}),
              ElementsAre("table", "designs", "joint_tree", "fixed_price_tree"));
  EXPECT_THAT(methods(100, 5000, 2, {GeneratedRule::kLevels}), ElementsAre("designs", "joint_tree"));
  EXPECT_THAT(methods(700, 2000, 2), ElementsAre("patches", "fixed_price_tree"));
}

// A generated hub holds at least 35% of the load, so three are enough, and many are waste.
TEST(Design, AFirstPlanWithoutATableOpensFewOfManyHubs) {
  const Network net =
      generate_network({.dcs = 120, .customers = 600, .products = 2, .plants = 3}, 1, {GeneratedRule::kHubs});
  const Problem problem = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
  ASSERT_EQ(count(problem.upstream.hubs), 20);
  const SharedSolution plan =
      build_plan(plain_guide(unpriced_costs(problem)), {}, kInfinity, 0, unhurried_assigner().get());
  ASSERT_TRUE(plan);
  const auto hubs = std::ranges::count_if(plan->open, [&](int site) { return problem.upstream.is_hub(site); });
  EXPECT_GE(hubs, 2);
  EXPECT_LE(hubs, 6);
}

TEST(Design, ANationalStudyUnderManyRulesRepeatsOnAnyThreadsAndIsCertified) {
  using enum GeneratedRule;
  const Network net =
      generate_network({.dcs = 24, .customers = 800, .products = 2, .plants = 3}, 1, {kPlantOpening, kLevels, kSizes});
  const Verifier verifier(net);
  const auto run = [&](int threads) {
    return Solver(verifier, {.iterations = 60, .threads = threads, .searches = 2},
                  {.table = TranslateOptions::Table::kOnDemand})
        .run();
  };
  const Result one = run(1);
  ASSERT_FALSE(one.plans.empty());
  EXPECT_EQ(one.plans[0].plan, run(2).plans.at(0).plan);
  EXPECT_THAT(one.warnings, testing::IsEmpty());
  EXPECT_LT(relative_gap(one.plans[0].cost.total(), one.lower_bound.value_or(0)), 0.03);
}

TEST(Greenfield, EveryCountGetsAPlanOfItsOwnAtOnce) {
  Network net = generate_network({.dcs = 1, .customers = 1500, .products = 1, .plants = 0}, 1);
  net.dcs.clear();
  for (Customer& customer : net.customers) customer = {.name = customer.name, .location = customer.location};
  const StudySetup setup{.options = {.iterations = 12, .threads = 2, .searches = 2}};
  add_candidates(net, {}, setup.assume);
  const std::vector<ScenarioRun> runs = sweep_dc_counts(net, 2, 4, setup).runs;
  for (int at = 0; at < 3; ++at) EXPECT_EQ(count(runs[at].result.plans.at(0).plan.open_dcs), 2 + at);
}

}  // namespace
}  // namespace echelon::test
