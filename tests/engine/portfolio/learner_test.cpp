#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "engine/portfolio/learner.hpp"
#include "engine/portfolio/run_record.hpp"

namespace echelon::test {
namespace {

TEST(Learner, FindsThePlantedSizesAndOrder) {
  Learner learner(1, std::nullopt);
  Random noise(2);
  for (int walk = 0; walk < 600; ++walk) {
    const SearchSettings settings = learner.draw();
    learner.report_walk(
        settings,
        noise.bell() - (settings.sizes.closed == 10 ? 1.5 : 0) - (settings.dc_order == DcOrder::kUcrO ? 1.5 : 0),
        false);
  }
  EXPECT_EQ(learner.favourite().sizes.closed, 10);
  EXPECT_EQ(learner.favourite().dc_order, DcOrder::kUcrO);
  EXPECT_TRUE(learner.used().of_sites);
  EXPECT_FALSE(learner.used().arcs) << "no walk has assigned a unit";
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
