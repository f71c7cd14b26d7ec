#include <vector>

#include "echelon/solve.hpp"
#include "model/cost_to_serve.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

void expect_sums(const Network& net, const Plan& plan) {
  const Verifier verifier(net);
  const CostBreakdown cost = verifier.verify(plan).cost;
  const CostToServe shared(verifier, plan);
  double whole = 0;
  for (const CostToServe::Row& row : shared.rows()) whole += row.cost;
  EXPECT_NEAR(whole, cost.total(), 1e-9 * cost.total());
  for (int part = 0; part < count(kCostParts); ++part) {
    double own = 0;
    for (int row = 0; row < count(shared.rows()); ++row) {
      EXPECT_GE(shared.part(row, part), 0);
      own += shared.part(row, part);
    }
    EXPECT_NEAR(own, cost.*kCostParts[part].amount, 1e-9 * cost.total()) << kCostParts[part].name;
  }
}

std::vector<double> costs_of_rows(const Network& net, Plan plan) {
  evaluate(net, plan);
  const CostToServe shared(Verifier(net), plan);
  std::vector<double> costs;
  for (const CostToServe::Row& row : shared.rows()) costs.push_back(row.cost);
  return costs;
}

TEST(CostToServe, AddsUpToThePlansCostPartByPartUnderEveryRule) {
  for (int seed = 0; seed < seeds_to_try(5 * kKindsOfNetwork); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = network_of_any_kind(seed);
    for (const CostedPlan& plan : solve(net, {.iterations = 20, .searches = 2}).plans) expect_sums(net, plan.plan);
    Plan broken{.open_dcs = {0, 1}};
    for (int customer = 1; customer < count(net.customers); ++customer) broken.assignments.push_back({customer, 0});
    evaluate(net, broken);
    expect_sums(net, broken);
  }
}

TEST(CostToServe, EachCustomerPaysItsOwnWayAndItsShareOfItsDc) {
  const double upstream = 4.5;
  const Plan plan{.open_dcs = {0, 1}, .assignments = {{0, 0}, {1, 0}, {2, 1}}};
  EXPECT_THAT(
      costs_of_rows(four_echelons(), plan),
      testing::Pointwise(testing::DoubleNear(1e-9), {20 * (upstream + 1 + 100.0 / 45), 25 * (upstream + 2 + 100.0 / 45),
                                                     30 * (upstream + 1 + 120.0 / 30)}));
}

TEST(CostToServe, AnIdleDcAndItsOpeningAreNobodysAndUnmetDemandIsItsOwn) {
  Network net = two_roomy_dcs();
  net.dcs[1].opening_cost = 7;
  net.customers[2].unmet_cost = 2;
  EXPECT_THAT(costs_of_rows(net, {.open_dcs = {0, 1}, .assignments = {{0, 0}, {1, 0}}}),
              testing::Pointwise(testing::DoubleNear(1e-9), {20 + 2000.0 / 45, 50 + 2500.0 / 45, 60.0, 127.0}));
}

TEST(CostToServe, GoodsThatGoRoundACircleStillCarryTheirCosts) {
  Network net = two_roomy_dcs();
  net.transfer_leg.lanes = {{0, 1, 1}, {1, 0, 2}};
  expect_sums(
      net,
      {.open_dcs = {0, 1}, .assignments = {{0, 0}, {1, 0}, {2, 1}}, .transfer_flows = {{0, 1, 0, 30}, {1, 0, 0, 10}}});
}

}  // namespace
}  // namespace echelon::test
