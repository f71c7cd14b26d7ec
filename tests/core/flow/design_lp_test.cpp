#include "core/flow/design_lp.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "core/flow/balance.hpp"
#include "core/flow/exact.hpp"
#include "core/problem/translate.hpp"
#include "core/supply/lane_finder.hpp"
#include "model/generator.hpp"
#include "model/random.hpp"
#include "support/cbc.hpp"
#include "support/effort.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

/// One design, in which units may be split: all that may open does, at its last size.
Network all_open(Network net) {
  net.sourcing = Sourcing::kSplit;
  net.max_open_dcs.reset();
  net.max_open_plants.reset();
  net.min_open_dcs = 0;
  net.groups.clear();
  for (Dc& dc : net.dcs) {
    dc.status = DcStatus::kOpen;
    dc.group = kAbsent;
    if (!dc.sizes.empty()) dc.sizes = {dc.sizes.back()};
  }
  for (Plant& plant : net.plants) plant.status = DcStatus::kOpen;
  return net;
}

void expect_lp_optimum(const Network& net, double optimum, int seed) {
  const Problem problem = make_problem(
      net, {.table = seed % 2 == 0 ? TranslateOptions::Table::kDense : TranslateOptions::Table::kOnDemand});
  Random random(seed);
  Duals hint{zero_prices(problem), std::vector<double>(problem.distribution.sites())};
  for (double& price : hint.prices.row) price = seed % 3 * random.unit();
  for (double& price : hint.site_price) price = seed % 3 * random.unit();
  Effort effort = unhurried();
  DesignLp lp(problem, indices(problem.distribution.sites()), hint, effort);
  const DesignLp::Outcome outcome = lp.solve();
  ASSERT_EQ(outcome.feasible, optimum < kInfinity);
  if (!outcome.feasible) {
    EXPECT_EQ(outcome.bound, kInfinity);
    return;
  }
  EXPECT_NEAR(outcome.value, optimum, 2e-7 * optimum);
  EXPECT_NEAR(outcome.bound, optimum, 2e-7 * optimum);
  const SharedSolution plan = complete_solution(problem, lp.shares(), lp.duals().prices, effort);
  ASSERT_TRUE(plan);
  const Verdict verdict = verify(net, to_plan(problem, *plan));
  EXPECT_EQ(verdict.violations, std::vector<std::string>{});
  EXPECT_NEAR(verdict.cost.total(), optimum, 2e-7 * optimum);
}

TEST_F(Cbc, AgreesWithTheDesignLpUnderAnyRulesAndFromAnyHint) {
  for (int seed = 0; seed < seeds_to_try(40); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = all_open(ruled_network(seed));
    expect_lp_optimum(net, optimum_of_export(net), seed);
  }
}

TEST_F(Cbc, AgreesWithTheDesignLpWhereItListsFewLanes) {
  using enum GeneratedRule;
  for (const int seed : {1, 2}) {
    Network net = all_open(
        generate_network({.dcs = 26, .customers = 130, .products = 2, .plants = 3}, seed, {kLevels, kProductCapacity}));
    expect_lp_optimum(net, optimum_of_export(net), seed);
  }
}

TEST(Balance, ComesNearTheTransportOptimum) {
  Network net = generate_network({.dcs = 30, .customers = 3000, .products = 1, .plants = 0}, 1);
  const double load = make_problem(net).distribution.total_load;
  for (Dc& dc : net.dcs) dc = {.name = dc.name, .capacity = 1.6 * load / 30, .location = dc.location};
  const Problem problem = make_problem(all_open(net));
  const PricedCosts costs(problem, zero_prices(problem));
  Effort effort = unhurried();
  const SplitOptimum exact = solve_split(costs, indices(30), kInfinity, effort);
  std::vector<double> price = exact.site_price;
  for (double& one : price) one *= 0.8;
  const std::vector<int> site_of = balance_sites(costs, indices(30), 0, price, effort);
  std::vector<double> loads(30);
  for (int unit = 0; unit < count(site_of); ++unit) loads[site_of[unit]] += problem.distribution.load[unit];
  EXPECT_LT(std::ranges::max(loads), 1.1 * net.dcs[0].capacity);
  EXPECT_NEAR(costs.total(indices(30), site_of), exact.bound, 0.01 * exact.bound);
}

}  // namespace
}  // namespace echelon::test
