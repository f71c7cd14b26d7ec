#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "echelon/solve.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

/// Products are free at the first DC, and pass all others on their way to the one customer.
Network chain_of(int dcs) {
  Network net{.customers = {{"Shop"}}, .products = {{"tea"}}, .demand = {{0, 0, 2}}};
  for (int dc = 0; dc < dcs; ++dc) {
    net.dcs.push_back({.name = std::to_string(dc), .status = DcStatus::kOpen, .tier = dc == 0 ? 1 : 2});
    if (dc > 0) net.transfer_leg.lanes.push_back({dc - 1, dc, 1});
  }
  net.customer_leg.lanes = {{dcs - 1, 0, 1}};
  return net;
}

TEST(Edges, AChainOfDcsIsFollowedUpToItsLimit) {
  EXPECT_EQ(solve(chain_of(2000), {.iterations = 1, .searches = 1}).plans.at(0).cost.total(), 2 * 2000);
  EXPECT_THAT(input_error([] { solve(chain_of(2001)); }), HasSubstr("2,001 DCs in a row, and the limit is 2,000"));
}

TEST(Edges, WithoutDemandOnlyWhatMustBeOpenIs) {
  for (const Sourcing sourcing : {Sourcing::kSingle, Sourcing::kSplit}) {
    for (const int periods : {0, 2}) {
      Network net = four_echelons();
      for (Demand& row : net.demand) row.quantity = 0;
      for (int period = 0; period < periods; ++period) net.periods.push_back({std::to_string(period), 0.5});
      net.sourcing = sourcing;
      net.dcs[0].co2 = 9;
      net.dcs[1].co2 = 3;
      net.max_co2 = 5;
      expect_optimum(net, 0);
      net.min_open_dcs = 1;
      expect_optimum(net, 120);
      net.max_co2 = 2;
      expect_optimum(net, kInfinity);
    }
  }
}

TEST_F(Cbc, AgreesOnNetworksOfEveryKindWithoutDemand) {
  for (int seed = 0; seed < seeds_to_try(2) * kKindsOfNetwork; ++seed) {
    SCOPED_TRACE(seed);
    Network net = network_of_any_kind(seed);
    for (Demand& row : net.demand) row.quantity = 0;
    expect_optimum(net, optimum_of_export(net));
  }
}

TEST(Edges, ATinyMinimumIsMetBesideAHugeDemand) {
  for (const double quantity : {1e9, 1e11, 1e13}) {
    Network net{.plants = {{"Cheap"}, {"Dear"}},
                .dcs = {{"North"}},
                .customers = {{"Shop"}},
                .products = {{"tea"}},
                .demand = {{0, 0, quantity}},
                .production = {{0, 0, 1}, {1, 0, 2}}};
    net.plant_leg.lanes = {{0, 0, 0}, {1, 0, 0}};
    net.customer_leg.lanes = {{0, 0, 0}};
    net.flow_limits = {{.leg = LegKind::kPlant, .origin = 1, .min = 1}};
    expect_optimum(net, quantity + 1);
  }
}

TEST(Edges, ModesThatTieGoByNameWhateverTheirOrder) {
  for (const int road : {1, 2}) {
    Network net{.dcs = {{"North"}}, .customers = {{"Shop"}}, .products = {{"tea"}}, .demand = {{0, 0, 2}}};
    net.modes = {"", road == 1 ? "road" : "rail", road == 1 ? "rail" : "road"};
    for (const int mode : {1, 2}) net.customer_leg.lanes.push_back({.unit_cost = 3, .mode = mode});
    net.flow_limits = {{.leg = LegKind::kCustomer, .mode = road, .min = 1}};
    expect_optimum(net, kInfinity);
    net.flow_limits[0].mode = 3 - road;
    expect_optimum(net, 6);
  }
}

}  // namespace
}  // namespace echelon::test
