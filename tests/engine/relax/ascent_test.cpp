#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/problem/translate.hpp"
#include "engine/branch/root.hpp"
#include "engine/relax/ascent.hpp"
#include "support/brute_force.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

TEST(Ascent, ClimbsFromZeroToTheHandWorkedOptimum) {
  const Problem problem = make_problem(two_dcs());
  const auto costs = unpriced_costs(problem);
  Relaxation relaxation(*costs);
  ASSERT_TRUE(relaxation.restrict_to({problem.distribution.status}));
  Effort effort = unhurried();
  EXPECT_EQ(relaxation.evaluate({0, 0, 0}, effort), 220) << "both DCs are needed to cover the load";
  const Ascent ascent =
      ascend(relaxation, {0, 0, 0}, {.iterations = 500, .step = 0.2, .patience = 10, .target = 320}, effort);
  EXPECT_NEAR(ascent.bound, 320, 0.1);
  EXPECT_DOUBLE_EQ(relaxation.evaluate(ascent.unit_value, effort, true), ascent.bound);
}

}  // namespace
}  // namespace echelon::test
