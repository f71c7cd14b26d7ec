#include <gtest/gtest.h>

#include "core/problem/translate.hpp"
#include "engine/portfolio/learner.hpp"
#include "engine/portfolio/run_record.hpp"
#include "engine/search/dc_search.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

/// With empty lists, a walk over eight DCs keeps falling back into its best set.
int longest_tenure_on_a_cycling_walk(bool reactive) {
  Network net = two_dcs();
  for (int dc = 2; dc < 8; ++dc) {
    net.dcs.push_back({std::to_string(dc), 150.0 + dc, 50});
    for (int customer = 0; customer < 3; ++customer) net.customer_leg.lanes.push_back({dc, customer, 4});
  }
  const Problem problem = make_problem(net);
  const Guide guide = plain_guide(std::make_shared<const PricedCosts>(problem, Prices{}));
  const Deadline never;
  Effort effort{never};
  Random random(1);
  DcSearch::Workspace space;
  DcSearch walk(guide, {0, 1}, {.sizes = {0, 0, 0}, .reactive = reactive}, false);
  walk.settle(guide, space, effort);
  int longest = 0;
  for (int step = 0; step < 40; ++step) {
    walk.step(guide, space, random, effort);
    longest = std::max(longest, walk.closed_tenure());
  }
  return longest;
}

TEST(Tenure, AForcedCycleRaisesItUnlessItIsFixed) {
  EXPECT_GE(longest_tenure_on_a_cycling_walk(true), 2);
  EXPECT_EQ(longest_tenure_on_a_cycling_walk(false), 0);
}

TEST(Tenure, SinksBackOnNewGround) {
  Tenure tenure(3, true);
  for (int cycle = 0; cycle < 50; ++cycle) tenure.on_cycle(30);
  EXPECT_EQ(tenure.value(), 30);
  for (int state = 0; state < 200; ++state) tenure.on_new_state();
  EXPECT_EQ(tenure.value(), 3);
}

TEST(Learner, FindsThePlantedSizesAndOrder) {
  Learner learner(1, std::nullopt);
  Random noise(2);
  for (int walk = 0; walk < 600; ++walk) {
    const SearchSettings settings = learner.draw();
    learner.report_walk(settings, noise.bell() - (settings.sizes.closed == 10 ? 1.5 : 0) -
                                      (settings.dc_order == DcOrder::kUcrO ? 1.5 : 0));
  }
  EXPECT_EQ(learner.favourite().sizes.closed, 10);
  EXPECT_EQ(learner.favourite().dc_order, DcOrder::kUcrO);
  EXPECT_EQ(Learner(1, TabuSizes{7, 8, 9}).draw().sizes, (TabuSizes{7, 8, 9}));
}

TEST(BoundedLog, StaysBoundedAndKeepsItsEndsAndMarks) {
  BoundedLog<int> log(64);
  for (int row = 0; row < 100'000; ++row) log.add(row, row == 777);
  EXPECT_LE(log.rows().size(), 64);
  EXPECT_GE(log.rows().size(), 30);
  EXPECT_EQ(log.rows().front(), 0);
  EXPECT_EQ(log.rows().back(), 99'999);
  EXPECT_EQ(std::ranges::count(log.rows(), 777), 1);
}

}  // namespace
}  // namespace echelon::test
