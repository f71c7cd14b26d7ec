// The subsolvers that raise the bound. Each tree bounds the whole problem by itself, and the best bound counts. Their
// roots also give the guide that the searches follow.
#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "engine/branch/core_root.hpp"
#include "engine/branch/joint_bounder.hpp"
#include "engine/branch/lp_tree.hpp"
#include "engine/portfolio/board.hpp"

namespace echelon {
namespace {

/// Of the root. Rounding it later gives a better plan, and the patches less time.
constexpr int kStagesToRipen = 4;
/// Fewer prove sooner, and find fewer sets of sites.
constexpr int kDivesPerLaneDive = 16;
/// By TreeKind.
constexpr std::array<double, kTreeKinds> kTreeShares{3, 6, 8};
constexpr std::array<Activity, kTreeKinds> kTreeActivities{Activity::kDive, Activity::kLpTree, Activity::kJointTree};
/// Against that share, where a tree trails another, seldom finds a plan, or takes time from a search that has no other.
constexpr double kLesserTree = 0.3;
/// A tree's share grows up to so many times while the plan stands. The LP tree is the likeliest to end in a proof.
constexpr std::array<double, kTreeKinds> kMostOnceStale{3, 16, 3};

/// Where columns stand in for each other on so few lanes, the walks soon meet every good design, so the LP tree counts
/// for so many times its share.
constexpr double kLanesOfATinyHorizon = 2000;
constexpr double kLpTreeOnTinyHorizons = 5;

/// Beyond so many cores the walks gain little from more, and the joint tree's share grows, up to so many times.
constexpr double kCoresOfAWalk = 8;
constexpr double kMostOnManyCores = 3;

/// The root at fixed prices. It takes them from the joint root or from a plan, if there are any, and plants its tree.
class FixedRoot final : public Subsolver {
 public:
  explicit FixedRoot(Board& board)
      : board_(board), methods_(board.methods), follows_joint_root_(methods_.joint_root && !methods_.gated) {
    const Problem& problem = board.problem();
    // Among many hubs, the prices with all of them open would only mislead the patches.
    const bool waits_for_prices = problem.is_priced() && problem.distribution.units() > 0 &&
                                  (!methods_.gated || (problem.has_hubs() && methods_.has_patches()));
    root_ = make_root(board.guide->costs);
    board.is_at_fixed_root = !waits_for_prices;
    // Without a table, the root takes its first values from the sites' rents per load, or else from a plan.
    waits_for_plan_ = methods_.has_patches() &&
                      (methods_.median_walks || problem.is_dense() || sum(problem.distribution.fixed_cost) == 0);
  }

  Claim claim() override {
    const bool may_begin = waits_for_plan_ ? board_.has_failed || board_.pool().best() : board_.has_begun;
    const bool has_waited_in_vain = stages_ == 0 && board_.has_failed && !methods_.joint_root;
    const bool is_due = board_.is_at_fixed_root || has_waited_in_vain || has_new_gates() || has_joint_prices();
    if (is_busy_ || !may_begin || !is_due) return {};
    return {.share = 1, .is_urgent = true, .cores = board_.width(board_.cores / 2)};
  }

  Task take(int /*cores*/) override {
    const SharedSolution best = board_.pool().best();
    const bool starts_over = has_new_gates();
    const std::shared_ptr<const Guide> joint = has_joint_prices() ? board_.guide : nullptr;
    if (starts_over) {
      priced_for_ = best->prices.shut;
      board_.forest.fell(TreeKind::kFixedPrices);
    }
    board_.is_at_fixed_root = is_busy_ = true;
    return {Activity::kRoot, [this, best, starts_over, joint](Effort& effort) -> Merge {
              if (starts_over)
                root_ = make_root(std::make_shared<const PricedCosts>(board_.problem(), prices_of(*best, effort)));
              if (joint) root_ = make_root(joint->costs, joint->unit_value, joint->site_price);
              root_->advance(best, effort);
              return [this] { merge(); };
            }};
  }

 private:
  [[nodiscard]] bool has_new_gates() const {
    const SharedSolution best = board_.pool().best();
    return methods_.priced_by_plan && best && priced_for_ != best->prices.shut;
  }
  [[nodiscard]] bool has_joint_prices() const {
    return follows_joint_root_ && stages_ == 0 && !board_.forest.is_at_root(TreeKind::kJoint) &&
           !board_.guide->unit_value.empty();
  }

