#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "echelon/solve.hpp"
#include "files/io/mps.hpp"
#include "model/random.hpp"
#include "solver/solver.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

/// The DCs cost nothing but their stock. Freight is 100 from both, and 190 from North alone.
Network two_stocked_dcs(double stock_cost) {
  Network net = two_dcs();
  for (Dc& dc : net.dcs) dc = {.name = dc.name};
  net.stock_cost = stock_cost;
  net.stock_load = 75;
  return net;
}

TEST(HandWorked, DearStockIsPooled) {
  expect_optimum(two_stocked_dcs(100), 100 + 100 * (std::sqrt(0.6) + std::sqrt(0.4)));
  Network net = two_stocked_dcs(300);
  expect_optimum(net, 190 + 300);
  net.dcs[1].stock_cost = 0;
  expect_optimum(net, 205);
  net.dcs[1].stock_cost.reset();
  net.stock_exponent = 1;
  expect_optimum(net, 100 + 300);
}

TEST(HandWorked, AHubHoldsStockForWhatItSendsOn) {
  Network net = two_stocked_dcs(0);
  for (Dc& dc : net.dcs) dc.tier = 2;
  net.dcs.push_back({.name = "Hub", .serves_customers = false, .stock_cost = 40});
  net.transfer_leg.lanes = {{2, 0, 0}, {2, 1, 0}};
  net.stock_load = 300;
  expect_optimum(net, 100 + 40 * 0.5);
}

/// Only by way of the far hub do both DCs share one stock. From the near hubs, neither gains by going there alone.
TEST(HandWorked, EvaluateKeepsTransfersThatItWouldNotFindItself) {
  Network net = two_stocked_dcs(0);
  for (Dc& dc : net.dcs) dc.tier = 2;
  for (const char* name : {"Near North", "Near South", "Far"})
    net.dcs.push_back({.name = name, .status = DcStatus::kOpen, .serves_customers = false, .stock_cost = 1000});
  net.transfer_leg.lanes = {{2, 0, 0}, {3, 1, 0}, {4, 0, 5}, {4, 1, 5}};
  const Plan bare{.open_dcs = {0, 1, 2, 3, 4}, .assignments = {{0, 0}, {1, 0}, {2, 1}}};
  Plan plan = bare;
  EXPECT_NEAR(evaluate(net, plan).cost.total(), 100 + 1000 * (std::sqrt(0.6) + std::sqrt(0.4)), 1e-6);

  plan = bare;
  plan.transfer_flows = {{4, 0, 0, 45}, {4, 1, 0, 30}};
  EXPECT_NEAR(evaluate(net, plan).cost.total(), 100 + 75 * 5 + 1000, 1e-6);

  for (Lane& lane : net.transfer_leg.lanes) lane.unit_cost *= 2;
  EXPECT_NEAR(evaluate(net, plan).cost.total(), 100 + 1000 * (std::sqrt(0.6) + std::sqrt(0.4)), 1e-6)
      << "dearer transfers are not kept";
}

TEST(HandWorked, ASplitFillsOneDcToPoolItsStock) {
  Network net = two_stocked_dcs(3000);
  net.sourcing = Sourcing::kSplit;
  net.dcs[0].capacity = 70;
  net.dcs[1].capacity = 30;
  expect_optimum(net, 20 + 50 + 25 * 4 + 5 + 3000 * (std::sqrt(70.0 / 75) + std::sqrt(5.0 / 75)));
}

TEST(Stock, NeedsItsLoadAndAnExponentUpToOne) {
  Network net = two_stocked_dcs(10);
  EXPECT_THAT(input_error([&] { solve(net, {.method = Method::kPaper}); }), HasSubstr("stock"));
  net.stock_exponent = 1.5;
  EXPECT_THAT(input_error([&] { solve(net); }), HasSubstr("stock_exponent"));
  net.stock_exponent = 0.5;
  net.stock_load.reset();
  EXPECT_THAT(input_error([&] { solve(net); }), HasSubstr("stock_load"));
}

