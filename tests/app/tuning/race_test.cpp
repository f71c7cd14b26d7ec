#include "app/tuning/race.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "app/tuning/grid_search.hpp"
#include "model/basics.hpp"
#include "model/random.hpp"

namespace echelon::test {
namespace {

/// Blocks differ far more than candidates do, as instances and seeds would.
RaceOutcome race_of(const std::vector<double>& means, double noise, std::uint64_t seed) {
  Random random(seed);
  const auto runner = [&](int most) -> BlockRunner {
    return [&, most](const std::vector<int>& alive, int block) {
      const double level = random.uniform(500, 5000);
      Block costs(alive.size());
      for (int at = 0; at < count(alive); ++at) costs[at] = level * (means[alive[at]] + noise * random.bell());
      return block < most ? std::vector<Block>{costs} : std::vector<Block>{};
    };
  };
  return run_race(count(means), runner(40), runner(20));
}

TEST(Race, PicksAPlantedBestFromNoisySamples) {
  int wins = 0;
  for (int seed = 0; seed < 40; ++seed) {
    const RaceOutcome outcome = race_of({1, 1, 1.01, 0.985, 1, 1.03, 1, 1}, 0.01, seed);
    wins += outcome.challenger == 3 && outcome.challenger_wins() ? 1 : 0;
    EXPECT_FALSE(outcome.ranking.back().survived);
  }
  EXPECT_GE(wins, 37);
}

TEST(Race, DeclaresNoWinnerAmongEquals) {
  int false_winners = 0;
  for (int seed = 0; seed < 200; ++seed)
    false_winners += race_of(std::vector<double>(8, 1), 0.01, seed).challenger_wins() ? 1 : 0;
  EXPECT_LE(false_winners, 10);  // Five are expected at this level.
  const RaceOutcome ties = race_of(std::vector<double>(8, 1), 0, 1);
  EXPECT_FALSE(ties.challenger_wins());
  EXPECT_TRUE(ties.ranking.back().survived);
}

TEST(Race, TheIntervalIsStudents) {
  const Estimate estimate = estimate_mean({1, 2, 3, 4, 5});
  EXPECT_EQ(estimate.mean, 3);
  EXPECT_NEAR(estimate.margin, 2.776 * std::sqrt(2.5 / 5), 1e-3);
}

TEST(GridSearch, FindsAnIsolatedBestAndTriesNothingTwice) {
  const std::vector<ScoredSizes> tried = search_sizes(9, 4, [](const std::vector<TabuSizes>& batch) {
    std::vector<double> scores(batch.size(), 2);
    for (int at = 0; at < count(batch); ++at) scores[at] -= batch[at] == TabuSizes{7, 9, 40} ? 1 : 0;
    return scores;
  });
  EXPECT_EQ(tried[0].sizes, (TabuSizes{7, 9, 40}));
  EXPECT_EQ(tried[1].sizes, TabuSizes{});
  EXPECT_EQ(tried.size(), 10 * 10 * 11);
}

}  // namespace
}  // namespace echelon::test
