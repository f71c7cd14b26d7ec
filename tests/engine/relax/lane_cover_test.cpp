#include "engine/relax/lane_cover.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "model/random.hpp"

namespace echelon::test {
namespace {

using Lanes = LaneCover::Lanes;

double cost_of_lanes(Lanes lanes, const std::vector<double>& costs) {
  double cost = 0;
  for (int lane = 0; lane < count(costs); ++lane) cost += (lanes & LaneCover::only(lane)) != 0 ? costs[lane] : 0;
  return cost;
}

bool meets_needs(Lanes lanes, const std::vector<Lanes>& needs) {
  return std::ranges::all_of(needs, [&](Lanes need) { return (need & lanes) != 0; });
}

TEST(LaneCover, CostsTheLeastOfAllCoversOrLessIfItIsCutShort) {
  int cut_short = 0;
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    std::vector<double> costs(seed % 2 == 0 ? 6 : 16);
    for (double& cost : costs) cost = random.uniform(1, 2);
    std::vector<Lanes> needs(1 + seed);
    for (Lanes& need : needs) {
      for (int tries = 0; tries < 4; ++tries) need |= LaneCover::only(static_cast<int>(random.unit() * count(costs)));
    }
    double least = kInfinity;
    for (Lanes lanes = 0; lanes < LaneCover::only(count(costs)); ++lanes) {
      if (meets_needs(lanes, needs)) least = std::min(least, cost_of_lanes(lanes, costs));
    }
    Work work = 0;
    const Lanes found = LaneCover::cheapest(needs, costs, work);
    EXPECT_LE(cost_of_lanes(found, costs), least + 1e-12) << seed;
    EXPECT_TRUE(meets_needs(found, needs) || count(costs) > 6) << seed;
    cut_short += meets_needs(found, needs) ? 0 : 1;
  }
  EXPECT_GT(cut_short, 0);
}

}  // namespace
}  // namespace echelon::test
