// A node is solved, and solved again while it breaks links or cuts. Reduced costs then fix what they can, and it is
// split on the column whose history promises most. It plunges into a child while that stays near the best bound.

#include "engine/branch/lp_tree.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/flow/exact.hpp"
#include "engine/branch/horizon_lp.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Rounding more often finds plans sooner, and costs a supply LP each time.
constexpr int kNodesPerRounding = 4;
/// With more, a node's LP takes so long that the Lagrangian trees get further.
constexpr double kMostColumns = 14'000;
/// An LP that needs more has gone wrong, and is started over.
constexpr int kMostPivots = 20'000;
/// Longer trials choose better branches, and slow each node.
constexpr int kTrialPivots = 25;
/// More raise the root's bound a little, and delay the branching.
constexpr int kRootCutRounds = 25;
/// Cuts that are kept for longer need not be found again, and slow every LP.
constexpr int kIdleSolves = 10;
constexpr int kFirstCutRounds = 8;  // Of a bounder that has not met the root.
/// A plunge finds its plan at its end, so it may overrun its slice.
constexpr int kSlicesOfAPlunge = 4;
/// A value this near to 0 or 1 is not branched on while others are left.
constexpr double kWhole = 1e-6;
/// A load is split before any lane once the chords understate the cost by this share of the gap.
constexpr double kSagWorthSplitting = 0.3;
struct Strategy {
  double plunge_share;   ///< A child is taken next while its bound is within this part of the gap.
  double site_priority;  ///< Over lanes, in branching.
};
/// Among many units one lane decides little, and the searches find better plans than a plunge does.
constexpr Strategy kForFewUnits{.plunge_share = 0.5, .site_priority = 10};
constexpr Strategy kForManyUnits{.plunge_share = 0.1, .site_priority = 1000};
constexpr int kManyUnits = 80;

/// While a hub is partly open, the LP knows too little of what the sites' goods cost for a lane to be worth deciding.
/// Over periods, a site's choice decides the lanes of all.
Strategy strategy_for(const Horizon& horizon) {
  const Problem& busiest = horizon.problems[horizon.busiest()];
  Strategy strategy = busiest.distribution.units() < kManyUnits ? kForFewUnits : kForManyUnits;
  if (busiest.has_hubs() || horizon.periods() > 1) strategy.site_priority = kForManyUnits.site_priority;
  return strategy;
}

/// A whole column, held at 0 or at 1.
struct Fixing {
  int column;
  bool up;
};

/// A node in the LP's terms. The column that its parent branched on is the last fixed.
struct LpNode {
  double bound = 0;
  std::vector<Fixing> fixings{};
  std::vector<LoadRule> loads{};
  int cut_rounds = 1;
  double moved = 0;
  bool is_root = false;
};

/// What branching on a column has gained per unit that it moved, down and up.
struct History {
  std::array<double, 2> gain{};
  std::array<int, 2> trials{};

  void add(bool up, double unit_gain) { gain[up ? 1 : 0] += (unit_gain - gain[up ? 1 : 0]) / ++trials[up ? 1 : 0]; }
};

struct Branch {
  int column = kNone;
  std::array<double, 2> bounds{-kInfinity, -kInfinity};  ///< Proven for the two children.
  double score = -1;
};

class LpBounder : public Bounder {
 public:
  explicit LpBounder(const Horizon& horizon) : horizon_(horizon), strategy_(strategy_for(horizon)) {}

