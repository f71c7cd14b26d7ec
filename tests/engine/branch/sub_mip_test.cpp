#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <utility>
#include <vector>

#include "core/flow/exact.hpp"
#include "core/supply/lane_finder.hpp"
#include "engine/branch/sub_mip.hpp"
#include "model/generator.hpp"
#include "support/brute_force.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"
#include "support/walking.hpp"

namespace echelon::test {
namespace {

constexpr Work kAmpleWork = 3'000'000'000;

SharedSolution completed(const Horizon& horizon, const SubMipResult& found) {
  Effort effort = unhurried();
  return join_periods(horizon, {complete_period(horizon, 0, found.open, found.shares, found.prices, effort)});
}

TEST(SubMip, MendsAnOverloadedStartAndProvesThatNothingBeatsTheOptimum) {
  const Translated whole(two_dcs());
  SubMip sub{whole.problem(), {0, 1}, whole_shares({1, 1, 1}), zero_prices(whole.problem()), 2, kAmpleWork};
  Random random(1);
  Effort effort = unhurried();
  sub.to_beat = completed(whole.horizon, solve_sub_mip(sub, random, effort));
  ASSERT_TRUE(sub.to_beat);
  EXPECT_EQ(sub.to_beat->cost, 320);
  const SubMipResult again = solve_sub_mip(sub, random, effort);
  EXPECT_TRUE(again.exhausted && again.shares.empty());
}

TEST(SubMip, ClosesOnlyWhatIsDoubted) {
  const Translated whole(two_roomy_dcs());
  const auto cost_with = [&](std::vector<int> doubted) {
    const SubMip sub{whole.problem(),
                     {1},
                     whole_shares({1, 1, 1}),
                     zero_prices(whole.problem()),
                     2,
                     kAmpleWork,
                     nullptr,
                     &whole.horizon,
                     std::move(doubted)};
    Random random(1);
    Effort effort = unhurried();
    return solve_sub_mip(sub, random, effort).open;
  };
  EXPECT_THAT(cost_with({}), testing::ElementsAre(1));
  EXPECT_THAT(cost_with({0, 1}), testing::ElementsAre(0));
}

/// With four DCs, no lane is left out. So from any start it must find what Cbc does, whatever the rules.
TEST_F(Cbc, IsMetByASubMipInWhichAllIsDoubted) {
  int compared = 0;
  for (int seed = 0; seed < seeds_to_try(30); ++seed) {
    const Translated whole(ruled_network(seed));
    const Problem& problem = whole.problem();
    const double optimum = optimum_of_export(whole.net);
    if (optimum == kInfinity || count(problem.places) > 4) continue;
    SubMip sub{problem,       {}, {}, zero_prices(problem), problem.distribution.sites(), kAmpleWork, nullptr,
               &whole.horizon};
    for (int facility = 0; facility < problem.facilities.size(); ++facility) {
      if (problem.facilities.status[facility] != DcStatus::kClosed) sub.open.push_back(facility);
      if (problem.facilities.status[facility] == DcStatus::kOptional) sub.doubted.push_back(facility);
    }
    Effort effort = unhurried();
    sub.shares = whole_shares(nearest_sites(*unpriced_costs(problem), sites_among(problem, sub.open), effort.work));
    Random random(seed);
    const SharedSolution plan = completed(whole.horizon, solve_sub_mip(sub, random, effort));
    ASSERT_TRUE(plan) << seed;
    EXPECT_NEAR(plan->cost, optimum, 1e-6 * optimum) << seed;
    ++compared;
  }
  EXPECT_GT(compared, 0);
}

TEST(SubMip, OnBundlesGivesPlansForTheUnitsThatBeatTheStart) {
  Network net = generate_network({.dcs = 6, .customers = 900, .products = 2, .plants = 0}, 1);
  for (Dc& dc : net.dcs) dc = {.name = dc.name, .location = dc.location};
  net.max_open_dcs.reset();
  const Translated whole(net);
  const Problem& problem = whole.problem();
  Random random(1);
  Effort effort = unhurried();
  std::vector<int> site_of = nearest_sites(*unpriced_costs(problem), {0, 1, 2}, effort.work);
  const SharedSolution start = complete_solution(problem, site_of, zero_prices(problem), effort);
  ASSERT_TRUE(start);
  const SubMip sub{problem,    start->open, shares_of(*start), start->prices, 6,
                   kAmpleWork, start,       &whole.horizon,    indices(6)};
  const SharedSolution plan = completed(whole.horizon, solve_sub_mip(sub, random, effort));
  ASSERT_TRUE(plan);
  EXPECT_NEAR(verify(net, to_plan(problem, *plan)).cost.total(), plan->cost, 1e-9 * plan->cost);
  const double best =
      unpriced_costs(problem)->total({}, nearest_sites(*unpriced_costs(problem), indices(6), effort.work));
  EXPECT_LT(plan->cost - best, 0.5 * (start->cost - best));
}

}  // namespace
}  // namespace echelon::test
