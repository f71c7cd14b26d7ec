#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <algorithm>

#include "engine/portfolio/run_record.hpp"

namespace echelon::test {
namespace {

TEST(BoundedLog, KeepsTheEndsTheMarksAndAnEvenSpread) {
  BoundedLog<int> log(32);
  for (int row = 0; row < 1000; ++row) log.add(row, row == 333);
  const std::vector<int>& rows = log.rows();
  EXPECT_LE(count(rows), 32);
  EXPECT_THAT(rows, testing::IsSupersetOf({0, 333, 999}));
  for (int at = 1; at < count(rows); ++at) {
    EXPECT_GT(rows[at], rows[at - 1]);
    EXPECT_LT(rows[at] - rows[at - 1], 1000 / 6);
  }
}

}  // namespace
}  // namespace echelon::test
