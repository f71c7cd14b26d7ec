#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "app/tuning/race.hpp"
#include "echelon/solve.hpp"
#include "model/deadline.hpp"

namespace echelon {

struct TuneRequest {
  std::vector<Network> networks;
  Options options;  ///< Its time limit is for the whole of the tuning.
  std::optional<double> trial_seconds{};
  Clock::time_point start = Clock::now();
  std::function<void(const std::string&)> on_progress{};
};

struct RankedSizes {
  std::optional<TabuSizes> sizes;  ///< Empty for online tuning.
  Estimate excess;
  bool survived = true;
};

struct TuneOutcome {
  Method method = Method::kPortfolio;
  std::vector<RankedSizes> ranking;
  std::optional<TabuSizes> challenger;
  Estimate saving;  ///< Of the challenger against the default.
  bool challenger_wins = false;
  bool found_plans = false;
  int trials = 0;
  double trial_seconds = 0;
};

/// Races list sizes for the portfolio, or searches them for the paper's method. Trials run side by side, one thread
/// each.
TuneOutcome tune(const TuneRequest& request);

}  // namespace echelon
