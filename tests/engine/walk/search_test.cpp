#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/problem/translate.hpp"
#include "engine/assign/crossover.hpp"
#include "engine/assign/local_supply.hpp"
#include "engine/assign/unit_search.hpp"
#include "engine/walk/transport_valuer.hpp"
#include "model/generator.hpp"
#include "support/brute_force.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"
#include "support/walking.hpp"

namespace echelon::test {
namespace {

TEST(Search, AHastyFirstPlanKeepsEveryLimit) {
  const Network net = generate_network({.dcs = 30, .customers = 200, .products = 3}, 4);
  const Problem problem = make_problem(net);
  LoneWalk lone(problem, std::make_unique<TransportValuer>(), 1);
  lone.walk.begin({}, lone.turn);
  const SharedSolution plan = lone.host.take_steps().at(0).solution;
  ASSERT_TRUE(plan);
  const Verdict verdict = verify(net, to_plan(problem, *plan));
  EXPECT_TRUE(verdict.violations.empty());
  EXPECT_NEAR(verdict.cost.total(), plan->cost, 1e-9 * plan->cost);
}

TEST(UnitSearch, LeavesAnOverloadedStartForTheOptimum) {
  const Problem problem = make_problem(two_dcs());
  OpenSites open;
  open.assign(*unpriced_costs(problem), {0, 1});
  Tenure tenure(1, true);
  Random random(1);
  const Transport transport = TransportSolver().solve(open, {}, {});
  UnitSearch search(open, transport, {1, 1, 1}, 3, tenure, random);
  Effort effort = unhurried();
  search.run(50, effort);
  EXPECT_EQ(search.best_cost(), 320);
  EXPECT_THAT(search.best(), testing::ElementsAre(0, 0, 1));
}

TEST(Search, OneWalkMostlyReachesTheOptimumAndNeverPassesIt) {
  int reached = 0;
  for (int seed = 0; seed < 10; ++seed) {
    const Network net = tiny_network(seed, Twist::kCapacity);
    const Problem problem = make_problem(net);
    LoneWalk lone(problem, std::make_unique<TransportValuer>(), seed);
    lone.run({});
    double best = kInfinity;
    for (const Step& step : lone.host.take_steps())
      best = std::min(best, step.solution ? step.solution->cost : kInfinity);
    const double optimum = brute_force(net);
    EXPECT_GE(best, optimum * (1 - 1e-9));
    reached += best <= optimum * (1 + 1e-9) ? 1 : 0;
  }
  EXPECT_GE(reached, 8);
}

TEST(LocalSupply, SavesUntilTheDcsOwnPlantIsFull) {
  Network net = two_dcs();
  net.plants = {{"Local", 30}, {"Far"}};
  net.production = {{0, 0, 1}, {1, 0, 4}};
  net.plant_leg.lanes = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}};
  const Problem problem = make_problem(net);
  const auto costs = unpriced_costs(problem);
  EXPECT_FALSE(LocalSupply::of(*costs, {0, 1})[1]);
  std::optional<LocalSupply> north = LocalSupply::of(*costs, {0, 1})[0];
  ASSERT_TRUE(north);
  EXPECT_NEAR(north->surcharge(0), 20 * 3, 1e-4);
  EXPECT_NEAR(north->apply(0, 1), -20 * 3, 1e-4);
  EXPECT_NEAR(north->change(1, 1), -10 * 3, 1e-4) << "only 10 of the second customer's 25 still fit";
}

TEST(Groups, JoinTransitively) {
  Groups groups;
  groups.reset(4);
  groups.join(0, 1);
  groups.join(2, 1);
  EXPECT_EQ(groups.find(0), groups.find(2));
  EXPECT_NE(groups.find(0), groups.find(3));
}

TEST(VisitedStates, KnowsAStateUntilAnotherTakesItsPlace) {
  VisitedStates states(4);
  EXPECT_FALSE(states.visit(35));
  EXPECT_TRUE(states.visit(35));
  EXPECT_FALSE(states.visit(35 + 16));
  EXPECT_FALSE(states.visit(35));
}

}  // namespace
}  // namespace echelon::test
