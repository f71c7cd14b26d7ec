#include <gtest/gtest.h>

#include <cmath>

#include "echelon/solve.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

TEST(HandWorked, ADcOpensAtItsBestSize) {
  Network net = two_dcs();
  net.dcs[0] = {.name = "North", .sizes = {{"small", 10, 20}, {"medium", 60, 45}, {"large", 150, 80}}};
  expect_optimum(net, 60 + 120 + 100);
  EXPECT_THAT(solve(net, {.threads = 1}).plans.at(0).plan.dc_sizes, testing::ElementsAre(1, kAbsent));
}

TEST(HandWorked, CountsOfDcs) {
  Network net = two_roomy_dcs();
  net.min_open_dcs = 2;
  expect_optimum(net, 320);
  net.min_open_dcs = 0;
  net.dcs[0].group = 0;
  net.groups = {{"north", 0, 0}};
  expect_optimum(net, 325);
  net.groups = {{"north", 2}};
  expect_optimum(net, kInfinity);
}

TEST(HandWorked, DemandIsLeftAtItsPrice) {
  Network net = two_dcs();
  net.customers[2].unmet_cost = 2;
  expect_optimum(net, 100 + 70 + 60);
  net.unmet_cost = 3;
  expect_optimum(net, 45 * 3 + 60);
}

TEST(HandWorked, ADirectLaneSavesADc) {
  Network net = four_echelons();
  net.direct_leg.lanes = {{0, 2, 3}};
  expect_optimum(net, 100 + 70 + 45 + 90 + 75 * 3.5);
}

TEST(HandWorked, AServiceLevelOpensASecondDc) {
  Network net = two_roomy_dcs();
  for (Lane& lane : net.customer_leg.lanes) lane.distance = 100 * lane.unit_cost;
  net.service_levels = {{100, 0.6}};
  expect_optimum(net, 320);
  net.service_levels = {{100, 0.7}};
  expect_optimum(net, kInfinity);
}

TEST(HandWorked, ProductsAreSourcedApart) {
  Network net = two_dcs();
  net.products.push_back({"sugar"});
  net.demand = {{0, 0, 40}, {0, 1, 30}};
  expect_optimum(net, kInfinity);
  net.source_by = SourceBy::kProduct;
  expect_optimum(net, 220 + 40 + 150);
}

TEST(HandWorked, APlantOpensIfItSavesItsFixedCost) {
  Network net = four_echelons();
  net.plants.push_back({.name = "Annex", .fixed_cost = 80});
  net.production.push_back({1, 0, 1});
  net.supplier_leg.lanes.push_back({0, 1, 0.25});
  net.plant_leg.lanes.insert(net.plant_leg.lanes.end(), {{1, 0, 1}, {1, 1, 1}});
  expect_optimum(net, 657.5);
  net.plants[1].fixed_cost = 10;
  expect_optimum(net, 657.5 - 75 + 10);
  net.production[1].capacity = 30;
  expect_optimum(net, 657.5 - 30 + 10);
  net.max_open_plants = 1;
  expect_optimum(net, 657.5);
}

TEST(HandWorked, ADcHasRoomForOnlySoMuchOfAProduct) {
  Network net = two_roomy_dcs();
  net.dc_products = {{0, 0, 45}};
  expect_optimum(net, 320);
}

TEST(HandWorked, RatesReachAPlantThatHasNoDirectLaneOfItsOwn) {
  Network net{.plants = {{"Far", kUnlimited, Location{0, 9}}, {"Near", kUnlimited, Location{0, 1}}},
              .customers = {{.name = "Shop", .location = Location{0, 0}}},
              .products = {{"flour"}},
              .demand = {{0, 0, 1}},
              .production = {{0, 0}, {1, 0}},
              .direct_leg = {.lanes = {{0, 0, 5}}, .rates = {{1}}},
              .planar = true};
  expect_optimum(net, 5);
  net.unlisted_lanes = UnlistedLanes::kRates;
  expect_optimum(net, 1);
}

class EachRule : public Cbc, public testing::WithParamInterface<int> {};

TEST_P(EachRule, AgreesWithCbcWhereItChangesTheOptimum) {
  int changed = 0;
  for (int seed = 0; seed < 40 && changed < seeds_to_try(3); ++seed) {
    SCOPED_TRACE(seed);
    Network net = tiny_network(seed, Twist::kCapacity);
    net.sourcing = seed % 3 == 2 ? Sourcing::kSplit : Sourcing::kSingle;
    const double without = optimum_of_export(net);
    add_rule(net, static_cast<Rule>(GetParam()), seed);
    const double optimum = optimum_of_export(net);
    expect_optimum(net, optimum);
    changed += optimum < kInfinity && std::abs(optimum - without) > 1e-4 ? 1 : 0;
  }
  EXPECT_GT(changed, 0);
}

INSTANTIATE_TEST_SUITE_P(Rules, EachRule, testing::Range(0, kRules));

}  // namespace

}  // namespace echelon::test