  [[nodiscard]] std::unique_ptr<Root> make_root(std::shared_ptr<const PricedCosts> costs,
                                                std::vector<double> values = {},
                                                const std::vector<double>& site_price = {}) const {
    if (methods_.has_patches()) return std::make_unique<CoreRoot>(std::move(costs), std::move(values), site_price);
    return std::make_unique<RootBound>(std::move(costs), std::move(values), methods_.gated);
  }

  Prices prices_of(const Solution& plan, Effort& effort) const {
    if (!methods_.gated && board_.problem().lane_rows == 0) return plan.prices;
    DesignLp lp(board_.problem(), plan.open, {plan.prices, root_->guide().site_price}, effort);
    return lp.solve().feasible ? lp.duals().prices : plan.prices;
  }

  void merge() {
    is_busy_ = false;
    ++stages_;
    board_.fixed_root_bound = std::max(board_.fixed_root_bound, root_->bound());
    board_.guide = std::make_shared<const Guide>(root_->guide());
    board_.is_at_fixed_root = !root_->finished();
    const LaneCore* core = board_.guide->core.get();
    board_.is_guide_ripe = core != nullptr && (follows_joint_root_ || root_->finished() ||
                                               stages_ >= kStagesToRipen / (core->is_vast ? 2 : 1));
    if (!root_->finished() || root_->bound() == kInfinity || !root_->node().multipliers) return;
    board_.forest.plant(TreeKind::kFixedPrices, root_->node(),
                        board_.is_global(TreeKind::kFixedPrices) ? Forest::Use::kBound : Forest::Use::kGuide);
    board_.forest.trade();
  }

  Board& board_;
  const Methods& methods_;
  bool follows_joint_root_;
  bool waits_for_plan_ = false;
  std::unique_ptr<Root> root_;
  bool is_busy_ = false;
  int stages_ = 0;
  std::optional<std::vector<bool>> priced_for_;  ///< The gates of the last plan that it took its prices from.
};

/// Explores one of the forest's trees.
class Branching final : public Subsolver {
 public:
  Branching(Board& board, TreeKind kind) : board_(board), methods_(board.methods), forest_(board.forest), kind_(kind) {}

  Claim claim() override {
    const bool lacks_ground = kind_ == TreeKind::kJoint && board_.ground.has_coarse_root && !board_.is_coarsened;
    if (!board_.has_begun || lacks_ground || !forest_.can_explore(kind_)) return {};
    Claim claim{.share = share()};
    if (kind_ != TreeKind::kJoint) return board_.iterations > 0 ? claim : Claim{};
    if (!forest_.is_at_root(kind_)) {
      // A few wide tasks stay nearer to the best bound than many narrow ones.
      claim.cores = board_.width(board_.cores / std::min(4, 1 + forest_.breadth(kind_, 4)));
      return claim;
    }
    // The searches gain much from the root, but must have a core left unless they wait for it.
    const int needed_elsewhere = methods_.has_patches() ? (methods_.gated && board_.is_at_fixed_root ? 2 : 0) : 1;
    const bool is_outdone = methods_.search == SearchKind::kFlows || (methods_.lp_tree && methods_.joint_tree);
    const bool gives_way = !board_.pool().best() && !board_.has_failed && board_.cores < 2 * board_.horizon.periods();
    claim.is_urgent = !is_outdone && !gives_way && board_.cores > needed_elsewhere;
    if (claim.is_urgent) claim.cores = board_.width(board_.cores - std::max(1, board_.cores / 4));
    return claim;
  }

  Task take(int cores) override {
    // Deciding lanes only serves the proof, while deciding sites also finds plans.
    const bool prefer_lanes =
        kind_ == TreeKind::kFixedPrices && ++tasks_ % kDivesPerLaneDive == 0 && board_.is_global(kind_);
    const auto task = std::make_shared<TreeTask>(forest_.take(kind_, board_.pool().best(), prefer_lanes));
    task->errand.slice *= std::max(1, cores / 2);
    return {kTreeActivities[static_cast<int>(kind_)], [this, task, guide = board_.guide](Effort& effort) -> Merge {
              explore(*task, *guide, effort);
              return [this, task, guide] { merge(*task, *guide); };
            }};
  }

