// The root is raised in two stages: a short one, so that the searches get a guide soon, and a long one for the bound.

#include "engine/branch/root.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

namespace echelon {
namespace {

/// More raise the bound a little, and delay the tree.
constexpr int kLastStageIterations = 1200;
/// More give a better first guide, later.
constexpr int kStageIterations = 200;

}  // namespace

Root::Root(std::shared_ptr<const PricedCosts> costs, std::vector<double> values)
    : costs_(std::move(costs)), values_(std::move(values)), guide_(plain_guide(costs_)) {
  node_.restriction.status = costs_->distribution().status;
}

void RootBound::advance(const SharedSolution& best, Effort& effort) {
  const double known_cost = best ? best->cost : kInfinity;
  const bool is_cold = values_.empty();
  if (is_cold) values_ = first_unit_values(*costs_);
  const double cutoff = pruning_level(costs_->problem(), known_cost);
  const bool last = stage_++ > 0;
  const AscentPlan plan{.iterations = last && !only_guides_ ? kLastStageIterations : kStageIterations,
                        .step = is_cold ? 0.2 : 0.1,
                        .patience = last ? 30 : 6,
                        .cutoff = cutoff,
                        .target = known_cost};
  Relaxation relaxation(*costs_);
  Ascent ascent;
  if (relaxation.restrict_to(node_.restriction)) {
    ascent = ascend(relaxation, values_, plan, effort);
  } else {
    ascent.bound = kInfinity;
  }
  if (ascent.bound == kInfinity) {
    node_.bound = kInfinity;
    finished_ = true;
    return;
  }
  values_ = ascent.unit_value;
  if (ascent.bound > node_.bound || !node_.multipliers) keep(ascent, relaxation, effort);
  finished_ = last || node_.bound >= cutoff || effort.deadline.passed();
}

void Root::keep(const Ascent& ascent, Relaxation& relaxation, Effort& effort) {
  node_.bound = ascent.bound;
  node_.multipliers = std::make_shared<const std::vector<double>>(ascent.unit_value);
  relaxation.evaluate(ascent.unit_value, effort, true);
  guide_ = guide_from(costs_, relaxation, node_.restriction.status);
  guide_.openness = ascent.openness;
  guide_.unit_value = ascent.unit_value;
}

}  // namespace echelon
