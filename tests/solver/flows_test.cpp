#include <gtest/gtest.h>

#include "echelon/solve.hpp"
#include "engine/portfolio/methods.hpp"
#include "model/generator.hpp"
#include "solver/solver.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

/// Without the hub, North alone would cost 290, both 320, and South alone 325.
Network behind_a_hub() {
  Network net = two_dcs();
  for (Dc& dc : net.dcs) dc = {.name = dc.name, .fixed_cost = dc.fixed_cost, .tier = 2};
  net.dcs.push_back({.name = "Hub", .fixed_cost = 30, .handling_cost = 0.5, .serves_customers = false});
  net.transfer_leg.lanes = {{2, 0, 2}, {2, 1, 0}};
  return net;
}

/// By road alone it costs 657.5, and North gets 45.
Network with_rail(double unit_cost, const LaneDetails& rail) {
  Network net = four_echelons();
  net.modes.emplace_back("rail");
  net.plant_leg.lanes.push_back({0, 0, unit_cost, kAnyItem, 1});
  net.plant_leg.details = {{.co2 = 3}, {.co2 = 3}, rail};
  return net;
}

std::vector<std::string> why_infeasible(const Network& net) {
  const Result result = solve(net, {.time_limit = 250, .threads = 1});
  EXPECT_EQ(result.status, Status::kInfeasible);
  return result.explanation;
}

TEST(HandWorked, ACustomerThatNoLaneHasRoomForIsToldTheLimit) {
  Network net = four_echelons();
  net.flow_limits = {{.leg = LegKind::kCustomer, .destination = 0, .max = 0.5}};
  EXPECT_THAT(why_infeasible(net).at(0), testing::AllOf(testing::HasSubstr("has no DC that can serve it"),
                                                        testing::HasSubstr("may be at most 0.5")));
}

TEST(HandWorked, AHubIsPaidForAndCountsAsADc) {
  Network net = behind_a_hub();
  expect_optimum(net, 325 + 30 + 37.5);
  EXPECT_THAT(solve(net, {.threads = 1}).plans.at(0).plan.transfer_flows, ElementsAre(Flow{2, 1, 0, 75}));
  net.max_open_dcs = 1;
  expect_optimum(net, kInfinity);
  net.dcs[0].tier = 1;
  expect_optimum(net, 290);
}

TEST(HandWorked, TransfersCountTowardAHubsLimits) {
  Network net = behind_a_hub();
  net.dcs[2].capacity = 74;
  EXPECT_THAT(why_infeasible(net), Contains("raise the capacity of DC 'Hub' by 1, from 74 to 75"));
  net.dcs[0].tier = 1;
  net.dcs[2].status = DcStatus::kOpen;
  net.dcs[2].min_throughput = 40;
  // South gets the hotel's 30, and North takes 10 that it could have had for nothing.
  expect_optimum(net, 320 + 30 + 40 * 0.5 + 10 * 2);
}

TEST(HandWorked, ADcOnACircleHandlesItsOwnLoadAndWhatItSendsOn) {
  Network net = two_dcs();
  net.dcs[0].capacity = 75;
  net.dcs[1].tier = 2;
  net.customer_leg.lanes[2].unit_cost = 9;
  net.transfer_leg.lanes = {{0, 1, 0.1}, {1, 0, 0}};
  expect_optimum(net, 320 + 3);
  net.dcs[0].capacity = 74;
  expect_optimum(net, kInfinity);
  net.dcs[1].min_throughput = 1;
  EXPECT_THAT(input_error([&] { solve(net); }), HasSubstr("'South' has a min_throughput, but lies on a circle"));
}

TEST(HandWorked, RailIsUsedUpToItsCapacity) {
  const Network net = with_rail(0.2, {.capacity = 30});
  expect_optimum(net, 657.5 - 30 * 0.8);
  const Plan plan = solve(net, {.threads = 1}).plans.at(0).plan;
  EXPECT_EQ(std::ranges::count(plan.plant_flows, 0, &Flow::destination), 2);
}

TEST(HandWorked, CarbonIsPricedAndCapped) {
  Network net = with_rail(1.5, {.co2 = 1});
  EXPECT_EQ(verify(net, solve(net, {.threads = 1}).plans.at(0).plan).co2, 225);
  net.max_co2 = 185;
  expect_optimum(net, 657.5 + 20 * 0.5);
  net.max_co2 = 70;
  EXPECT_THAT(why_infeasible(net), Contains(HasSubstr("even the cleanest way to every customer emits 75 in all")));
  net.max_co2 = kUnlimited;
  net.carbon_price = 0.5;
  expect_optimum(net, 657.5 + 45 * 0.5 + 0.5 * (45 + 30 * 3));
}

TEST(HandWorked, AMinimumIsMetByADearerWayAndNeverBySurplus) {
  Network net = with_rail(1.5, {});
  net.flow_limits = {{.leg = LegKind::kPlant, .mode = 1, .min = 40}};
  expect_optimum(net, 657.5 + 40 * 0.5);
  net.flow_limits[0].min = 51;
  expect_optimum(net, kInfinity);
  net.flow_limits = {{.leg = LegKind::kTransfer, .min = 1}};
  EXPECT_THAT(why_infeasible(net), ElementsAre(HasSubstr("must be at least 1, but no lane can carry it")));
}

TEST(HandWorked, TheMeanDistanceIsOverTheLoadThatIsServed) {
  Network net = two_dcs();
  for (Dc& dc : net.dcs) dc.capacity = kUnlimited;
  for (Lane& lane : net.customer_leg.lanes) lane.distance = 100 * lane.unit_cost;
  net.max_mean_distance = 200;
  expect_optimum(net, 320);
  net.max_mean_distance = 130;
  EXPECT_THAT(why_infeasible(net), ElementsAre(HasSubstr("the mean is at least 133.3")));
  net.customers[1].unmet_cost = 10;
  expect_optimum(net, 220 + 20 + 250 + 30);
}