 private:
  [[nodiscard]] double share() const {
    double share = kTreeShares[static_cast<int>(kind_)];
    if (board_.pool().best() || kind_ != TreeKind::kJoint)
      share *= std::clamp(board_.staleness, 1.0, kMostOnceStale[static_cast<int>(kind_)]);
    if (kind_ == TreeKind::kJoint && board_.pool().best())
      share *= std::clamp(board_.cores / kCoresOfAWalk, 1.0, kMostOnManyCores);
    if (!forest_.is_at_root(kind_) && board_.bound(kind_) < board_.bound()) share *= kLesserTree;
    if (kind_ == TreeKind::kFixedPrices)
      return share *
             (forest_.is_among_lanes(kind_) || (methods_.has_patches() && !methods_.median_walks) ? kLesserTree : 1);
    const bool has_stronger_rival = methods_.lp_tree || methods_.search == SearchKind::kFlows ||
                                    (methods_.search == SearchKind::kTable && forest_.is_at_root(kind_));
    const bool is_tiny = has_stand_ins(board_.horizon) && board_.horizon.lanes() <= kLanesOfATinyHorizon;
    if (kind_ == TreeKind::kLp) return share * (is_tiny ? kLpTreeOnTinyHorizons : 1);
    // Its designs seldom give a first plan, but it may prove that there is none.
    if (!forest_.is_at_root(kind_) && (!board_.pool().best() || board_.is_stuck()))
      return share * kLesserTree * kLesserTree;
    return share * (has_stronger_rival ? kLesserTree : 1);
  }

  /// Throws std::logic_error if that loses the problem's known optimum.
  void explore(TreeTask& task, const Guide& guide, Effort& effort) const {
    const Errand& errand = task.errand;
    task.explored = task.bounder != nullptr ? task.bounder->explore(errand, effort)
                                            : dive(*guide.costs, guide.core.get(), errand.nodes.front(),
                                                   errand.best ? errand.best->cost : kInfinity, errand.slice, effort);
    const Problem& problem = board_.problem();
    const Solution* optimum = problem.known_optimum.get();
    if (optimum == nullptr) return;
    const bool is_at_other_gates = task.bounder == nullptr && optimum->prices.shut != guide.costs->prices().shut;
    if (is_at_other_gates) return;
    const bool held =
        std::ranges::any_of(errand.nodes, [&](const Node& node) { return node.holds(problem, *optimum); });
    if (held && !task.explored.keeps(problem, *optimum)) throw std::logic_error("a tree lost the known optimum");
  }

  void merge(TreeTask& task, const Guide& guide) {
    Explored& explored = task.explored;
    // The plan goes in first: the tree has pruned against it.
    if (explored.solution) board_.publish({explored.solution});
    if (!board_.is_global(kind_)) std::erase_if(explored.nodes, [](const Node& node) { return node.sites_decided; });
    forest_.merge(task, board_.is_global(kind_) || guide.costs == board_.guide->costs);
    // Under gates, a search at fixed prices needs those of one design.
    if (explored.guide && !(methods_.gated && methods_.fixed_root)) board_.guide = explored.guide;
    if (explored.coarse_root) board_.coarse_root = explored.coarse_root;
    const bool is_joint_root = kind_ == TreeKind::kJoint && task.errand.nodes.front().is_root;
    for (Proposal& proposal : explored.proposals) {
      if (is_joint_root) board_.suggestion = {proposal.open};
      if (methods_.design_walks && kind_ != TreeKind::kFixedPrices && !is_joint_root)
        board_.proposed_designs.add(proposal);
      if (methods_.search == SearchKind::kTable) board_.proposed_sites.add(std::move(proposal));
    }
  }

  Board& board_;
  const Methods& methods_;
  Forest& forest_;
  TreeKind kind_;
  int tasks_ = 0;
};

}  // namespace

void add_bounding(Board& board, Subsolvers& subsolvers) {
  const Methods& methods = board.methods;
  if (methods.joint_root) {
    board.forest.plant(TreeKind::kJoint, joint_root(board.horizon),
                       methods.joint_tree ? Forest::Use::kBound : Forest::Use::kRootBound,
                       [&board] { return make_joint_bounder(board.ground); });
    subsolvers.push_back(std::make_unique<Branching>(board, TreeKind::kJoint));
  }
  if (methods.lp_tree) {
    board.forest.plant(TreeKind::kLp, lp_root(board.horizon), Forest::Use::kBound,
                       [&board] { return make_lp_bounder(board.horizon); });
    subsolvers.push_back(std::make_unique<Branching>(board, TreeKind::kLp));
  }
  if (!methods.fixed_root) return;
  subsolvers.push_back(std::make_unique<FixedRoot>(board));
  if (board.parts.has(Part::kTree)) subsolvers.push_back(std::make_unique<Branching>(board, TreeKind::kFixedPrices));
}

}  // namespace echelon
