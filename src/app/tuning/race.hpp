#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace echelon {

/// The costs of some candidates on one instance and seed. Infinite where no plan was found.
using Block = std::vector<double>;

/// Runs these candidates on one or more blocks, numbered from `first_block`. Gives none once its time is up.
using BlockRunner = std::function<std::vector<Block>(const std::vector<int>& candidates, int first_block)>;

/// A mean, and half the width of its 95% confidence interval.
struct Estimate {
  double mean = 0;
  double margin = 0;
  int samples = 0;
};

Estimate estimate_mean(const std::vector<double>& samples);

struct Standing {
  int candidate = 0;
  Estimate excess;  ///< Over the best cost of each block, as a fraction.
  bool survived = true;
};

struct RaceOutcome {
  std::vector<Standing> ranking;  ///< Survivors by rank sum, then the others, the last dropped first.
  int challenger = 0;             ///< The best candidate besides the default.
  Estimate saving;                ///< Of the challenger against the default, on fresh blocks, as a fraction.

  [[nodiscard]] bool challenger_wins() const { return saving.mean > saving.margin; }
};

/// F-Race: from the fifth block on, a Friedman test with Conover's comparisons drops the candidates that are clearly
/// worse than the leader. Candidate 0 is the default. The best other one then meets it on blocks from `confirm`,
/// because the leader of a race looks better on the race's own blocks than it is.
RaceOutcome run_race(int candidates, const BlockRunner& race, const BlockRunner& confirm);

}  // namespace echelon