/// One product, and a lane from each DC to each customer, in that order.
Network random_stocked_network(int dcs, int customers, Random& random) {
  Network net{.products = {{"goods"}}};
  for (int customer = 0; customer < customers; ++customer) {
    net.customers.push_back({"c" + std::to_string(customer)});
    net.demand.push_back({customer, 0, random.uniform(1, 10)});
  }
  for (int dc = 0; dc < dcs; ++dc) {
    net.dcs.push_back({"d" + std::to_string(dc), random.uniform(0, 20), random.uniform(15, 50)});
    for (int customer = 0; customer < customers; ++customer)
      net.customer_leg.lanes.push_back({dc, customer, random.uniform(0, 10)});
  }
  net.stock_cost = random.uniform(10, 100);
  net.stock_load = 10;
  net.stock_exponent = random.uniform(0.3, 0.9);
  return net;
}

double cheapest_of_all_assignments(const Network& net) {
  const int dcs = count(net.dcs);
  const int customers = count(net.customers);
  double least = kInfinity;
  for (int code = 0; code < std::pow(dcs, customers); ++code) {
    std::vector<double> loads(dcs);
    double cost = 0;
    for (int customer = 0, rest = code; customer < customers; ++customer, rest /= dcs) {
      loads[rest % dcs] += net.demand[customer].quantity;
      cost += net.demand[customer].quantity * net.customer_leg.lanes[rest % dcs * customers + customer].unit_cost;
    }
    for (int dc = 0; dc < dcs; ++dc) {
      if (loads[dc] > net.dcs[dc].capacity) cost = kInfinity;
      if (loads[dc] > 0) cost += net.dcs[dc].fixed_cost + net.stock_cost * std::pow(loads[dc] / 10, net.stock_exponent);
    }
    least = std::min(least, cost);
  }
  return least;
}

TEST(Stock, EachTreeAgreesWithBruteForce) {
  for (int seed = 0; seed < 2 * seeds_to_try(10); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network net = random_stocked_network(4, 7, random);
    const double optimum = cheapest_of_all_assignments(net);
    expect_optimum(net, optimum);
    RunSetup setup;
    setup.parts.leave_out(Part::kLpTree);
    const Result result = Solver(Verifier(net), resolved({.iterations = 100, .threads = 1}), setup).run();
    EXPECT_THAT(result.warnings, testing::IsEmpty());
    EXPECT_THAT(result.lower_bound.value_or(0), AllOf(testing::Le(optimum * (1 + 2e-7)), testing::Ge(0.8 * optimum)));
  }
}

TEST_F(Cbc, TheChordsOfTheExportAreOffByNoMoreThanItSays) {
  int solved = 0;
  for (int seed = 0; seed < 2 * seeds_to_try(8); ++seed) {
    SCOPED_TRACE(seed);
    Network net = seed % 2 == 0 ? ruled_network(seed) : timed_network(seed);
    add_stock(net, seed);
    const double on_chords = optimum_of_export(net);
    if (on_chords == kInfinity) {
      expect_optimum(net, kInfinity);
      continue;
    }
    std::string caveat = write_mps(net, at("model.mps"));
    ASSERT_THAT(caveat, HasSubstr("chords"));
    std::erase(caveat, ',');
    const double error = std::stod(caveat.substr(caveat.rfind(' ')));
    const Result result = solve(net, {.time_limit = 100, .threads = 2, .gap = 1e-6});
    EXPECT_THAT(result.warnings, testing::IsEmpty());
    EXPECT_GE(result.plans.at(0).cost.total(), on_chords * (1 - 2e-7));
    EXPECT_LE(result.plans.at(0).cost.total(), on_chords * (1 + 2e-6) + error);
    ++solved;
  }
  EXPECT_GT(solved, 0);
}

}  // namespace
}  // namespace echelon::test
