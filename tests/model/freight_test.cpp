#include "model/freight.hpp"

#include <gtest/gtest.h>

#include "support/networks.hpp"

namespace echelon::test {
namespace {

Network by_road_and_air() {
  Network net = two_dcs();
  net.products = {{"flour", 2}, {"yeast", 0.5}};
  net.modes = {"", "road", "air"};
  net.customer_leg.lanes = {{0, 0, 3, kAnyItem, 1, 4, 900}, {0, 0, 10, kAnyItem, 2, 1, 700}};
  return net;
}

Shipment shipped(const Network& net, int product) { return Freight(net, LegKind::kCustomer).link(0, 0).ship(product); }

TEST(Freight, AGeneralLanePricesWeight) {
  EXPECT_EQ(shipped(by_road_and_air(), 0).unit_cost, 6);
  EXPECT_EQ(shipped(by_road_and_air(), 1).unit_cost, 1.5);
}

TEST(Freight, AProductsRowOverridesOnlyItsOwnMode) {
  Network net = by_road_and_air();
  net.customer_leg.lanes.push_back({0, 0, 25, 0, 1, 4, 900});
  EXPECT_EQ(shipped(net, 0).unit_cost, 20);
  EXPECT_EQ(shipped(net, 0).mode, 2);
  EXPECT_EQ(shipped(net, 1).unit_cost, 1.5);
}

TEST(Freight, ServiceLimitsChooseTheModeAndAreInclusive) {
  Network net = by_road_and_air();
  net.customers[0].max_lead_time = 4;
  EXPECT_EQ(shipped(net, 0).mode, 1);
  net.customers[0].max_lead_time = 3.99;
  EXPECT_EQ(shipped(net, 0).mode, 2);
  net.customers[0].max_distance = 699;
  EXPECT_EQ(shipped(net, 0).unit_cost, kInfinity);
}

TEST(Freight, ShipmentsAreChargedOnTheCustomersWholeLoad) {
  Network net = two_dcs();
  net.customers[0].shipments = 4;
  net.customer_leg.details.resize(6);
  net.customer_leg.details[0].shipment_cost = 5;
  EXPECT_DOUBLE_EQ(shipped(net, 0).unit_cost, 1 + 5 * 4.0 / 20);
  net.customer_leg.details[0].min_charge = 15;
  EXPECT_DOUBLE_EQ(shipped(net, 0).unit_cost, 15 * 4.0 / 20);
}

TEST(Freight, ADeliveryTakesTheCheapestModeWithCarbonAndOfEqualsTheShorterThenTheCleaner) {
  Network net = two_dcs();
  net.modes = {"", "van", "bike"};
  net.customer_leg.lanes = {
      {0, 0, 0.3, kAnyItem, 0, 1, 9}, {0, 0, 0.1 + 0.2, kAnyItem, 1, 1, 8}, {0, 0, 0.3, kAnyItem, 2, 1, 8}};
  net.customer_leg.details = {{.co2 = 1}, {.co2 = 2}, {.co2 = 3}};
  EXPECT_EQ(shipped(net, 0).mode, 1);
  net.carbon_price = 0.5;
  EXPECT_EQ(shipped(net, 0).mode, 0);
  EXPECT_DOUBLE_EQ(shipped(net, 0).price, 0.8);
}

TEST(Freight, UnlistedPairsArePricedFromRatesOnlyIfAskedFor) {
  Network net = two_dcs();
  net.planar = true;
  for (Dc& dc : net.dcs) dc.location = Location{0, 0};
  for (Customer& site : net.customers) site.location = Location{3, 4};
  net.customer_leg = {.lanes = {{0, 1, 70}}, .rates = {{.cost_per_km = 2}}};
  EXPECT_EQ(shipped(net, 0).unit_cost, kInfinity);
  net.unlisted_lanes = UnlistedLanes::kRates;
  EXPECT_EQ(shipped(net, 0).unit_cost, 10);
  EXPECT_EQ(Freight(net, LegKind::kCustomer).link(0, 1).ship(0).unit_cost, 70);
}

TEST(Freight, RatesPriceTheGreatCircleButOnlyWithoutLanes) {
  Network net = by_road_and_air();
  net.dcs[0].location = Location{0, 0};
  net.customers[0].location = Location{0, 90};
  net.customer_leg.rates = {{0.01, 5, 1.2, 500}};
  EXPECT_EQ(shipped(net, 0).unit_cost, 6);
  net.customer_leg.lanes.clear();
  const double km = 1.2 * 10'007.557221;  // A quarter of the equator.
  EXPECT_NEAR(shipped(net, 0).unit_cost, 2 * (5 + 0.01 * km), 1e-6);
  EXPECT_NEAR(shipped(net, 0).lead_time, km / 500, 1e-6);
}

}  // namespace
}  // namespace echelon::test