  /// It goes on while it plunges, or holds the best node of the whole tree.
  Explored explore(const Errand& errand, Effort& effort) override {
    const bool is_new = !lp_;
    if (is_new) begin();
    if (errand.best && errand.best->cost < known_cost()) best_ = errand.best;
    for (const Node& node : errand.nodes) nodes_.emplace(node.bound, to_columns(node));
    if (is_new) nodes_.begin()->second.cut_rounds = std::max(nodes_.begin()->second.cut_rounds, kFirstCutRounds);
    rival_ = errand.rival;
    const Work start = effort.work;
    do {
      LpNode node = next_ ? *std::exchange(next_, std::nullopt) : std::move(nodes_.extract(nodes_.begin()).mapped());
      if (!prunes(node.bound)) process(std::move(node), effort);
      effort.work += lp_->take_work() + work_of::building(1);
    } while (!effort.deadline.passed() && goes_on(effort.work - start, errand.slice));
    if (next_) result_.nodes.push_back(to_node(*std::exchange(next_, std::nullopt)));
    for (const auto& [bound, node] : std::exchange(nodes_, {})) result_.nodes.push_back(to_node(node));
    return std::exchange(result_, {});
  }

 private:
  [[nodiscard]] bool goes_on(Work spent, Work slice) const {
    if (next_) return spent < slice * (next_->is_root ? 1 : kSlicesOfAPlunge);
    return spent < slice && !nodes_.empty() && nodes_.begin()->first <= rival_;
  }

  [[nodiscard]] LpNode to_columns(const Node& node) const {
    LpNode own{.bound = node.bound,
               .loads = node.restriction.loads,
               .cut_rounds = node.lp.cut_rounds,
               .moved = node.lp.moved,
               .is_root = node.is_root};
    for (int facility = 0; facility < facilities_; ++facility) {
      if (const DcStatus status = node.restriction.status[facility]; status != model_->status()[facility])
        own.fixings.push_back({facility, status == DcStatus::kOpen});
    }
    for (const LaneRule& rule : node.restriction.rules)
      own.fixings.push_back({model_->column_of(rule.site, rule.unit), rule.forced});
    const auto last = std::ranges::find(own.fixings, node.lp.column, &Fixing::column);
    if (last != own.fixings.end()) std::swap(*last, own.fixings.back());
    return own;
  }

  [[nodiscard]] Node to_node(const LpNode& own) const {
    Node node{.bound = own.bound, .restriction = {model_->status(), {}, own.loads}, .is_root = own.is_root};
    node.lp = {own.cut_rounds, own.fixings.empty() ? kNone : own.fixings.back().column, own.moved};
    for (const auto& [column, up] : own.fixings) {
      ECHELON_ASSERT(std::ranges::count(own.fixings, column, &Fixing::column) == 1);
      if (column < facilities_) {
        node.restriction.status[column] = up ? DcStatus::kOpen : DcStatus::kClosed;
      } else {
        node.restriction.rules.push_back({model_->lane_of(column).unit, model_->lane_of(column).site, up});
      }
    }
    return node;
  }

  [[nodiscard]] double known_cost() const { return best_ ? best_->cost : kInfinity; }
  [[nodiscard]] double cutoff() const { return pruning_level(horizon_, known_cost()); }
  [[nodiscard]] double least_waiting() const {
    return nodes_.empty() ? rival_ : std::min(rival_, nodes_.begin()->first);
  }

  void close(double bound) { result_.closed = std::min(result_.closed, bound); }
  /// Whether a part with this bound can be dropped. If so, its bound is noted.
  bool prunes(double bound) {
    if (bound < cutoff()) return false;
    close(bound);
    return true;
  }

  void begin() {
    model_ = std::make_unique<HorizonLp>(horizon_);
    facilities_ = count(model_->status());
    lp_.emplace(model_->costs(), model_->rows());
    history_.resize(model_->whole_columns());
    std::vector<double> costs = model_->costs();
    std::erase(costs, 0);
    std::ranges::sort(costs);
    lp_->expect_cost(costs.empty() ? 1
                                   : costs[costs.size() / 4] *
                                         std::max(1, horizon_.problems[horizon_.busiest()].distribution.units()));
    optimum_ = model_->known_optimum();
  }