TEST(Flows, AnEvaluatedPlanGetsHubsOnlyIfItNamesNone) {
  Network net = behind_a_hub();
  net.dcs.push_back({.name = "Dear hub", .fixed_cost = 90, .serves_customers = false});
  net.transfer_leg.lanes.push_back({3, 1, 0});
  const std::vector<Assignment> all_south{{0, 1}, {1, 1}, {2, 1}};
  Plan unnamed{.open_dcs = {1}, .assignments = all_south};
  EXPECT_EQ(evaluate(net, unnamed).cost.total(), 392.5);
  EXPECT_THAT(unnamed.open_dcs, ElementsAre(1, 2));
  Plan named{.open_dcs = {1, 3}, .assignments = all_south};
  EXPECT_EQ(evaluate(net, named).cost.total(), 325 + 90);
}

TEST(Flows, TheVerifierSeesClosedHubsSurplusAndBrokenLimits) {
  Network net = behind_a_hub();
  net.flow_limits = {{.leg = LegKind::kTransfer, .origin = 2, .max = 70}};
  net.dcs[1].co2 = 5;
  net.max_co2 = 4;
  const Plan plan{.open_dcs = {1}, .assignments = {{0, 1}, {1, 1}, {2, 1}}, .transfer_flows = {{2, 1, 0, 80}}};
  EXPECT_THAT(verify(net, plan).violations,
              ElementsAre(HasSubstr("but is closed"), HasSubstr("needs 75 of product 'flour' and receives 80"),
                          HasSubstr("from 'Hub' on the transfer leg is 80, which is 10 over"), HasSubstr("emits 5")));
}

TEST(Flows, ThePapersMethodRefusesThem) {
  EXPECT_THAT(input_error([] { solve(behind_a_hub(), {.method = Method::kPaper}); }), HasSubstr("transfers"));
  EXPECT_THAT(input_error([] { solve(with_rail(1, {.capacity = 1}), {.method = Method::kPaper}); }),
              HasSubstr("flow limits"));
}

TEST(Flows, HubsWithoutPlantsAreTwoStagesUnderSplitSourcing) {
  Network net = behind_a_hub();
  net.sourcing = Sourcing::kSplit;
  net.dcs[2].capacity = 50;
  net.dcs.push_back({.name = "Other hub", .fixed_cost = 10, .capacity = 30});
  net.transfer_leg.lanes.push_back({3, 1, 1});
  EXPECT_THAT(choose_methods(make_horizon(Verifier(net))).names(), Contains("flows"));
  RunSetup setup;
  setup.parts.leave_out(Part::kBound);
  const Result result = Solver(Verifier(net), {.iterations = 20, .threads = 1}, setup).run();
  EXPECT_NEAR(result.plans.at(0).cost.total(), 325 + 40 + 50 * 0.5 + 25, 1e-6);
}

/// With a second mode on the last leg, and a few lanes beside the rates, of which one is for a product.
Network rated_network(int seed) {
  using enum GeneratedRule;
  Network net =
      generate_network({.dcs = 6, .customers = 14, .products = 2, .plants = 2, .suppliers = 2, .materials = 1}, seed,
                       {kHubs, kRail, kCarbon, kShipments});
  for (Dc& dc : net.dcs) dc.min_throughput = 0;
  net.dcs.back().serves_customers = seed % 2 == 0;
  if (seed % 3 != 0) {
    net.modes.emplace_back("van");
    net.customer_leg.rates.push_back(
        {.cost_per_km = 0.03, .circuity = 1.1, .mode = count(net.modes) - 1, .co2_per_km = 0.3});
  }
  net.unlisted_lanes = UnlistedLanes::kRates;
  net.customer_leg.lanes = {{0, 3, 0.1, kAnyItem, 1, 1, 20}, {1, 5, 90, kAnyItem, 1, 1, 20}, {2, 7, 0.1, 0, 1, 1, 30}};
  net.plant_leg.lanes = {{0, 4, 1}};
  const Verifier verifier(net);
  const Plan cheapest = solve(net, {.time_limit = 250, .threads = 2}).plans.at(0).plan;
  if (seed % 2 == 0) net.max_co2 = 0.97 * verifier.emissions(cheapest).total();
  if (seed % 2 == 1) net.max_mean_distance = 0.97 * verifier.mean_distance(cheapest);
  return net;
}

TEST_F(Cbc, AgreesOnFlowsThatArePricedFromRates) {
  int solved = 0;
  for (int seed = 0; seed < seeds_to_try(6); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = rated_network(seed);
    const double optimum = optimum_of_export(net);
    expect_optimum(net, optimum);
    if (optimum == kInfinity) continue;
    // With costs worked out on demand, the run throws if the translation or a tree loses the optimum.
    const RunSetup on_demand{.table = TranslateOptions::Table::kOnDemand,
                             .known_optimum = solve(net, {.time_limit = 250, .threads = 2}).plans.at(0).plan};
    const Result result = Solver(Verifier(net), {.iterations = 100, .threads = 2}, on_demand).run();
    EXPECT_THAT(result.warnings, IsEmpty());
    EXPECT_LE(result.lower_bound.value_or(0), optimum * (1 + 2e-7));
    // Without the LP tree, a cap on CO2 over so few and large customers may leave the search without a plan.
    if (result.plans.empty()) continue;
    EXPECT_NEAR(result.plans.front().cost.total(), optimum, 0.03 * optimum);
    ++solved;
  }
  EXPECT_GT(solved, seeds_to_try(6) / 2);
}

}  // namespace
}  // namespace echelon::test
