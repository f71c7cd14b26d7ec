#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/supply/linear_program.hpp"

namespace echelon::test {
namespace {

TEST(LinearProgram, GrowsBetweenSolves) {
  const Deadline never;
  LinearProgram lp(never);
  const int demand = lp.add_row(10, 10);
  const int cheap = lp.add_column(1, {{demand, 1}}, 4);
  EXPECT_EQ(lp.solve(), LinearProgram::Result::kInfeasible);
  lp.add_column(3, {{demand, 1}});
  ASSERT_EQ(lp.solve(), LinearProgram::Result::kOptimal);
  EXPECT_DOUBLE_EQ(lp.objective(), 4 * 1 + 6 * 3);
  EXPECT_DOUBLE_EQ(lp.dual(demand), 3);
  lp.add_row(0, 1, {{cheap, 1}});
  ASSERT_EQ(lp.solve(), LinearProgram::Result::kOptimal);
  EXPECT_DOUBLE_EQ(lp.objective(), 1 * 1 + 9 * 3);
}

TEST(LinearProgram, ItsCheckedBoundHoldsAtDualsThatAreNotOptimal) {
  const Deadline never;
  LinearProgram lp(never);
  const int demand = lp.add_row(10, kInfinity);
  lp.add_column(1, {{demand, 1}}, 4);
  const int dear = lp.add_column(3, {{demand, 1}});
  ASSERT_EQ(lp.solve(), LinearProgram::Result::kOptimal);
  EXPECT_NEAR(lp.checked_bound(10), 4 * 1 + 6 * 3, 1e-9);
  lp.set_cost(dear, 2);
  EXPECT_NEAR(lp.checked_bound(10), 10 * 3 - 4 * 2 - 10 * 1, 1e-9) << "below the new optimum of 16";
}

}  // namespace
}  // namespace echelon::test
