#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "engine/portfolio/activity.hpp"
#include "engine/portfolio/learner.hpp"
#include "engine/portfolio/run_record.hpp"

namespace echelon::test {
namespace {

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

TEST(EffortShares, FollowTheTableAndTheWeightsWhateverTheLengthOfASlice) {
  EffortShares shares;
  shares.weigh(Activity::kWalk, 3);
  const std::vector activities{Activity::kDive, Activity::kRegion, Activity::kWalk};
  EffortShares::Choices possible{};
  for (const Activity activity : activities) possible[static_cast<int>(activity)] = true;
  std::vector<double> work(3);
  for (int slice = 0; slice < 5000; ++slice) {
    Work charged = 0;
    const Activity chosen = shares.choose(possible, charged);
    const Work spent = chosen == Activity::kDive ? 9'000'000 : 2'000'000;
    shares.settle(chosen, charged, spent);
    work.at(std::ranges::find(activities, chosen) - activities.begin()) += static_cast<double>(spent);
  }
  const auto share = [](Activity activity) { return kActivityTraits[static_cast<int>(activity)].share; };
  EXPECT_NEAR(work[0] / work[1], share(Activity::kDive) / share(Activity::kRegion), 0.02);
  EXPECT_NEAR(work[2] / work[1], 3 * share(Activity::kWalk) / share(Activity::kRegion), 0.02);
}

}  // namespace
}  // namespace echelon::test
