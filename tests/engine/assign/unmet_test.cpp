#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/flow/shedding.hpp"
#include "core/problem/translate.hpp"
#include "echelon/solve.hpp"
#include "engine/assign/spare_room.hpp"
#include "engine/walk/search.hpp"
#include "model/generator.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;

constexpr int kUnmet = 2;

/// The customers take 20, 25 and 30 from a plant that makes only so much.
Network short_of_flour(double capacity) {
  Network net = four_echelons();
  net.plants[0].capacity = capacity;
  for (Customer& customer : net.customers) customer.unmet_cost = 100;
  return net;
}

std::vector<int> after_shedding(const Network& net) {
  const Problem problem = make_problem(net);
  Effort effort = unhurried();
  const SharedSolution plan = complete_or_shed(problem, {0, 0, 1}, zero_prices(problem), effort).plan;
  return plan ? plan->site_of : std::vector<int>{};
}

TEST(Shedding, DropsTheLeastThatEndsTheShortage) {
  EXPECT_THAT(after_shedding(short_of_flour(75)), ElementsAre(0, 0, 1));
  EXPECT_THAT(after_shedding(short_of_flour(56)), ElementsAre(kUnmet, 0, 1));
  EXPECT_THAT(after_shedding(short_of_flour(51)), ElementsAre(0, kUnmet, 1));
  EXPECT_THAT(after_shedding(short_of_flour(10)), ElementsAre(kUnmet, kUnmet, kUnmet));
}

TEST(Shedding, TellsWhatTheGivenAssignmentLacked) {
  const Problem problem = make_problem(short_of_flour(56));
  Effort effort = unhurried();
  const Completion completion = complete_or_shed(problem, {0, 0, 1}, zero_prices(problem), effort);
  ASSERT_EQ(completion.shortage.overruns.size(), 1U);
  EXPECT_NEAR(completion.shortage.overruns[0].amount, 75 - 56, 1e-4);
  EXPECT_THAT(complete_or_shed(problem, {kUnmet, 0, 1}, zero_prices(problem), effort).shortage.overruns,
              testing::IsEmpty());
}

TEST(Shedding, SparesWhoMustBeServedAndKeepsMinimums) {
  Network net = short_of_flour(56);
  net.dcs[0].min_throughput = 40;
  EXPECT_THAT(after_shedding(net), ElementsAre(0, 0, kUnmet));
  net.customers[2].unmet_cost.reset();
  EXPECT_THAT(after_shedding(net), ElementsAre());
}

TEST(Shedding, GivesAPlanAtOnceWhereAPlantIsMissing) {
  Network net = generate_network({.dcs = 30, .customers = 400, .products = 4, .plants = 3}, 2);
  net.plants[0].capacity = 0;
  for (Customer& customer : net.customers) customer.unmet_cost = 2e4;
  const Result result = solve(net, {.iterations = 40, .threads = 2});
  ASSERT_FALSE(result.plans.empty());
  EXPECT_LT(result.plans[0].cost.unmet_demand, 0.6 * 2e4 * make_problem(net).distribution.total_load);
}

std::vector<int> after_filling(const Network& net, std::vector<int> site_of) {
  const Problem problem = make_problem(net);
  Effort effort = unhurried();
  return fill_spare_room(*unpriced_costs(problem), {0, kUnmet}, std::move(site_of), effort);
}

TEST(SpareRoom, TakesInAndExchangesUnitsUntilTheSiteIsFull) {
  Network net = two_dcs();
  for (Customer& customer : net.customers) customer.unmet_cost = 100;
  EXPECT_THAT(after_filling(net, {kUnmet, kUnmet, kUnmet}), ElementsAre(0, kUnmet, 0));
  EXPECT_THAT(after_filling(net, {0, 0, kUnmet}), ElementsAre(0, kUnmet, 0));

  Network limited = net;
  limited.dc_products = {{0, 0, 46}};
  EXPECT_THAT(after_filling(limited, {0, 0, kUnmet}), ElementsAre(0, 0, kUnmet));

  net.customers[2].unmet_cost = 3;
  EXPECT_THAT(after_filling(net, {0, kUnmet, kUnmet}), ElementsAre(0, 0, kUnmet)) << "the hotel is cheaper unserved";
}

}  // namespace
}  // namespace echelon::test
