#include "model/transfers.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "model/flow_limits.hpp"
#include "model/random.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;

TEST(Transfers, StagesAreTheCirclesInAnOrderThatGoodsCanFollow) {
  constexpr int kDcs = 7;
  for (int seed = 0; seed < 50; ++seed) {
    Random random(seed);
    Network net{.dcs = std::vector<Dc>(kDcs, {.name = ""})};
    Grid<int> reaches(kDcs, kDcs);
    for (int lane = 0; lane < 9; ++lane) {
      const int from = random.below(kDcs);
      const int to = (from + 1 + random.below(kDcs - 1)) % kDcs;
      net.transfer_leg.lanes.push_back({from, to, 1});
      reaches[from][to] = 1;
    }
    for (const int via : indices(kDcs)) {
      for (int pair = 0; pair < kDcs * kDcs; ++pair)
        reaches[pair / kDcs][pair % kDcs] |= reaches[pair / kDcs][via] & reaches[via][pair % kDcs];
    }
    const Transfers transfers(net);
    std::vector<int> stage_of(kDcs, kNone);
    for (int stage = 0; stage < count(transfers.stages()); ++stage) {
      for (const int dc : transfers.stages()[stage]) stage_of[dc] = stage;
    }
    for (const int dc : indices(kDcs)) EXPECT_EQ(transfers.is_on_circle(dc), reaches[dc][dc] == 1) << seed;
    for (const Lane& lane : net.transfer_leg.lanes) {
      EXPECT_LE(stage_of[lane.origin], stage_of[lane.destination]) << seed;
      EXPECT_EQ(stage_of[lane.origin] == stage_of[lane.destination], reaches[lane.destination][lane.origin] == 1)
          << seed;
    }
  }
}

TEST(Transfers, RatesLeadToEveryHigherTierAndPlantRatesOnlyToTheFirst) {
  Network net{.plants = {{.name = "F", .location = Location{0, 0}}}, .products = {{"p"}}, .planar = true};
  for (const int tier : {2, 1, 3, 2}) net.dcs.push_back({.name = "", .location = Location{3, 4}, .tier = tier});
  net.plant_leg.rates = {{.cost_per_km = 1}};
  EXPECT_EQ(Freight(net, LegKind::kPlant).link(0, 0).ship(0).unit_cost, 5) << "tiers count only with transfers";
  net.transfer_leg.rates = {{.base_cost = 2}};
  EXPECT_THAT(Transfers(net).senders(2), ElementsAre(0, 1, 3));
  EXPECT_THAT(Transfers(net).senders(3), ElementsAre(1));
  EXPECT_EQ(Freight(net, LegKind::kTransfer).link(0, 3).ship(0).unit_cost, kInfinity);
  EXPECT_EQ(Freight(net, LegKind::kPlant).link(0, 0).ship(0).unit_cost, kInfinity);
  EXPECT_EQ(Freight(net, LegKind::kPlant).link(0, 1).ship(0).unit_cost, 5);
}

TEST(FlowLimits, CountUnitsOfANamedItemAndWeightOtherwise) {
  Network net = two_dcs();
  net.products[0].weight = 3;
  net.modes.emplace_back("van");
  net.flow_limits = {{.leg = LegKind::kCustomer, .origin = 1},
                     {.leg = LegKind::kCustomer, .destination = 2, .item = 0},
                     {.leg = LegKind::kCustomer, .mode = 1},
                     {.leg = LegKind::kDirect}};
  net.customer_leg.details.resize(6);
  net.customer_leg.details[5].capacity = 10;
  std::vector<double> amounts(5);
  FlowLimits(net).each_match({LegKind::kCustomer, 1, 2, 0, 0},
                             [&](int limit, double amount) { amounts[limit] += amount; });
  EXPECT_THAT(amounts, ElementsAre(3, 1, 0, 0, 3));
}

}  // namespace
}  // namespace echelon::test
