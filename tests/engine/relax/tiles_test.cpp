#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "core/problem/translate.hpp"
#include "engine/relax/tiles.hpp"
#include "support/cbc.hpp"
#include "support/effort.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

void expect_tile_of_lanes(const Tiles& tiles, int place, int block) {
  const Problem& problem = tiles.problem();
  const Tiles::Block& own = tiles.blocks()[block];
  for (int at = 0; at < count(own.units); ++at) {
    const double cost = problem.lane_cost(problem.places[place].front(), own.units[at]);
    EXPECT_EQ(tiles.tile(place, block).planes[0][at], cost);
    if (own.load[at] > 0) {
      EXPECT_LE(tiles.floor(place, block), cost / own.load[at] * (1 + 1e-12));
    }
  }
  EXPECT_LE(tiles.zone_floor(place, own.zone), tiles.floor(place, block));
}

TEST(Tiles, HoldEveryLaneOnceAboveTheirFloors) {
  for (int seed = 0; seed < seeds_to_try(40); ++seed) {
    SCOPED_TRACE(seed);
    const Network net = ruled_network(seed);
    const Problem problem = make_problem(
        net, {.table = seed % 2 == 0 ? TranslateOptions::Table::kDense : TranslateOptions::Table::kOnDemand});
    const std::vector<int> all = indices(problem.distribution.units());
    Effort effort = unhurried();
    const Tiles tiles(problem, Neighbours(problem).divide({all}, 2), effort);
    std::vector<int> units;
    for (int block = 0; block < count(tiles.blocks()); ++block) {
      units.insert(units.end(), tiles.blocks()[block].units.begin(), tiles.blocks()[block].units.end());
      for (int place = 0; place < count(problem.places); ++place) expect_tile_of_lanes(tiles, place, block);
    }
    EXPECT_THAT(units, testing::UnorderedElementsAreArray(all));
  }
}

}  // namespace
}  // namespace echelon::test
