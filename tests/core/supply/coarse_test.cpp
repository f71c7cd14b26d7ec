#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "core/flow/design_lp.hpp"
#include "core/supply/coarse.hpp"
#include "core/supply/lane_finder.hpp"
#include "model/generator.hpp"
#include "support/effort.hpp"

namespace echelon::test {
namespace {

TEST(Coarse, KeepsEveryTotalAndValuesADesignALittleAboveItsOwnLp) {
  const Network net =
      generate_network({.dcs = 12, .customers = 1500, .products = 3, .plants = 2}, 3, {GeneratedRule::kLevels});
  const Problem fine = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
  Effort effort = unhurried();
  const Coarse coarse(fine, 6, effort);
  const Problem& bundled = coarse.problem();
  EXPECT_LT(bundled.distribution.units(), 750);
  EXPECT_NEAR(sum(bundled.distribution.load), fine.distribution.total_load, 1e-6);
  EXPECT_NEAR(total_demand(bundled)[2], total_demand(fine)[2], 1e-6);
  const auto value = [&](const Problem& problem) {
    return DesignLp(problem, indices(12), {zero_prices(problem)}, effort).solve().value;
  };
  EXPECT_GE(value(bundled), value(fine));
  EXPECT_LT(value(bundled), 1.01 * value(fine));
}

TEST(Coarse, KeepsAProductThatDcsLimitOutOfMixedBundles) {
  Network net = generate_network({.dcs = 60, .customers = 800, .products = 12, .plants = 2}, 3);
  net.source_by = SourceBy::kProduct;
  for (int dc = 0; dc < count(net.dcs); dc += 2) net.dc_products.push_back({dc, 4, 10});
  const Problem fine = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
  Effort effort = unhurried();
  const Coarse coarse(fine, 30, effort, 5);
  int mixed = 0;
  for (const std::vector<Amount>& wanted : coarse.problem().demand) {
    mixed += count(wanted) > 1 ? 1 : 0;
    EXPECT_TRUE(count(wanted) == 1 || std::ranges::count(wanted, 4, &Amount::item) == 0);
  }
  EXPECT_GT(mixed, 0);
}

TEST(Coarse, ReachesAllBundlesOnlyWithSitesThatReachAllUnitsAndValuesThemAlike) {
  Network net = generate_network({.dcs = 40, .customers = 3000, .products = 1, .plants = 0}, 1);
  for (Dc& dc : net.dcs) dc = {.name = dc.name, .location = dc.location};
  for (Customer& customer : net.customers)
    customer = {.name = customer.name, .max_distance = 600, .location = customer.location};
  net.max_open_dcs.reset();
  const Problem fine = make_problem(net, {.table = TranslateOptions::Table::kOnDemand});
  Effort effort = unhurried();
  const Coarse coarse(fine, 10, effort);
  ASSERT_LT(coarse.problem().distribution.units(), 1000);
  Random random(1);
  int feasible = 0;
  constexpr int kTrials = 30;
  for (int trial = 0; trial < kTrials; ++trial) {
    std::vector<int> sites = indices(40);
    random.shuffle(sites);
    sites.resize(3 + trial);
    std::ranges::sort(sites);
    const DesignLp::Outcome whole = DesignLp(fine, sites, {zero_prices(fine)}, effort).solve();
    const DesignLp::Outcome bundled = DesignLp(coarse.problem(), sites, {zero_prices(fine)}, effort).solve();
    EXPECT_EQ(bundled.feasible, whole.feasible) << trial;
    if (!whole.feasible) continue;
    ++feasible;
    EXPECT_NEAR(bundled.value, whole.value, 0.02 * whole.value) << trial;
  }
  EXPECT_GT(feasible, 2);
  EXPECT_LT(feasible, kTrials - 2);
}

}  // namespace
}  // namespace echelon::test
