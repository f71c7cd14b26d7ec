#include "core/flow/gate_choice.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/effort.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

/// Mills that are alike but for their fixed costs, of which the last has 100, the one before it 110, and so on.
Network with_mills(int mills, double capacity) {
  Network net = four_echelons();
  net.plants.clear();
  net.production.clear();
  net.supplier_leg.lanes.clear();
  net.plant_leg.lanes.clear();
  for (int mill = 0; mill < mills; ++mill) {
    net.plants.push_back(
        {.name = std::to_string(mill), .capacity = capacity, .fixed_cost = 90.0 + 10 * (mills - mill)});
    net.production.push_back({mill, 0, 2});
    net.supplier_leg.lanes.push_back({0, mill, 0.25});
    net.plant_leg.lanes.insert(net.plant_leg.lanes.end(), {{mill, 0, 1}, {mill, 1, 1}});
  }
  return net;
}

SupplyPlan with_best_mills(const Network& net) {
  const Problem problem = make_problem(net);
  const Order order = make_order(problem, {0, 1}, whole_shares({0, 0, 1}));
  Effort effort = unhurried();
  return supply_with_best_gates(problem, order, {0, 1}, zero_prices(problem), problem.optional_gates(), effort);
}

TEST(GateChoice, KeepsTheCheapestPlantsThatSufficeAmongFewAndAmongMany) {
  for (const int mills : {3, 12}) {
    EXPECT_NEAR(with_best_mills(with_mills(mills, 80)).cost, 320 + 337.5 + 100, 1e-6) << mills;
    EXPECT_NEAR(with_best_mills(with_mills(mills, 40)).cost, 320 + 337.5 + 100 + 110, 1e-6) << mills;
    EXPECT_FALSE(with_best_mills(with_mills(mills, 5)).feasible) << mills;
  }
}

TEST(GateChoice, ASiteThatOnlyAHubReachesGetsTheCheapestOne) {
  Network net = four_echelons();
  for (Dc& dc : net.dcs) dc.tier = 2;
  for (const char* name : {"Dear hub", "Cheap hub"}) net.dcs.push_back({.name = name, .serves_customers = false});
  net.plant_leg.lanes = {{0, 1, 1}, {0, 2, 1}, {0, 3, 1}};
  net.transfer_leg.lanes = {{2, 0, 5}, {3, 0, 1}};
  const Problem problem = make_problem(net);
  EXPECT_THAT(with_feeding_hubs(problem, {0}, zero_prices(problem)), testing::ElementsAre(0, 3));
  EXPECT_THAT(with_feeding_hubs(problem, {0, 2}, zero_prices(problem)), testing::ElementsAre(0, 2));
  EXPECT_THAT(with_feeding_hubs(problem, {1}, zero_prices(problem)), testing::ElementsAre(1));
}

}  // namespace
}  // namespace echelon::test
