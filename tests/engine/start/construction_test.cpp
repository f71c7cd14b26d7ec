#include "engine/start/construction.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "core/problem/translate.hpp"
#include "engine/assign/packing.hpp"
#include "engine/assign/repair.hpp"
#include "engine/refine/region.hpp"
#include "model/generator.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;

/// East holds all 75 by itself, at the highest rent for a unit of room.
Network with_large_east() {
  Network net = two_dcs();
  net.dcs.push_back({"East", 400, 80});
  net.customer_leg.lanes.insert(net.customer_leg.lanes.end(), {{2, 0, 9}, {2, 1, 1}, {2, 2, 1}});
  return net;
}

std::vector<int> completed(const Network& net, const std::vector<int>& chosen) {
  const Problem problem = make_problem(net);
  const Guide guide = plain_guide(unpriced_costs(problem));
  Random random(1);
  Effort effort = unhurried();
  return complete_sites(*guide.costs, chosen, order_sites(guide, indices(3), DcOrder::kUcrF, random, effort));
}

TEST(Construction, AddsTheCheapestRoomUntilTheLoadFits) {
  Network net = with_large_east();
  EXPECT_THAT(completed(net, {}), ElementsAre(0, 1));
  EXPECT_THAT(completed(net, {2}), ElementsAre(2));
  net.dcs[0].status = DcStatus::kClosed;
  EXPECT_THAT(completed(net, {0}), ElementsAre(1, 2));
}

TEST(Construction, TradesUpAtTheSiteLimitAndReachesEveryUnit) {
  Network net = with_large_east();
  net.max_open_dcs = 1;
  EXPECT_THAT(completed(net, {0, 1}), ElementsAre(2));

  net = with_large_east();
  std::erase_if(net.customer_leg.lanes, [](const Lane& lane) { return lane.destination == 0 && lane.origin != 1; });
  EXPECT_THAT(completed(net, {2}), ElementsAre(1, 2));
}

TEST(Repair, FindsLoadsThatFitWhereThereAreAny) {
  const Problem problem = make_problem(two_dcs());
  const auto costs = unpriced_costs(problem);
  for (unsigned at_south = 0; at_south < 8; ++at_south) {
    std::vector<int> site_of(3);
    for (const int unit : members(at_south)) site_of[unit] = 1;
    ASSERT_TRUE(repair_loads(*costs, {0, 1}, site_of, {})) << at_south;
    EXPECT_NE(site_of[1], site_of[2]) << "25 and 30 fit nowhere together";
    EXPECT_FALSE(repair_loads(*costs, {0}, site_of, {}));
  }
}

TEST(Region, GivesOnlyAssignmentsThatAreFeasibleAndCheaper) {
  Network net = generate_network({.dcs = 30, .customers = 120, .products = 1, .plants = 0}, 3);
  net.max_open_dcs.reset();
  const Problem problem = make_problem(net);
  const auto costs = unpriced_costs(problem);
  Effort effort = unhurried();
  RootBound root(costs);
  while (!root.finished()) root.advance(nullptr, effort);
  SharedSolution plan =
      complete_solution(problem, pack_units(*costs, indices(30), {}, false, effort), costs->prices(), effort);
  ASSERT_TRUE(plan);
  LoneAssigner assigner = unhurried_assigner();
  int gains = 0;
  for (int round = 0; round < 6; ++round) {
    const RegionResult found = solve_region(root.guide(), *plan, 3, 5'000'000, assigner.get());
    if (found.site_of.empty()) continue;
    const SharedSolution next = complete_solution(problem, found.site_of, costs->prices(), effort);
    ASSERT_TRUE(next);
    EXPECT_LT(next->cost, plan->cost);
    plan = next;
    ++gains;
  }
  EXPECT_GE(gains, 2);
  EXPECT_GE(plan->cost, root.bound());
}

}  // namespace
}  // namespace echelon::test
