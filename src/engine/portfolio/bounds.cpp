// Each tree bounds the whole problem by itself, and the best bound counts. The one that leads gets most of the effort.
// Their roots also give the guide that the searches follow.

#include "engine/portfolio/bounds.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "engine/exact/lp_tree.hpp"
#include "engine/regional/core_root.hpp"

namespace echelon {
namespace {

/// Of the root. Rounding it later gives a better plan, and the patches less time.
constexpr int kStagesToRipen = 4;
/// Fewer prove sooner, and find fewer sets of sites.
constexpr int kDivesPerLaneDive = 16;
/// Against the usual shares, as is the next. A tree seldom closes there, and the search makes better use of the time.
constexpr double kDivesBesideMosaic = 0.3;
constexpr double kJointBesideFlows = 0.5;
/// Where one thread has both. More gives true prices and a bound sooner, and leaves the first plan poor for longer.
constexpr double kRootBesideTable = 0.5;

std::unique_ptr<Root> make_root(const Methods& methods, std::shared_ptr<const PricedCosts> costs,
                                std::vector<double> values = {}, const std::vector<double>& site_price = {}) {
  if (methods.has_patches()) return std::make_unique<CoreRoot>(std::move(costs), std::move(values), site_price);
  return std::make_unique<RootBound>(std::move(costs), std::move(values), methods.gated);
}

/// From the joint root or from a plan. Among many hubs, those with all of them open would only mislead the patches.
bool waits_for_prices(const Problem& problem, const Methods& methods) {
  if (!problem.is_priced() || problem.distribution.units() == 0) return false;
  return !methods.gated || (problem.has_hubs() && methods.has_patches());
}

}  // namespace

Bounds::Bounds(const Problem& problem, const Methods& methods, Parts parts, const Deadline& deadline,
               Forest::Setup setup, std::shared_ptr<Coarse> coarse)
    : problem_(problem),
      methods_(methods),
      parts_(parts),
      forest_(std::move(setup)),
      guide_(std::make_shared<const Guide>(
          plain_guide(std::make_shared<const PricedCosts>(problem, zero_prices(problem), deadline)))),
      root_(make_root(methods, guide_->costs)),
      root_wanted_(methods.fixed_root && !waits_for_prices(problem, methods)) {
  if (methods.lp_tree)
    forest_.plant(TreeKind::kLp, lp_root(problem.facilities.status), Forest::Use::kBound,
                  [&problem] { return make_lp_bounder(problem); });
  if (!methods.joint_root) return;
  const auto ground =
      std::make_shared<JointGround>(problem, methods.search != SearchKind::kFlows,
                                    methods.search == SearchKind::kDesigns ? std::move(coarse) : nullptr);
  const bool for_bound = methods.joint_tree || !methods.fixed_root;
  forest_.plant(TreeKind::kJoint, joint_root(problem),
                methods.joint_tree ? Forest::Use::kBound : Forest::Use::kRootBound,
                [ground, for_bound] { return make_joint_bounder(ground, for_bound); });
}

double Bounds::bound_by(TreeKind kind) const {
  return std::max(forest_.bound(kind), kind == TreeKind::kFixedPrices && is_global(kind) ? root_bound_ : -kInfinity);
}

double Bounds::bound() const {
  return rounded_up(problem_,
                    std::max({bound_by(TreeKind::kFixedPrices), bound_by(TreeKind::kLp), bound_by(TreeKind::kJoint)}));
}

void Bounds::on_new_best(const SharedSolution& best) {
  best_ = best;
  forest_.prune(pruning_level(problem_, best->cost));
}

void Bounds::weigh(EffortShares& shares, double staleness) const {
  // A tree that trails keeps this much of its share, since it may still overtake.
  constexpr double kBehind = 0.1;
  constexpr double kMostWhenStale = 6;
  const double urgency = std::clamp(staleness, 1.0, kMostWhenStale);
  const double fixed_bound = is_global(TreeKind::kFixedPrices) ? bound_by(TreeKind::kFixedPrices) : -kInfinity;
  // Dives also find plans, so they have a large share from the start, and need less of a rise.
  double dives = (methods_.has_patches() && !methods_.median_walks ? kDivesBesideMosaic : 1) * std::sqrt(urgency);
  if (methods_.joint_tree) {
    shares.weigh(Activity::kJointTree, (methods_.search == SearchKind::kFlows ? kJointBesideFlows : 1) * urgency);
    if (bound_by(TreeKind::kJoint) > fixed_bound) dives = 3 * kBehind;
  }
  const bool shares_its_thread = methods_.search == SearchKind::kTable && forest_.workers() == 1;
  if (shares_its_thread && is_at_joint_root()) shares.weigh(Activity::kJointTree, kRootBesideTable * urgency);
  if (methods_.lp_tree) {
    const bool lp_leads = bound_by(TreeKind::kLp) >= fixed_bound;
    // With prices in play the other tree often leads at first, and then cannot close.
    shares.weigh(Activity::kLpTree, lp_leads ? urgency : kBehind * (problem_.is_priced() ? 2 * urgency : 1));
    if (lp_leads) dives = 4 * kBehind;
  }
  shares.weigh(Activity::kDive, dives);
}

bool Bounds::take_root() {
  if (root_busy_ || !methods_.fixed_root) return false;
  if (methods_.priced_by_plan && best_ && priced_for_ != best_->prices.shut) {
    priced_for_ = best_->prices.shut;
    next_plan_ = best_;
    root_wanted_ = true;
    forest_.fell(TreeKind::kFixedPrices);
  }
  return root_busy_ = std::exchange(root_wanted_, false);
}

void Bounds::advance_root(const SharedSolution& best, Effort& effort) {
  if (const SharedSolution plan = std::exchange(next_plan_, nullptr)) {
    Prices prices = plan->prices;
    if (methods_.gated || problem_.lane_rows > 0) {
      DesignLp lp(problem_, plan->open, {prices, root_->guide().site_price}, effort);
      if (lp.solve().feasible) prices = lp.duals().prices;
    }
    root_ = make_root(methods_, std::make_shared<const PricedCosts>(problem_, std::move(prices)));
  }
  if (const auto joint = std::exchange(next_guide_, nullptr))
    root_ = make_root(methods_, joint->costs, joint->unit_value, joint->site_price);
  root_->advance(best, effort);
}

void Bounds::merge_root() {
  root_busy_ = false;
  ++stages_;
  root_bound_ = std::max(root_bound_, root_->bound());
  guide_ = std::make_shared<const Guide>(root_->guide());
  root_wanted_ = !root_->finished();
  if (!root_->finished() || root_->bound() == kInfinity || !root_->node().multipliers) return;
  forest_.plant(TreeKind::kFixedPrices, root_->node(),
                is_global(TreeKind::kFixedPrices) ? Forest::Use::kBound : Forest::Use::kGuide);
  trade();
}

bool Bounds::is_ripe() const {
  const bool began_warm = methods_.joint_root && !methods_.gated;
  if (!guide_->core) return false;
  const int stages_needed = guide_->core->is_vast ? kStagesToRipen / 2 : kStagesToRipen;
  return began_warm || stages_ >= stages_needed || forest_.has(TreeKind::kFixedPrices);
}

bool Bounds::is_joint_root_due() const {
  // Where the search does not wait for this root, it must have a thread left. Under gates, the patches' root takes one.
  const bool search_needs_the_thread = !methods_.has_patches() && forest_.workers() == 1;
  const bool patches_are_at_root = methods_.has_patches() && methods_.gated && (root_busy_ || root_wanted_);
  const bool leaves_no_thread = search_needs_the_thread || (patches_are_at_root && forest_.workers() <= 2);
  return is_at_joint_root() && methods_.search != SearchKind::kFlows && !leaves_no_thread &&
         can_explore(TreeKind::kJoint);
}

bool Bounds::can_explore(TreeKind kind) const {
  return forest_.can_explore(kind) && (kind != TreeKind::kFixedPrices || parts_.has(Part::kTree));
}

TreeTask Bounds::take(TreeKind kind) {
  // Deciding lanes only serves the proof, while deciding sites also finds plans.
  const bool prefer_lanes = kind == TreeKind::kFixedPrices && ++dives_ % kDivesPerLaneDive == 0 && is_global(kind);
  return forest_.take(kind, best_, prefer_lanes);
}

void Bounds::explore(TreeTask& task, const Guide& guide, Effort& effort) const {
  const Errand& errand = task.errand;
  task.explored = task.bounder != nullptr ? task.bounder->explore(errand, effort)
                                          : dive(*guide.costs, guide.core.get(), errand.nodes.front(),
                                                 errand.best ? errand.best->cost : kInfinity, errand.slice, effort);
  const Solution* optimum = problem_.known_optimum.get();
  if (optimum == nullptr) return;
  const bool is_at_other_gates = task.bounder == nullptr && optimum->prices.shut != guide.costs->prices().shut;
  if (is_at_other_gates) return;
  const bool held = std::ranges::any_of(errand.nodes, [&](const Node& node) { return node.holds(problem_, *optimum); });
  if (held && !task.explored.keeps(problem_, *optimum)) throw std::logic_error("a tree lost the known optimum");
}

/// Under gates, a search at fixed prices needs those of one design.
void Bounds::take_guide(const std::shared_ptr<const Guide>& joint) {
  if (joint) joint_guide_ = joint;
  const bool needs_one_design = methods_.gated && methods_.fixed_root;
  if (!joint_guide_ || needs_one_design || methods_.search == SearchKind::kFlows) return;
  guide_ = joint_guide_;
  if (is_at_joint_root()) return;
  root_wanted_ = methods_.fixed_root;
  next_guide_ = std::exchange(joint_guide_, nullptr);
}

void Bounds::merge(TreeTask& task, const Guide& guide) {
  Explored& explored = task.explored;
  if (!is_global(task.kind)) std::erase_if(explored.nodes, [](const Node& node) { return node.sites_decided; });
  forest_.merge(task, is_global(task.kind) || guide.costs == guide_->costs);
  if (task.kind == TreeKind::kJoint && task.errand.nodes.front().is_root) take_guide(explored.guide);
}

}  // namespace echelon
