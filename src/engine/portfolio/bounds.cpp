#include "engine/portfolio/bounds.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "engine/exact/lp_tree.hpp"
#include "engine/plants/plant_bound.hpp"
#include "engine/plants/two_stage.hpp"
#include "engine/portfolio/regime.hpp"
#include "engine/regional/core_root.hpp"

namespace echelon {
namespace {

constexpr int kDivesPerLaneDive = 16;

std::unique_ptr<Root> make_root(const Problem& problem, const Prices& prices, const Deadline& deadline) {
  auto costs = std::make_shared<const PricedCosts>(problem, prices, deadline);
  if (is_regional(problem)) return std::make_unique<CoreRoot>(std::move(costs));
  return std::make_unique<RootBound>(std::move(costs));
}

}  // namespace

Bounds::Bounds(const Problem& problem, Parts parts, const Deadline& deadline, Division* division)
    : problem_(problem),
      parts_(parts),
      division_(division),
      root_(make_root(problem, zero_prices(problem), deadline)),
      guide_(std::make_shared<const Guide>(root_->guide())),
      has_root_(parts.has(Part::kBound) && !TwoStage::suits(problem)),
      root_wanted_(has_root_) {
  if (!parts.has(Part::kBound)) return;
  if (parts.has(Part::kLpTree) && suits_lp_tree(problem)) lp_tree_.prover = make_lp_tree(problem);
  const bool needs_joint_prices = problem.upstream.has_choice() || problem.limits.has_stock();
  if (needs_joint_prices && !lp_tree_.prover && problem.distribution.units() > 0)
    plant_bound_.prover = make_plant_bound(problem, has_root_);
}

double Bounds::bound_by(TreeKind kind) const {
  return std::max({whole_bound_[static_cast<int>(kind)], division_ == nullptr ? -kInfinity : division_->bound(kind),
                   kind == TreeKind::kLagrangian && is_global() ? root_bound_ : -kInfinity});
}

double Bounds::bound() const {
  return rounded_up(problem_,
                    std::max({bound_by(TreeKind::kLagrangian), bound_by(TreeKind::kLp), bound_by(TreeKind::kPlants)}));
}

void Bounds::review(TreeKind kind, OpenNodes& tree) {
  if (division_ != nullptr && !division_->trade(kind, tree)) return;
  double& bound = whole_bound_[static_cast<int>(kind)];
  bound = std::max(bound, tree.bound());
}

void Bounds::trade() {
  if (tree_ && is_global()) review(TreeKind::kLagrangian, *tree_);
  if (lp_tree_.prover && !lp_tree_.busy) review(TreeKind::kLp, *lp_tree_.prover);
  if (plant_bound_.prover && !plant_bound_.busy) review(TreeKind::kPlants, *plant_bound_.prover);
}

void Bounds::on_new_best(const SharedSolution& best) {
  best_ = best;
  if (tree_) tree_->prune(pruning_level(problem_, best->cost));
  trade();
}

void Bounds::weigh(EffortShares& shares, double staleness) const {
  constexpr double kBehind = 0.1;
  constexpr double kMostWhenStale = 6;
  if (!has_root_) shares.weigh(Activity::kPlantBound, 0.5);
  if (plant_bound_.prover && !is_global()) shares.weigh(Activity::kDive, 3 * kBehind);
  if (!lp_tree_.prover) return;
  const bool lp_leads = !is_global() || bound_by(TreeKind::kLp) >= bound_by(TreeKind::kLagrangian);
  const double urgency = std::clamp(staleness, 1.0, kMostWhenStale);
  // With prices in play the Lagrangian tree often leads at first, and then cannot close.
  shares.weigh(Activity::kLpTree, lp_leads ? urgency : kBehind * (problem_.is_priced() ? 2 * urgency : 1));
  shares.weigh(Activity::kDive, lp_leads ? 4 * kBehind : 1);
}

bool Bounds::take_root() {
  if (root_busy_ || !has_root_) return false;
  if (best_ && best_->prices.shut != guide_->costs->prices().shut) {
    new_plants_ = best_->prices;
    root_wanted_ = true;
    tree_.reset();
  }
  return root_busy_ = std::exchange(root_wanted_, false);
}

void Bounds::advance_root(const SharedSolution& best, Effort& effort) {
  if (new_plants_) root_ = make_root(problem_, *std::exchange(new_plants_, std::nullopt), {});
  root_->advance(best, effort);
}

void Bounds::merge_root() {
  root_busy_ = false;
  ++stages_;
  root_bound_ = root_->bound();
  guide_ = std::make_shared<const Guide>(root_->guide());
  root_wanted_ = !root_->finished();
  if (!root_->finished() || root_bound_ == kInfinity) return;
  tree_.emplace(root_->node());
  if (best_) tree_->prune(pruning_level(problem_, best_->cost));
  trade();
}

// Deciding lanes only serves the proof, while deciding sites also finds plans.
Node Bounds::take_node() { return tree_->take(++dives_ % kDivesPerLaneDive == 0 && is_global()); }

void Bounds::merge_dive(const Guide& guide, const Node& taken, DiveResult& result) {
  if (!is_global()) std::erase_if(result.nodes, [](const Node& node) { return node.sites_decided; });
  if (tree_ && guide.costs == guide_->costs) tree_->finish(taken, std::move(result.nodes), result.closed);
  trade();
}

bool Bounds::can_prove(Activity activity) const {
  const Slot& own = activity == Activity::kLpTree ? lp_tree_ : plant_bound_;
  return own.prover && !own.busy && own.prover->has_work();
}

void Bounds::merge_prover(Activity activity) {
  slot(activity).busy = false;
  trade();
}

}  // namespace echelon