  /// Only tests know the optimum.
  void check_against_optimum(const std::vector<SafeLp::Row>& cuts) const {
    if (optimum_.empty()) return;
    for (const SafeLp::Row& cut : cuts) {
      double left = 0;
      for (const auto& term : cut.terms) left += term.coefficient * optimum_[term.column];
      if (left > cut.high + tolerance::kLimit) throw std::logic_error("a cut removed the known optimum");
    }
  }

  void restrict_to(const LpNode& node) {
    std::vector<DcStatus> status(model_->whole_columns());
    for (int column = 0; column < count(status); ++column) {
      status[column] = column < facilities_ ? model_->status()[column] : DcStatus::kOptional;
      if (status[column] == DcStatus::kOptional && prunes(model_->costs()[column])) status[column] = DcStatus::kClosed;
    }
    for (const Fixing& fixing : node.fixings) status[fixing.column] = fixing.up ? DcStatus::kOpen : DcStatus::kClosed;
    for (int column = 0; column < count(status); ++column)
      lp_->set_range(column, status[column] == DcStatus::kOpen ? 1 : 0, status[column] == DcStatus::kClosed ? 0 : 1);
    model_->restrict_loads(node.loads, *lp_);
    if (known_cost() < kInfinity || node.bound > 0) lp_->expect_cost(node.bound > 0 ? node.bound : known_cost());
    if (++visited_ % kIdleSolves == 0) lp_->drop_idle_cuts(kIdleSolves);
  }

  SafeLp::Outcome solve() {
    const SafeLp::Outcome outcome = lp_->solve(kMostPivots);
    return outcome.solved || outcome.bound >= cutoff() ? outcome : lp_->solve_afresh(kMostPivots);
  }

  void process(LpNode node, Effort& effort) {
    restrict_to(node);
    const SafeLp::Outcome outcome = solve();
    if (node.moved > 0 && outcome.solved) learn(node.fixings.back(), (outcome.bound - node.bound) / node.moved);
    node.moved = 0;
    node.bound = std::max(node.bound, outcome.bound);
    if (prunes(node.bound)) return;
    const std::vector<double> values = lp_->values();
    if (!outcome.solved) return branch_blindly(std::move(node), values, effort);
    std::vector<SafeLp::Row> cuts = model_->broken_links(values);
    if (cuts.empty() && node.cut_rounds-- > 0) {
      cuts = model_->rounding_cuts(values);
      effort.work += work_of::sorting(lp_->columns());
    }
    if (!cuts.empty()) {
      if (node.fixings.empty()) lp_->drop_idle_cuts(3);
      check_against_optimum(cuts);
      lp_->add_cuts(cuts);
      next_ = std::move(node);
      return;
    }
    std::vector<int> fractional = indices(model_->whole_columns());
    std::erase_if(fractional, [&](int column) { return std::min(values[column], 1 - values[column]) < kWhole; });
    fix_by_reduced_costs(node, outcome.bound);
    try_plan(node, values, fractional, effort);
    if (prunes(node.bound)) return;
    const bool sites_are_whole = fractional.empty() || fractional.front() >= facilities_;
    if (const HorizonLp::Sag sag = sites_are_whole ? model_->worst_sag(values, *lp_) : HorizonLp::Sag{};
        sag.curve != kNone) {
      if (fractional.empty() || sag.in_all > kSagWorthSplitting * (cutoff() - node.bound))
        return split_load(std::move(node), sag);
    }
    if (fractional.empty()) return branch_blindly(std::move(node), values, effort);
    split(std::move(node), choose_branch(fractional, values, outcome.bound), values);
  }

  /// Gives the plan's cost, which is infinite if the values are no plan.
  double offer(const std::vector<double>& values, Effort& effort) {
    const SharedSolution solution = model_->plan_of(values, best_.get(), effort);
    if (!solution) return kInfinity;
    if (solution->cost < known_cost()) result_.solution = best_ = solution;
    return solution->cost;
  }

