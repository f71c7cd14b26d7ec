
#include <gtest/gtest.h>

#include "model/generator.hpp"
#include "support/brute_force.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/process.hpp"

namespace echelon::test {
namespace {

class BruteForce : public testing::TestWithParam<int> {};

TEST_P(BruteForce, AgreesWhereThisConstraintBinds) {
  int binding = 0;
  for (int seed = 0; seed < seeds_to_try(4); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = tiny_network(seed, static_cast<Twist>(GetParam()));
    const double optimum = brute_force(net);
    expect_optimum(net, optimum);
    binding += binding == 0 && optimum < kInfinity && optimum > brute_force(tiny_network(seed, Twist::kNothing)) + 1e-6
                   ? 1
                   : 0;
  }
  EXPECT_GT(binding, 0);
}

INSTANTIATE_TEST_SUITE_P(Twists, BruteForce, testing::Range(1, kTwists));

TEST_F(Cbc, SolvesTheExportToTheSameOptimumUnderBothSourcings) {
  for (int seed = 0; seed < 3 * seeds_to_try(kTwists); ++seed) {
    SCOPED_TRACE(seed);
    Network net = tiny_network(500 + seed, seed % 3 == 0 ? Twist::kEverything : static_cast<Twist>(seed % kTwists));
    for (const Sourcing sourcing : {Sourcing::kSingle, Sourcing::kSplit}) {
      net.sourcing = sourcing;
      expect_optimum(net, optimum_of_export(net));
    }
  }
}

TEST_F(Cbc, AgreesOnLargerNetworks) {
  for (int seed = 0; seed < seeds_to_try(4); ++seed) {
    SCOPED_TRACE(seed);
    Network net = generate_network({10, 22, 3, 2, 2, 2}, seed);
    net.sourcing = seed % 2 == 0 ? Sourcing::kSingle : Sourcing::kSplit;
    expect_optimum(net, optimum_of_export(net));
  }
}

TEST(Extremes, CostsFromMillionthsToTrillions) {
  for (const double factor : {0.0, 1e-6, 1e12}) {
    Network net = tiny_network(3, Twist::kPlantCapacity);
    const double optimum = brute_force(net);
    for (Dc& dc : net.dcs) dc = {dc.name, dc.fixed_cost * factor, dc.capacity, 0, dc.handling_cost * factor};
    for (Production& row : net.production) row.unit_cost *= factor;
    for (Supply& row : net.supply) row.unit_cost *= factor;
    for (Leg* leg : {&net.supplier_leg, &net.plant_leg, &net.customer_leg}) {
      for (Lane& lane : leg->lanes) lane.unit_cost *= factor;
    }
    expect_optimum(net, optimum * factor);
  }
  Network mixed = two_dcs();
  mixed.dcs.push_back({"Palace", 1e12});
  for (int customer = 0; customer < 3; ++customer) mixed.customer_leg.lanes.push_back({2, customer, 1e-6});
  expect_optimum(mixed, 320);
}

TEST(Extremes, FractionalLoadsThatJustFit) {
  Network net = two_dcs();
  net.demand = {{0, 0, 0.1}, {1, 0, 0.2}, {2, 0, 0.7}};
  net.dcs[0].capacity = 0.3;
  net.dcs[1].capacity = 0.7;
  expect_optimum(net, 220 + 0.1 + 0.4 + 0.7);
}

TEST(Extremes, OneDcOneCustomerNoWeightAndNoDemand) {
  Network net{.dcs = {{"Only", 7}},
              .customers = {{"One"}},
              .products = {{"product"}},
              .demand = {{0, 0, 3}},
              .customer_leg = {{{0, 0, 2}}}};
  expect_optimum(net, 13);
  net.products[0].weight = 0;
  expect_optimum(net, 7);
  net.demand[0].quantity = 0;
  expect_optimum(net, 0);
  net.dcs[0].status = DcStatus::kOpen;
  expect_optimum(net, 7);
}

}  // namespace
}  // namespace echelon::test
