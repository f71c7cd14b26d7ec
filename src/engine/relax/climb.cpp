// A subgradient alone zigzags. A running mean of the slopes cancels that, and the same mean of the choices tends to a
// solution of the LP, which tells the searches what to open.

#include "engine/relax/climb.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/assertion.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

/// Of a new slope in the running mean: more follows the slope sooner, and zigzags more.
constexpr double kMostNewWeight = 0.13;
constexpr double kLeastToMostWeight = 0.2;
/// Faster changes suit the step to the ground sooner, and end a climb earlier, at a lower bound.
constexpr double kStepGrowth = 1.7;
constexpr double kStepShrinkage = 0.66;
constexpr double kLeastStep = 1e-3;  // As a share of the first.
/// As a share of the size of the costs. It keeps a climb moving when the bound has reached the target.
constexpr double kNearestAim = 1e-8;
/// While it roams: of a new slope in the mean, and of its square in the mean square.
constexpr double kRoamingWeight = 0.2;
constexpr double kSquareWeight = 0.05;
/// A multiplier's gain grows while its mean slope is above this share of the root mean square, and else falls.
constexpr double kSteady = 0.3;
constexpr double kGainRate = 0.3;
constexpr double kLeastGain = 0.7;
constexpr double kMostGain = 1e3;
/// Added to a root mean square, in the first phase and for the second. Less gives rows that are seldom off longer
/// steps.
constexpr double kLeastRoamingSlope = 1e-3;
constexpr double kLeastSettlingSlope = 0.1;
constexpr double kMostOverBound = 1.5;
constexpr int kMultipliersInRun = 4096;

}  // namespace

Climb::Climb(const Terrain& terrain, std::vector<double> start, const Pace& pace)
    : terrain_(terrain),
      pace_(pace),
      trial_(std::move(start)),
      direction_(trial_.size()),
      scales_(terrain.scales.begin(), terrain.scales.end()),
      mean_square_(pace.roaming.iterations > 0 ? trial_.size() : 0),
      gain_(mean_square_.size(), 1),
      openness_(terrain.facilities),
      by_run_(1 + trial_.size() / kMultipliersInRun),
      value_scales_(std::max(1.0, sum(terrain.scales.first(terrain.values)))),
      step_(pace.first_step) {
  keep_in_range(0, count(trial_));
  best_ = trial_;
}

void Climb::keep_in_range(int first, int end) {
  for (int at = first; at < std::min(end, count(terrain_.ceilings)); ++at)
    trial_[at] = std::min(trial_[at], terrain_.ceilings[at]);
  for (int at = std::max(first, terrain_.values); at < end; ++at) trial_[at] = std::max(0.0, trial_[at]);
}

void Climb::hurry(int roaming, int settling) {
  ECHELON_ASSERT(done_ <= 1 && roaming > 1);
  settling = std::min(settling, pace_.iterations - pace_.roaming.iterations);
  pace_.roaming.iterations = std::min(pace_.roaming.iterations, roaming);
  pace_.iterations = pace_.roaming.iterations + settling;
}

void Climb::note(double bound) {
  ECHELON_ASSERT(!std::isnan(bound));
  improved_ = bound > bound_;
  if (!improved_) return;
  bound_ = bound;
  best_ = trial_;
  double of_values = 0;
  for (const double value : std::span(best_).first(terrain_.values)) of_values += std::abs(value);
  const double of_all = of_values + sum(std::span(best_).subspan(terrain_.values));
  // Each of many hubs may have prices for all its costs, though few will open.
  magnitude_ = bound > 0 ? std::min(of_all, std::max(of_values, kMostOverBound * bound)) : of_all;
}

/// A value at its ceiling cannot rise, nor a price at 0 fall, so those parts do not count toward a length.
Climb::Products Climb::multiply(std::vector<double>& slope, int first, int end) const {
  for (int at = first; at < std::min(end, count(terrain_.ceilings)); ++at) {
    if (slope[at] > 0 && trial_[at] >= terrain_.ceilings[at]) slope[at] = 0;
  }
  Products products;
  for (int at = first; at < end; ++at) {
    const bool is_stuck = at >= terrain_.values && best_[at] == 0 && direction_[at] <= 0;
    const double own = is_stuck ? std::max(0.0, slope[at]) : slope[at];
    const double mean = is_stuck ? 0 : direction_[at];
    products.own += scales_[at] * own * own;
    products.mixed += scales_[at] * own * mean;
    products.mean += scales_[at] * mean * mean;
  }
  return products;
}

