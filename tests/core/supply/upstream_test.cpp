#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/flow/gate_screen.hpp"
#include "core/problem/translate.hpp"
#include "core/supply/flow_lp.hpp"
#include "core/supply/prices.hpp"
#include "echelon/solve.hpp"
#include "engine/probe/limit_probe.hpp"
#include "engine/walk/period_screen.hpp"
#include "model/generator.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

/// A unit lands at either DC for 4.5 from the mill, which makes at most 60, and for 7.5 from the bakehouse, which costs
/// 40 to keep.
class TwoPlants : public testing::Test {
 protected:
  static Network network() {
    Network net = four_echelons();
    net.plants = {{"Mill", 60}, {"Bakehouse"}};
    net.plants[1].fixed_cost = 40;
    net.production.push_back({1, 0, 5});
    net.supplier_leg.lanes.push_back({0, 1, 0.25});
    net.plant_leg.lanes.push_back({1, 0, 1});
    net.plant_leg.lanes.push_back({1, 1, 1});
    return net;
  }

  [[nodiscard]] Prices with_mill_at(double price) const {
    Prices prices = zero_prices(problem_);
    prices.row[mill_row_] = price;
    return prices;
  }

  Network net_ = network();
  Problem problem_ = make_problem(net_);
  int mill_ = gate_of_plant(problem_, 0);
  int bakehouse_ = gate_of_plant(problem_, 1);
  int mill_row_ = problem_.upstream.capacity_row[mill_];
  Effort effort_ = unhurried();
};

TEST_F(TwoPlants, LandedCostsFollowThePricesAndTheGates) {
  Prices prices = with_mill_at(1);
  Landed landed(problem_, prices);
  EXPECT_DOUBLE_EQ(landed.cost_at(0, 0), 5.5);
  EXPECT_DOUBLE_EQ(Landed(problem_, prices, 0).cost_at(0, 0), 0) << "without real costs the bakehouse is free";
  prices.row[mill_row_] = 9;
  landed.forget();
  EXPECT_DOUBLE_EQ(landed.cost_at(1, 0), 7.5);
  prices.shut[bakehouse_] = true;
  landed.forget();
  EXPECT_DOUBLE_EQ(landed.cost_at(1, 0), 13.5);
}

TEST_F(TwoPlants, AFlowLpDivertsWhatTheMillCannotMakeAndElseOverruns) {
  const std::vector<Amount> needs{{problem_.upstream.node_at(0, 0), 45}, {problem_.upstream.node_at(1, 0), 30}};
  Prices hint = zero_prices(problem_);
  FlowLp lp(problem_, hint, {.nodes = needs}, needs, {}, effort_.deadline);
  ASSERT_TRUE(lp.optimise());
  EXPECT_FALSE(lp.overruns());
  EXPECT_NEAR(lp.value(), 60 * 4.5 + 15 * 7.5, 1e-6);
  EXPECT_NEAR(lp.prices().row[mill_row_], 3, 1e-9);

  hint.shut[bakehouse_] = true;
  FlowLp alone(problem_, hint, {.nodes = needs}, needs, {}, effort_.deadline);
  ASSERT_TRUE(alone.optimise());
  ASSERT_EQ(count(alone.overrun_rows()), 1);
  EXPECT_NEAR(alone.overrun_rows()[0].amount, 15, 1e-6);
}

TEST_F(TwoPlants, AWayDearerThanAnyPenaltyIsTakenBeforeALimitIsBroken) {
  net_.production[1].unit_cost = 1e5;
  const Problem problem = make_problem(net_);
  const Order order = make_order(problem, {}, whole_shares({0, 0, 1}));
  const SupplyPlan supply = solve_supply(problem, {&order, 1}, zero_prices(problem));
  ASSERT_TRUE(supply.feasible);
  EXPECT_NEAR(supply.cost, 100 + 40 + 60 * 4.5 + 15 * (1e5 + 2.5), 1e-4);
}

TEST(SupplyLp, ASampleOfALargeOrderChangesOnlyTheSpeed) {
  const Problem problem = make_problem(generate_network({.dcs = 30, .customers = 90, .products = 100, .plants = 3}, 1));
  std::vector<int> site_of = indices(90);
  for (int& site : site_of) site %= 30;
  const Order order = make_order(problem, {}, whole_shares(site_of));
  const SupplyPlan sampled = solve_supply(problem, {&order, 1}, zero_prices(problem));
  Prices hint = zero_prices(problem);
  hint.row.back() = 1e-9;
  const SupplyPlan whole = solve_supply(problem, {&order, 1}, hint);
  ASSERT_TRUE(sampled.feasible && whole.feasible);
  EXPECT_NEAR(sampled.cost, whole.cost, 1e-8 * whole.cost);
}

TEST_F(TwoPlants, AGateScreenValuesAPlantAndKeepsOneThatIsNeeded) {
  const Order order = make_order(problem_, {}, whole_shares({0, 0, 1}));
  Prices prices = with_mill_at(5);
  prices.shut[bakehouse_] = true;
  EXPECT_NEAR(GateScreen(problem_, order, prices, effort_).estimated(bakehouse_, kNone).estimate, 40 + 75 * (7.5 - 9.5),
              1e-9);
  const Prices own = with_mill_at(3);
  EXPECT_THAT(GateScreen(problem_, order, own, effort_).moves({bakehouse_}, {0, 1}), testing::IsEmpty());
}

TEST_F(TwoPlants, APeriodScreenValuesTheSitesAtTheLpsOwnPrices) {
  const PeriodValue both = value_period(problem_, {{0, 1}, {with_mill_at(3), {0, 0}}}, kInfinity, effort_);
  EXPECT_NEAR(both.value, 320 + 40 + 60 * 4.5 + 15 * 7.5, 1e-6);
  Design next;
  EXPECT_GT(PeriodScreen(problem_, both, {}, effort_).transport({.closes = {1, kNone, kNone, kNone}}, next, effort_),
            1000)
      << "one DC is too small, and pays a penalty";
}

TEST_F(TwoPlants, BringNoMoreThanTheirLimitsAllow) {
  const int node = problem_.upstream.node_at(0, 0);
  EXPECT_EQ(most_brought(problem_)[node], kInfinity);
  Network net = net_;
  net.plants[1].capacity = 20;
  const Problem limited = make_problem(net);
  EXPECT_NEAR(most_brought(limited)[limited.upstream.node_at(0, 0)], 60 + 20, 1e-3);
}

TEST_F(TwoPlants, ALimitProbeFindsTheOneLimitThatCosts) {
  const LimitProbe probe(Verifier(net_), solve(net_).plans.at(0).plan, effort_.deadline);
  ASSERT_EQ(count(probe.limits()), 1);
  EXPECT_NEAR(probe.limits()[0].most_value, 3, 1e-9);
  EXPECT_NEAR(probe.value(probe.limits()[0]).value(), 3, 1e-9);
}

}  // namespace
}  // namespace echelon::test
