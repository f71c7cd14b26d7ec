// A node is climbed in slices, so that other work can come between. Once its climb is done, facilities whose other
// choice is pruned are fixed, and the node is split on the one that is most in doubt for what is at stake.

#include "engine/joint/climbing_bounder.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

namespace echelon {

Explored ClimbingBounder::explore(const Errand& errand, Effort& effort) {
  Node node = errand.nodes.front();
  try {
    if (relaxation_ == nullptr) relaxation_ = &set_up(effort.deadline);
  } catch (const OutOfTime&) {
    return {.nodes = {node}};
  }
  const double known_cost = errand.best ? errand.best->cost : kInfinity;
  slice_ = errand.slice;
  cutoff_ = level_that_prunes(known_cost);
  if (!node.multipliers && has_coarse() && !is_coarse_done_) return climb_coarse(std::move(node), known_cost, effort);

  const bool goes_on = climb_ && node.multipliers == left_at_;
  if (!goes_on && !begin(node, errand.best.get())) return {};
  const bool is_done = advance(*relaxation_, known_cost, cutoff_, effort);
  node.bound = std::max(node.bound, climb_->bound());
  result_ = {};
  if (node.bound >= cutoff_) {
    result_.closed = node.bound;
  } else {
    conclude(std::move(node), is_done, effort);
  }
  if (result_.nodes.empty() || is_done) climb_.reset();
  effort.work += relaxation_->take_work();
  return std::move(result_);
}

/// For one slice. True once the climb is done.
bool ClimbingBounder::advance(Climbable& relaxation, double known_cost, double cutoff, Effort& effort) {
  const auto step = [&] {
    relaxation.find_slope(slope_);
    const double size =
        std::max({climb_->magnitude(), std::abs(climb_->bound()), known_cost < kInfinity ? known_cost : 0});
    return climb_->step(slope_, relaxation.openings(), size > 0 ? size : 1, known_cost);
  };
  bool is_done = false;
  for (const Work end = effort.work + slice_; !is_done && effort.work < end && !effort.deadline.passed();) {
    climb_->note(relaxation.evaluate(climb_->trial(), false));
    is_done = climb_->bound() >= cutoff || !step();
    effort.work += 2 * relaxation.take_work() + work_of::following(count(climb_->best()));
  }
  return is_done;
}

/// The coarse bound proves nothing, but its multipliers save the root most of its iterations.
Explored ClimbingBounder::climb_coarse(Node root, double known_cost, Effort& effort) {
  Explored result{.nodes = {std::move(root)}};
  if (!coarse_) {
    coarse_ = make_coarse(coarse_status_);
    is_coarse_done_ = !coarse_->restrict_to(coarse_status_);
    if (is_coarse_done_) return result;
    climb_.emplace(coarse_->terrain(), coarse_->to_relative(coarse_->first_multipliers(nullptr), nullptr), paces_.cold);
  }
  // A bound far above a plan means that the bundles allow none.
  const double hopeless = 2 * known_cost;
  is_coarse_done_ = advance(*coarse_, kInfinity, hopeless, effort);
  if (std::isfinite(climb_->bound()) && climb_->bound() < hopeless) {
    propose(coarse_status_, -kInfinity, result);
    const std::vector<double> multipliers = coarse_->to_absolute(climb_->best());
    if (is_coarse_done_)
      result.nodes[0].multipliers = std::make_shared<const std::vector<double>>(refine(*coarse_, multipliers));
  }
  if (is_coarse_done_) {
    climb_.reset();
    coarse_.reset();
  }
  return result;
}

bool ClimbingBounder::begin(const Node& node, const Solution* plan) {
  climb_.reset();
  if (!relaxation_->restrict_to(node.restriction.status)) return false;
  std::vector<double> start = node.multipliers ? *node.multipliers : relaxation_->first_multipliers(plan);
  const Climb::Pace& root_pace = node.multipliers ? paces_.refining : paces_.cold;
  climb_.emplace(relaxation_->terrain(), relaxation_->to_relative(std::move(start), plan),
                 node.is_root ? root_pace : paces_.node);
  return true;
}

void ClimbingBounder::close(double bound) { result_.closed = std::min(result_.closed, bound); }

void ClimbingBounder::conclude(Node node, bool is_done, Effort& effort) {
  left_at_ = node.multipliers = std::make_shared<const std::vector<double>>(relaxation_->to_absolute(climb_->best()));
  if ((is_done || node.is_root) && !effort.deadline.passed()) {
    relaxation_->evaluate(climb_->best(), true);
    propose(node.restriction.status, node.bound, result_);
    if (node.is_root) on_root(node, result_, effort);
    if (is_done) return branch(std::move(node), effort);
  }
  result_.nodes.push_back(std::move(node));
}

/// Fixes the facilities whose other choice is pruned, and gives the one of the rest that is most in doubt.
int ClimbingBounder::fix_and_choose(std::vector<DcStatus>& status) {
  // It lets the stake decide among facilities that are wholly open or closed.
  constexpr double kLeastDoubt = 1e-4;
  int chosen = kNone;
  double best_score = -1;
  for (int facility = 0; facility < count(status); ++facility) {
    if (status[facility] != DcStatus::kOptional) continue;
    const double if_open = relaxation_->bound_if(facility, true);
    const double if_closed = relaxation_->bound_if(facility, false);
    if (std::max(if_open, if_closed) >= cutoff_) {
      status[facility] = if_open >= cutoff_ ? DcStatus::kClosed : DcStatus::kOpen;
      close(if_open >= cutoff_ ? if_open : if_closed);
      continue;
    }
    const double open = openness()[facility];
    const double score = (open + kLeastDoubt) * (1 + kLeastDoubt - open) * stake(facility);
    if (score > best_score) std::tie(best_score, chosen) = std::pair(score, facility);
  }
  return chosen;
}

void ClimbingBounder::branch(Node node, Effort& effort) {
  node.is_root = false;
  const int chosen = fix_and_choose(node.restriction.status);
  if (chosen == kNone) return close(std::max(node.bound, bound_leaf(node, result_, effort)));
  for (const bool open : {true, false}) {
    Node& child = result_.nodes.emplace_back(node);
    child.restriction.status[chosen] = open ? DcStatus::kOpen : DcStatus::kClosed;
    child.bound = std::max(node.bound, relaxation_->bound_if(chosen, open));
  }
}

}  // namespace echelon