/// Adam (Kingma and Ba, 2015), with a gain that lets a multiplier travel far while its slope keeps its sign.
void Climb::roam(const std::vector<double>& slope, int first, int end, double stride) {
  double mean_weight = 0;
  double square_weight = 0;
  for (int iteration = 0; iteration < done_; ++iteration) {
    mean_weight += kRoamingWeight * (1 - mean_weight);
    square_weight += kSquareWeight * (1 - square_weight);
  }
  for (int at = first; at < end; ++at) {
    const double own = at >= terrain_.values && trial_[at] == 0 ? std::max(0.0, slope[at]) : slope[at];
    direction_[at] += kRoamingWeight * (own - direction_[at]);
    mean_square_[at] += kSquareWeight * (own * own - mean_square_[at]);
    const double spread = std::sqrt(mean_square_[at] / square_weight);
    const double steadiness = direction_[at] / (mean_weight * (spread + kLeastRoamingSlope));
    if (own != 0)
      gain_[at] = std::clamp(gain_[at] * (1 + kGainRate * (std::abs(steadiness) - kSteady)), kLeastGain, kMostGain);
    trial_[at] += stride * gain_[at] * scales_[at] * steadiness;
    if (done_ == pace_.roaming.iterations) scales_[at] *= gain_[at] / (spread + kLeastSettlingSlope);
  }
}

void Climb::adapt_step(bool same_direction) {
  if (improved_) {
    fruitless_ = 0;
    if (same_direction) step_ = std::min(pace_.longest_step, step_ * kStepGrowth);
  } else if (++fruitless_ >= pace_.patience) {
    fruitless_ = 0;
    step_ *= kStepShrinkage;
  }
}

bool Climb::step(std::vector<double>& slope, const std::vector<double>& openings, double size, double target,
                 Effort& effort) {
  ECHELON_ASSERT(slope.size() == trial_.size() && openings.size() == openness_.size());
  in_parallel_runs(count(slope), kMultipliersInRun, effort, [&](int first, int end, Effort& /*own*/) {
    by_run_[first / kMultipliersInRun] = multiply(slope, first, end);
  });
  Products total;
  for (const Products& run : by_run_) total = {total.own + run.own, total.mixed + run.mixed, total.mean + run.mean};
  const auto [own, mixed, mean] = total;
  is_on_top_ = own == 0;
  const bool roams = done_ < pace_.roaming.iterations && !is_on_top_;
  // The new slope counts as much as makes the mean shortest, within limits.
  const double most = std::max(kMostNewWeight, 1.0 / (done_ + 1));
  const double shortest = (mean - mixed) / std::max(kTiny, own - 2 * mixed + mean);
  const double weight =
      done_ == 0 || is_on_top_ ? 1 : std::clamp(shortest, most * (roams ? 1 : kLeastToMostWeight), most);
  const double length = weight * weight * own + 2 * weight * (1 - weight) * mixed + (1 - weight) * (1 - weight) * mean;
  for (int at = 0; at < count(openings); ++at) openness_[at] += weight * (openings[at] - openness_[at]);
  if (!roams) adapt_step(mixed >= 0);
  const bool has_died_down = step_ < kLeastStep * pace_.first_step || length <= 10 * tolerance::kLastDigits;
  if (has_died_down || ++done_ == pace_.iterations) return false;
  const Roaming& roaming = pace_.roaming;
  const double stride = roams ? roaming.first_step *
                                    std::pow(roaming.last_step / roaming.first_step, 1.0 * done_ / roaming.iterations) *
                                    size / value_scales_
                              : step_ * std::clamp(target - bound_, kNearestAim * size, kFarthestAim * size) / length;
  in_parallel_runs(count(slope), kMultipliersInRun, effort, [&](int first, int end, Effort& /*own*/) {
    if (roams) roam(slope, first, end, stride);
    for (int at = first; at < end && !roams; ++at) {
      direction_[at] += weight * (slope[at] - direction_[at]);
      trial_[at] = best_[at] + stride * scales_[at] * direction_[at];
    }
    keep_in_range(first, end);
  });
  return true;
}

}  // namespace echelon
