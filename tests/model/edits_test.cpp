#include <vector>

#include "echelon/solve.hpp"
#include "model/changes.hpp"
#include "model/edits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

TEST(Frozen, AtItsBestPlanANetworkHasTheSameOptimum) {
  for (int seed = 0; seed < seeds_to_try(3 * kKindsOfNetwork); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = network_of_any_kind(seed);
    const Result best = solve(net);
    if (best.plans.empty()) continue;
    const Network fixed = frozen(net, best.plans[0].plan);
    const Result again = solve(fixed);
    ASSERT_FALSE(again.plans.empty());
    const double cost = best.plans[0].cost.total();
    EXPECT_NEAR(again.plans[0].cost.total(), cost, 1e-7 * cost);
    EXPECT_NEAR(verify(net, again.plans[0].plan).cost.total(), cost, 1e-7 * cost);
    for (int period = 0; period < period_count(net); ++period)
      EXPECT_EQ(plan_in(again.plans[0].plan, period).open_dcs, plan_in(best.plans[0].plan, period).open_dcs);
  }
}

TEST(Frozen, ADcThatHasGrownStillPaysForThat) {
  Network net = two_roomy_dcs();
  net.dcs[0] = {
      .name = "North",
      .sizes = {{.name = "small", .opening_cost = 10}, {.name = "large", .fixed_cost = 100, .opening_cost = 25}},
      .existing = true,
      .existing_size = 0};
  expect_optimum(frozen(net, {.open_dcs = {0}, .dc_sizes = {1}}), 290 + 15);
}

TEST(TakenOut, ASiteSendsNotEvenWhatWeighsNothing) {
  Network net = two_roomy_dcs();
  net.products[0].weight = 0;
  net.dcs[0].status = DcStatus::kOpen;
  take_out(0, net);
  expect_optimum(net, 100 + 120);
}

}  // namespace
}  // namespace echelon::test