  void try_plan(const LpNode& node, const std::vector<double>& values, const std::vector<int>& fractional,
                Effort& effort) {
    const bool whole_lanes = fractional.empty() || fractional.back() < facilities_;
    const bool is_due = visited_ % kNodesPerRounding == 0 || known_cost() == kInfinity;
    if (fractional.empty() || (whole_lanes && is_due)) offer(values, effort);
    if (fractional.empty() || fractional.front() < facilities_) return;
    Proposal proposal = model_->proposal_of(values);
    proposal.bound = node.bound;
    if (result_.proposals.empty() || result_.proposals.back().open != proposal.open)
      result_.proposals.push_back(std::move(proposal));
  }

  void fix_by_reduced_costs(LpNode& node, double bound) {
    for (int column = 0; column < model_->whole_columns(); ++column) {
      const double reduced = lp_->reduced_cost(column);
      if (lp_->low(column) == lp_->high(column) || reduced == 0 || !prunes(bound + std::abs(reduced))) continue;
      node.fixings.push_back({column, reduced < 0});
      lp_->set_range(column, reduced < 0 ? 1 : 0, reduced < 0 ? 1 : 0);
    }
  }

  /// The LP failed, or its solution is whole and yet does not close the node. That proves nothing, so the node is split
  /// on any column left, and its bound counts for good if there is none.
  void branch_blindly(LpNode node, const std::vector<double>& values, Effort& effort) {
    Branch branch;
    std::vector<double> fixed = values;
    for (int column = 0; column < model_->whole_columns(); ++column) {
      if (lp_->low(column) == lp_->high(column)) fixed[column] = lp_->low(column);
      const double score =
          std::abs(std::min(values[column], 1 - values[column])) + (values[column] > 0.5 ? tolerance::kLastDigits : 0);
      if (lp_->low(column) < lp_->high(column) && (branch.column == kNone || score > branch.score))
        branch = {.column = column, .score = score};
    }
    if (branch.column != kNone) return split(std::move(node), branch, values);
    if (!model_->is_settled_when_whole()) return close(node.bound);
    const int failures = effort.failed_lps;
    const double cost = offer(fixed, effort);
    close(effort.failed_lps > failures ? node.bound : cost);
  }

  /// The chords of both parts meet the curve at the LP's load.
  void split_load(LpNode node, const HorizonLp::Sag& sag) {
    node.is_root = false;
    node.cut_rounds = 0;
    std::erase_if(node.loads, [&](const LoadRule& rule) { return rule.curve == sag.curve; });
    node.loads.push_back({sag.curve, sag.low, sag.load});
    nodes_.emplace(node.bound, node);
    node.loads.back() = {sag.curve, sag.load, sag.high};
    nodes_.emplace(node.bound, std::move(node));
  }

  void learn(const Fixing& fixing, double unit_gain) {
    history_[fixing.column].add(fixing.up, std::max(0.0, unit_gain));
    usual_[fixing.column < facilities_ ? 0 : 1].add(fixing.up, std::max(0.0, unit_gain));
  }

  [[nodiscard]] double score_of(int column, double down_gain, double up_gain, double bound) const {
    const double least = kWhole * std::abs(bound) + std::numeric_limits<double>::min();
    return std::sqrt(std::max(down_gain, least)) * std::sqrt(std::max(up_gain, least)) *
           (column < facilities_ ? strategy_.site_priority : 1);
  }

  [[nodiscard]] Branch guess(int column, double value, double bound) const {
    const auto gain = [&](int side) {
      return (history_[column].trials[side] > 0 ? history_[column] : usual_[column < facilities_ ? 0 : 1]).gain[side];
    };
    return {
        .column = column,
        .score = score_of(column, gain(0) * value, gain(1) * (1 - value), bound) * (1 + kWhole * value * (1 - value))};
  }

