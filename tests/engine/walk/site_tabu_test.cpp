#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "engine/walk/best_moves.hpp"
#include "engine/walk/site_tabu.hpp"

namespace echelon::test {
namespace {

TEST(BestMoves, KeepsTheBestFewOnceEach) {
  BestMoves<SiteMove> best(2);
  const auto offer = [&](int site, double estimate) { best.offer({.opens = {site, kNone}, .estimate = estimate}); };
  offer(0, kInfinity);
  EXPECT_THAT(best.moves(), testing::IsEmpty());
  offer(1, 5);
  offer(1, 5);
  EXPECT_EQ(count(best.moves()), 1);
  offer(2, 7);
  offer(3, 4);
  offer(4, 6);
  ASSERT_EQ(count(best.moves()), 2);
  EXPECT_EQ(best.moves()[0].opens[0], 3);
  EXPECT_EQ(best.moves()[1].opens[0], 1);
  EXPECT_FALSE(best.would_take(5));
}

TEST(SiteTabu, HoldsEachSideOfASwapForItsOwnTenure) {
  SiteTabu tabu(5, {.sizes = {.closed = 3, .opened = 1, .arcs = 1}, .reactive = false});
  Random random(1);
  tabu.begin_step();
  tabu.forbid_undoing({.opens = {0, kNone}, .closes = {1, kNone}}, 2, random);
  std::vector<int> steps_held(5);
  for (int step = 0; step < 6; ++step) {
    tabu.begin_step();
    for (int site = 0; site < 5; ++site) steps_held[site] += tabu.is_tabu(site) ? 1 : 0;
  }
  EXPECT_THAT(steps_held, testing::ElementsAre(1, 3, 0, 0, 0));
  const std::vector<double> charges = tabu.charges(100, random);
  EXPECT_GT(charges[0], charges[2]);
}

TEST(SiteTabu, GrowsItsListsWhileTheWalkCircles) {
  SiteTabu tabu(40, {.sizes = {.closed = 2, .opened = 2, .arcs = 1}});
  Random random(1);
  tabu.visit(12, 100);
  EXPECT_FALSE(tabu.is_revisit());
  for (int round = 0; round < 50; ++round) {
    tabu.visit(12, 100);
    EXPECT_TRUE(tabu.is_revisit());
    tabu.forbid_undoing({.opens = {1, kNone}}, 10, random);
  }
  EXPECT_EQ(tabu.closed_tenure(), 15) << "half of the closed sites";
  EXPECT_EQ(tabu.opened_tenure(), 5);
}

}  // namespace
}  // namespace echelon::test
