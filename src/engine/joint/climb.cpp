#include "engine/joint/climb.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace echelon {

Climb::Climb(const MultiplierLayout& layout, std::vector<double> start, const Pace& pace)
    : layout_(layout),
      pace_(pace),
      steps_(pace.first_step, pace.patience, pace.longest_step),
      trial_(std::move(start)),
      best_(trial_),
      direction_(trial_.size()),
      openness_(layout.gated_by.size()) {}

bool Climb::iterate(JointRelaxation& relaxation, double known_cost, double cutoff) {
  const double bound = relaxation.evaluate(trial_);
  const bool improved = bound > bound_;
  if (improved) {
    bound_ = bound;
    best_ = trial_;
  }
  if (bound_ >= cutoff) return false;
  relaxation.find_slope(slope_);
  // A price at zero cannot fall, so that part of a direction does not count toward its length.
  const std::vector<double>& scales = layout_.step_scale;
  double own = 0;
  double mixed = 0;
  double mean = 0;
  double size = 0;
  for (int at = 0; at < count(slope_); ++at) {
    const bool stuck = at >= layout_.values && best_[at] == 0 && direction_[at] <= 0;
    const double slope = stuck ? std::max(0.0, slope_[at]) : slope_[at];
    const double direction = stuck ? 0 : direction_[at];
    own += scales[at] * slope * slope;
    mixed += scales[at] * slope * direction;
    mean += scales[at] * direction * direction;
    size += std::abs(best_[at]);
  }
  const double weight = steps_.blend(done_, own, mixed, mean);
  const std::vector<double> openings = relaxation.openings();
  for (int at = 0; at < count(openings); ++at) openness_[at] += weight * (openings[at] - openness_[at]);
  if (!steps_.adapt(improved, mixed >= 0) || ++done_ == pace_.iterations) return false;
  size = std::max({size, std::abs(bound_), known_cost < kInfinity ? known_cost : 0});
  const double stride = steps_.stride(size > 0 ? size : 1, known_cost - bound_);
  for (int at = 0; at < count(slope_); ++at) {
    direction_[at] += weight * (slope_[at] - direction_[at]);
    trial_[at] = best_[at] + stride * scales[at] * direction_[at];
  }
  for (double& price : std::span(trial_).subspan(layout_.values)) price = std::max(0.0, price);
  return true;
}

}  // namespace echelon