  Branch try_branch(int column, double value, double bound) {
    const SafeLp::Basis basis = lp_->basis();
    Branch branch{.column = column};
    for (const int side : {0, 1}) {
      lp_->set_range(column, side, side);
      branch.bounds[side] = lp_->solve(kTrialPivots).bound;
      if (branch.bounds[side] < kInfinity)
        learn({column, side == 1}, (branch.bounds[side] - bound) / std::abs(side - value));
      lp_->set_range(column, 0, 1);
      lp_->restore(basis);
    }
    const bool decided = std::max(branch.bounds[0], branch.bounds[1]) >= cutoff();
    branch.score = decided ? kInfinity : score_of(column, branch.bounds[0] - bound, branch.bounds[1] - bound, bound);
    return branch;
  }

  /// Reliability branching: the likeliest column without a history is tried for a few pivots on each side.
  Branch choose_branch(const std::vector<int>& fractional, const std::vector<double>& values, double bound) {
    std::vector<Branch> candidates;
    candidates.reserve(fractional.size());
    for (const int column : fractional) candidates.push_back(guess(column, values[column], bound));
    std::ranges::stable_sort(candidates, std::greater{}, &Branch::score);
    Branch best;
    bool has_tried = false;
    for (Branch& branch : candidates) {
      const bool is_free = lp_->low(branch.column) < lp_->high(branch.column);
      if (is_free && std::ranges::min(history_[branch.column].trials) == 0 && !std::exchange(has_tried, true))
        branch = try_branch(branch.column, values[branch.column], bound);
      if (branch.score > best.score || best.column == kNone) best = branch;
      if (best.score == kInfinity) break;
    }
    return best;
  }

  void split(LpNode node, const Branch& branch, const std::vector<double>& values) {
    constexpr double kUpFirstFrom = 0.3;
    node.is_root = false;
    const double value = values[branch.column];
    const bool up_first = branch.bounds[1] < cutoff() && (value > kUpFirstFrom || branch.bounds[0] >= cutoff());
    const double best_bound = std::min(node.bound, least_waiting());
    node.cut_rounds = 1;
    // Reduced costs may have fixed the column meanwhile, and a restriction names each column once.
    const auto fixed = std::ranges::find(node.fixings, branch.column, &Fixing::column);
    if (fixed != node.fixings.end()) {
      next_ = std::move(node);
      return;
    }
    for (const bool up : {up_first, !up_first}) {
      LpNode child = node;
      child.bound = std::max(node.bound, branch.bounds[up ? 1 : 0]);
      child.moved = branch.bounds[0] == -kInfinity ? std::max(kWhole, up ? 1 - value : value) : 0;
      child.fixings.push_back({branch.column, up});
      if (prunes(child.bound)) continue;
      if (up == up_first && child.bound - best_bound <= strategy_.plunge_share * (cutoff() - best_bound)) {
        next_ = std::move(child);
      } else {
        nodes_.emplace(child.bound, std::move(child));
      }
    }
  }

  const Horizon& horizon_;
  std::unique_ptr<HorizonLp> model_;  ///< It is made at the first slice, on the thread that does it.
  int facilities_ = 0;                ///< The columns before this one open one.
  Strategy strategy_;
  std::optional<SafeLp> lp_;
  std::multimap<double, LpNode> nodes_;
  std::optional<LpNode> next_;
  double rival_ = kInfinity;
  std::vector<History> history_;
  std::array<History, 2> usual_;  ///< Of the sites, and of the lanes.
  SharedSolution best_;
  std::vector<double> optimum_;
  std::int64_t visited_ = 0;
  Explored result_;
};

}  // namespace

std::unique_ptr<Bounder> make_lp_bounder(const Horizon& horizon) { return std::make_unique<LpBounder>(horizon); }

// No cost is negative.
Node lp_root(const Horizon& horizon) {
  return {.bound = 0, .restriction = {horizon.status()}, .is_root = true, .lp = {.cut_rounds = kRootCutRounds}};
}

bool suits_lp_tree(const Horizon& horizon) {
  double columns = 0;
  for (const Problem& problem : horizon.problems) columns += problem.is_dense() ? LpModel::size_of(problem) : kInfinity;
  return columns <= kMostColumns;
}

}  // namespace echelon
