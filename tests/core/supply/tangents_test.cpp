#include "core/supply/tangents.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "core/problem/translate.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

/// A hub supplies North and South. At each, stock costs 10 x the root of the load, and so has the slope 5 / that root.
Problem stocked_behind_a_hub() {
  Network net = two_dcs();
  for (Dc& dc : net.dcs) dc.tier = 2;
  net.dcs.push_back({.name = "Hub", .serves_customers = false});
  net.transfer_leg.lanes = {{2, 0, 0}, {2, 1, 0}};
  net.stock_cost = 10;
  net.stock_load = 1;
  return make_problem(net);
}

TEST(Tangents, TouchAtASitesOwnLoadOrElseAtAnEvenShare) {
  const Problem problem = stocked_behind_a_hub();
  const auto near = [](const std::vector<double>& all) { return testing::Pointwise(testing::DoubleNear(1e-3), all); };
  EXPECT_THAT(tangent_loads(problem, {0, 1, 2}, {}), near({37.5, 37.5, 75}));
  EXPECT_THAT(tangent_loads(problem, {0, 2}, {}), near({50, 50, 75})) << "no more than a site holds";
  EXPECT_THAT(tangent_loads(problem, {0, 1, 2}, {49, 0.01, 25}), near({49, 37.5, 25}));
  EXPECT_THAT(tangent_slopes(problem, {0, 1, 2}, {49, 16, 25}), near({5.0 / 7, 5.0 / 4, 1}));
}

TEST(Tangents, CanKeepAHubAtALoadThatCountsAsNone) {
  const Problem problem = stocked_behind_a_hub();
  const std::vector<double> loads{0.25, 16, 0.25};
  const std::vector<double> usual = tangent_slopes(problem, {0, 1, 2}, loads);
  EXPECT_LT(usual[2], 1);
  EXPECT_THAT(slopes_keeping_hubs(problem, {0, 1, 2}, loads), testing::ElementsAre(usual[0], usual[1], 10));
}

}  // namespace
}  // namespace echelon::test
