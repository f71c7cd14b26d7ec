#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "core/flow/transport.hpp"
#include "core/problem/translate.hpp"
#include "support/brute_force.hpp"
#include "support/cbc.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

TEST(TransportSolver, SplitsTheCustomerThatCostsLeastToMove) {
  Network net = two_dcs();
  net.sourcing = Sourcing::kSplit;
  net.dcs[0].capacity = 30;
  const Problem problem = make_problem(net);
  OpenSites open;
  open.assign(*unpriced_costs(problem), {0, 1});
  for (const std::vector<double>& start : {std::vector<double>{}, {7, 0}, {0, 3}}) {
    TransportSolver solver;
    const Transport transport = solver.solve(open, start, {});
    EXPECT_NEAR(solver.checked_bound(), 335, 1e-6);
    EXPECT_TRUE(transport.feasible);
    EXPECT_NEAR(transport.value, 320 + 15 * 1, 1e-6) << "15 units of the second customer go South, at 1 more";
    EXPECT_NEAR(transport.price[0], 1, 1e-9);
  }
}

TEST(Supply, OfAFixedAssignmentCostsWhatTheFullLpDoes) {
  const Deadline never;
  for (int seed = 0; seed < 30; ++seed) {
    Network net = tiny_network(seed, static_cast<Twist>(static_cast<int>(Twist::kPlantCapacity) + seed % 3));
    const std::vector<int> site_of{0, 1, 2, seed % 4, 3};
    std::erase_if(net.customer_leg.lanes, [&](const Lane& lane) { return site_of[lane.destination] != lane.origin; });
    const Problem problem = make_problem(net);
    Effort effort{never};
    const SharedSolution solution = complete_solution(problem, site_of, zero_prices(problem), effort);
    const double optimum = brute_force(net);
    ASSERT_EQ(solution != nullptr, optimum < kInfinity) << seed;
    EXPECT_TRUE(!solution || std::abs(solution->cost - optimum) <= 2e-7 * optimum) << seed;
  }
}

TEST_F(Cbc, AgreesWithTheSplitSolveOfFixedDcs) {
  const Deadline never;
  for (int seed = 0; seed < seeds_to_try(kTwists); ++seed) {
    Network net = tiny_network(seed, static_cast<Twist>(static_cast<int>(Twist::kPlantCapacity) + seed % 3));
    net.sourcing = Sourcing::kSplit;
    for (Dc& dc : net.dcs) dc = {dc.name, dc.fixed_cost, 40, 5, dc.handling_cost, DcStatus::kOpen};
    const Problem problem = make_problem(net);
    Effort effort{never};
    const SplitOptimum split = solve_split(PricedCosts(problem, zero_prices(problem)), {0, 1, 2, 3}, kInfinity, effort);
    const double optimum = optimum_of_export(net);
    ASSERT_EQ(split.solution != nullptr, optimum < kInfinity) << seed;
    if (!split.solution) continue;
    EXPECT_NEAR(split.solution->cost, optimum, 2e-7 * optimum) << seed;
    EXPECT_NEAR(split.bound, optimum, 2e-7 * optimum) << seed;
  }
}

}  // namespace
}  // namespace echelon::test
