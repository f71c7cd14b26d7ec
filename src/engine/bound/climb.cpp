// A subgradient alone zigzags. A running mean of the slopes cancels that, and the same mean of the choices tends to a
// solution of the LP, which tells the searches what to open.

#include "engine/bound/climb.hpp"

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

}  // namespace

Climb::Climb(const Terrain& terrain, std::vector<double> start, const Pace& pace)
    : terrain_(terrain),
      pace_(pace),
      trial_(std::move(start)),
      direction_(trial_.size()),
      openness_(terrain.facilities),
      step_(pace.first_step) {
  keep_in_range();
  best_ = trial_;
}

void Climb::keep_in_range() {
  for (int at = 0; at < count(terrain_.ceilings); ++at) trial_[at] = std::min(trial_[at], terrain_.ceilings[at]);
  for (double& price : std::span(trial_).subspan(terrain_.values)) price = std::max(0.0, price);
}

void Climb::note(double bound) {
  ECHELON_ASSERT(!std::isnan(bound));
  improved_ = bound > bound_;
  if (!improved_) return;
  bound_ = bound;
  best_ = trial_;
  magnitude_ = 0;
  for (const double multiplier : best_) magnitude_ += std::abs(multiplier);
}

/// A value at its ceiling cannot rise, nor a price at 0 fall, so those parts do not count toward a length.
Climb::Products Climb::multiply(std::vector<double>& slope) const {
  for (int at = 0; at < count(terrain_.ceilings); ++at) {
    if (slope[at] > 0 && trial_[at] >= terrain_.ceilings[at]) slope[at] = 0;
  }
  Products products;
  for (int at = 0; at < count(slope); ++at) {
    const bool is_stuck = at >= terrain_.values && best_[at] == 0 && direction_[at] <= 0;
    const double own = is_stuck ? std::max(0.0, slope[at]) : slope[at];
    const double mean = is_stuck ? 0 : direction_[at];
    products.own += terrain_.scales[at] * own * own;
    products.mixed += terrain_.scales[at] * own * mean;
    products.mean += terrain_.scales[at] * mean * mean;
  }
  return products;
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

bool Climb::step(std::vector<double>& slope, const std::vector<double>& openings, double size, double target) {
  ECHELON_ASSERT(slope.size() == trial_.size() && openings.size() == openness_.size());
  const auto [own, mixed, mean] = multiply(slope);
  is_on_top_ = own == 0;
  // The new slope counts as much as makes the mean shortest, within limits.
  const double most = std::max(kMostNewWeight, 1.0 / (done_ + 1));
  const double shortest = (mean - mixed) / std::max(kTiny, own - 2 * mixed + mean);
  const double weight = done_ == 0 || is_on_top_ ? 1 : std::clamp(shortest, most * kLeastToMostWeight, most);
  const double length = weight * weight * own + 2 * weight * (1 - weight) * mixed + (1 - weight) * (1 - weight) * mean;
  for (int at = 0; at < count(openings); ++at) openness_[at] += weight * (openings[at] - openness_[at]);
  adapt_step(mixed >= 0);
  const bool has_died_down = step_ < kLeastStep * pace_.first_step || length <= 10 * tolerance::kLastDigits;
  if (has_died_down || ++done_ == pace_.iterations) return false;
  const double stride = step_ * std::clamp(target - bound_, kNearestAim * size, kFarthestAim * size) / length;
  for (int at = 0; at < count(slope); ++at) {
    direction_[at] += weight * (slope[at] - direction_[at]);
    trial_[at] = best_[at] + stride * terrain_.scales[at] * direction_[at];
  }
  keep_in_range();
  return true;
}

}  // namespace echelon
