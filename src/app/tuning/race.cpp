#include "app/tuning/race.hpp"

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

#include "core/problem/solution.hpp"

namespace echelon {
namespace {

constexpr double kSignificance = 0.05;
constexpr int kBlocksBeforeTesting = 5;

double t_quantile(int degrees) { return quantile(boost::math::students_t(degrees), 1 - kSignificance / 2); }

/// No plan counts as twice the best cost.
double excess_over(double cost, double best) { return cheaper(best, cost) ? std::min(1.0, (cost - best) / best) : 0; }

struct RankSums {
  std::vector<double> sums;
  double squares = 0;
};

/// Equal costs share the mean of their ranks.
RankSums rank_sums(const std::vector<Block>& blocks, const std::vector<int>& alive) {
  RankSums ranks{std::vector<double>(alive.size())};
  for (const Block& block : blocks) {
    for (int at = 0; at < count(alive); ++at) {
      const double own = block[alive[at]];
      double rank = 0.5;
      for (const int other : alive) {
        if (cheaper(own, block[other])) continue;
        rank += cheaper(block[other], own) ? 1 : 0.5;
      }
      ranks.sums[at] += rank;
      ranks.squares += rank * rank;
    }
  }
  return ranks;
}

/// By how much a rank sum must trail the best to be clearly worse. Infinite unless Friedman's test finds a difference.
double critical_difference(const RankSums& ranks, int blocks) {
  const int size = count(ranks.sums);
  const double variation = ranks.squares - blocks * size * (size + 1.0) * (size + 1) / 4;
  if (blocks < kBlocksBeforeTesting || variation <= 0) return kInfinity;
  double spread = 0;
  for (const double one : ranks.sums) spread += std::pow(one - blocks * (size + 1) / 2.0, 2);
  const double statistic = (size - 1) * spread / variation;
  if (statistic <= quantile(boost::math::chi_squared(size - 1), 1 - kSignificance)) return kInfinity;
  const int degrees = (blocks - 1) * (size - 1);
  return t_quantile(degrees) * std::sqrt(std::max(0.0, 2 * (blocks * variation - spread) / degrees));
}

/// Sorts `alive` by rank sum, and moves the losers to the front of `dropped`.
void drop_losers(const std::vector<Block>& blocks, std::vector<int>& alive, std::vector<int>& dropped) {
  const RankSums ranks = rank_sums(blocks, alive);
  const double bar = std::ranges::min(ranks.sums) + critical_difference(ranks, count(blocks));
  std::vector<int> order = indices(count(alive));
  std::ranges::sort(order, {}, [&](int at) { return std::pair(ranks.sums[at], alive[at]); });
  std::vector<int> kept;
  std::vector<int> losers;
  for (const int at : order) {
    if (ranks.sums[at] > bar) {
      losers.push_back(alive[at]);
    } else {
      kept.push_back(alive[at]);
    }
  }
  dropped.insert(dropped.begin(), losers.begin(), losers.end());
  alive = std::move(kept);
}

Estimate saving_on_fresh_blocks(int challenger, const BlockRunner& confirm) {
  std::vector<double> savings;
  for (std::vector<Block> more; !(more = confirm({0, challenger}, count(savings))).empty();) {
    for (const Block& pair : more) savings.push_back(excess_over(pair[0], pair[1]) - excess_over(pair[1], pair[0]));
  }
  return estimate_mean(savings);
}

}  // namespace

Estimate estimate_mean(const std::vector<double>& samples) {
  const int size = count(samples);
  Estimate estimate{size > 0 ? sum(samples) / size : 0, kInfinity, size};
  if (size < 2) return estimate;
  double squares = 0;
  for (const double sample : samples) squares += std::pow(sample - estimate.mean, 2);
  estimate.margin = t_quantile(size - 1) * std::sqrt(squares / (size - 1) / size);
  return estimate;
}

RaceOutcome run_race(int candidates, const BlockRunner& race, const BlockRunner& confirm) {
  std::vector<int> alive = indices(candidates);
  std::vector<int> dropped;
  std::vector<Block> blocks;
  std::vector<std::vector<double>> excesses(candidates);
  for (std::vector<Block> more; count(alive) > 1 && !(more = race(alive, count(blocks))).empty();) {
    for (const Block& costs : more) {
      Block& block = blocks.emplace_back(candidates, kInfinity);
      for (int at = 0; at < count(alive); ++at) {
        block[alive[at]] = costs[at];
        excesses[alive[at]].push_back(excess_over(costs[at], std::ranges::min(costs)));
      }
    }
    drop_losers(blocks, alive, dropped);
  }
  RaceOutcome outcome;
  for (const int one : alive) outcome.ranking.push_back({one, estimate_mean(excesses[one]), true});
  for (const int one : dropped) outcome.ranking.push_back({one, estimate_mean(excesses[one]), false});
  outcome.challenger = outcome.ranking[outcome.ranking[0].candidate == 0 ? 1 : 0].candidate;
  outcome.saving = saving_on_fresh_blocks(outcome.challenger, confirm);
  return outcome;
}

}  // namespace echelon
