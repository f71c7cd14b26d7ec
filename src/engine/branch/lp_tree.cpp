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
#include "engine/branch/gomory_cut.hpp"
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

/// More raise the root's bound a little, and delay the branching.
constexpr int kRootCutRounds = 25;
/// Cuts that are kept for longer need not be found again, and slow every LP.
constexpr int kIdleSolves = 10;
constexpr int kIdleSolvesOfRootCuts = 1000;
constexpr int kFirstCutRounds = 8;  // Of a bounder that has not met the root.
/// With cuts at the root only, a round counts not at all if it closes this share of the gap, and else so many times.
constexpr double kGainOfAGoodRound = 0.002;
constexpr int kCostOfAPoorRound = 5;
constexpr double kLargestGapSeen = 0.1;
constexpr int kGomoryCutsInRound = 40;
/// A plunge finds its plan at its end, so it may overrun its slice.
constexpr int kSlicesOfAPlunge = 4;
/// A value this near to 0 or 1 is not branched on while others are left.
constexpr double kWhole = 1e-6;
/// A load is split before any lane once the chords understate the cost by this share of the gap.
constexpr double kSagWorthSplitting = 0.3;
struct Strategy {
  double plunge_share;    ///< A child is taken next while its bound is within this part of the gap.
  double site_priority;   ///< Over lanes, in branching.
  int trials = 1;         ///< Of columns without a history, at a node.
  int trial_pivots = 25;  ///< Longer trials choose better branches, and slow each node.
  /// Then Gomory's are among them, and they stay. A node gets only the links that a whole solution breaks.
  bool cuts_at_root_only = false;
  double least_gain = kWhole;  ///< As a share of the bound: what a side that gains nothing counts for.
};

/// Among many units one lane decides little, and the searches find better plans than a plunge does.
constexpr Strategy kForFewUnits{.plunge_share = 0.5, .site_priority = 10};
constexpr Strategy kForManyUnits{.plunge_share = 0.1, .site_priority = 1000};
/// Only a whole solve shows which of them is worth a branch.
constexpr Strategy kForStandIns{.plunge_share = 0.5,
                                .site_priority = 2,
                                .trials = 8,
                                .trial_pivots = 1000,
                                .cuts_at_root_only = true,
                                .least_gain = 1e-5};
constexpr int kManyUnits = 80;

/// While a hub is partly open, the LP knows too little of what the sites' goods cost for a lane to be worth deciding.
/// Over periods, a site's choice decides the lanes of all.
Strategy strategy_for(const Horizon& horizon) {
  const Problem& busiest = horizon.problems[horizon.busiest()];
  if (has_stand_ins(horizon)) return kForStandIns;
  Strategy strategy = busiest.distribution.units() < kManyUnits ? kForFewUnits : kForManyUnits;
  if (busiest.has_hubs() || horizon.periods() > 1) strategy.site_priority = kForManyUnits.site_priority;
  return strategy;
}

/// A whole column, held within these numbers of its steps.
struct Fixing {
  int column;
  int low;
  int high;
};

/// A node in the LP's terms. The column that its parent branched on is the last fixed.
struct LpNode {
  double bound = 0;
  std::vector<Fixing> fixings{};
  std::vector<LoadRule> loads{};
  int cut_rounds = 1;
  double moved = 0;  ///< In steps, and negative if down.
  bool is_root = false;
  std::shared_ptr<const SafeLp::Basis> basis{};  ///< To begin at, unless the LP is there already.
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
               .cut_rounds = node.lp.cut_rounds,
               .moved = node.lp.moved,
               .is_root = node.is_root,
               .basis = node.lp.basis};
    const auto fix = [&](int column, bool up) { own.fixings.push_back({column, up ? 1 : 0, up ? 1 : 0}); };
    for (int facility = 0; facility < facilities_; ++facility) {
      if (const DcStatus status = node.restriction.status[facility]; status != model_->status()[facility])
        fix(facility, status == DcStatus::kOpen);
    }
    for (const LaneRule& rule : node.restriction.rules) fix(model_->column_of(rule.site, rule.unit), rule.forced);
    for (const LoadRule& rule : node.restriction.loads) {
      if (rule.curve < model_->curves()) {
        own.loads.push_back(rule);
      } else {
        own.fixings.push_back({model_->first_counter() + rule.curve - model_->curves(), static_cast<int>(rule.low),
                               static_cast<int>(rule.high)});
      }
    }
    const auto last = std::ranges::find(own.fixings, node.lp.column, &Fixing::column);
    if (last != own.fixings.end()) std::swap(*last, own.fixings.back());
    return own;
  }

  [[nodiscard]] Node to_node(const LpNode& own) const {
    Node node{.bound = own.bound, .restriction = {model_->status(), {}, own.loads}, .is_root = own.is_root};
    node.lp = {own.cut_rounds, own.fixings.empty() ? kNone : own.fixings.back().column, own.moved, own.basis};
    for (const auto& [column, low, high] : own.fixings) {
      ECHELON_ASSERT(std::ranges::count(own.fixings, column, &Fixing::column) == 1);
      if (column < facilities_) {
        node.restriction.status[column] = low > 0 ? DcStatus::kOpen : DcStatus::kClosed;
      } else if (column < model_->first_counter()) {
        node.restriction.rules.push_back({model_->lane_of(column).unit, model_->lane_of(column).site, low > 0});
      } else {
        node.restriction.loads.push_back({model_->curves() + column - model_->first_counter(), 1.0 * low, 1.0 * high});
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

  /// As the LP has it now.
  [[nodiscard]] Fixing range_of(int column) const {
    const int steps = model_->steps_of(column);
    return {column, static_cast<int>(std::lround(lp_->low(column) * steps)),
            static_cast<int>(std::lround(lp_->high(column) * steps))};
  }

  void set_range(const Fixing& range) {
    const double steps = model_->steps_of(range.column);
    lp_->set_range(range.column, range.low / steps, range.high / steps);
  }

  /// In place of any earlier one of that column, and as the last.
  static void add_fixing(const Fixing& fixing, LpNode& node) {
    std::erase_if(node.fixings, [&](const Fixing& earlier) { return earlier.column == fixing.column; });
    node.fixings.push_back(fixing);
  }

  /// Of the column's range, the part below its value or above.
  [[nodiscard]] Fixing side_of(int column, double value, bool up) const {
    const Fixing range = range_of(column);
    const int below = std::clamp(static_cast<int>(value * model_->steps_of(column)), range.low, range.high - 1);
    return up ? Fixing{column, below + 1, range.high} : Fixing{column, range.low, below};
  }

  /// How far the value is on its way from the one side to the other. The column must not be fixed.
  [[nodiscard]] double fraction_of(int column, double value) const {
    return value * model_->steps_of(column) - side_of(column, value, false).high;
  }

  [[nodiscard]] double distance_to_whole(int column, double value) const {
    const double steps = value * model_->steps_of(column);
    return std::abs(steps - std::round(steps));
  }

  /// Sites, lanes or counters.
  [[nodiscard]] int kind_of(int column) const {
    return (column < facilities_ ? 0 : 1) + (column < model_->first_counter() ? 0 : 1);
  }

  void restrict_to(const LpNode& node) {
    std::vector<Fixing> ranges;
    ranges.reserve(model_->whole_columns());
    for (int column = 0; column < model_->whole_columns(); ++column) {
      const int steps = model_->steps_of(column);
      DcStatus status = column < facilities_ ? model_->status()[column] : DcStatus::kOptional;
      if (status == DcStatus::kOptional && prunes(model_->costs()[column] / steps)) status = DcStatus::kClosed;
      ranges.push_back({column, status == DcStatus::kOpen ? 1 : 0, status == DcStatus::kClosed ? 0 : steps});
    }
    for (const Fixing& fixing : node.fixings) ranges[fixing.column] = fixing;
    for (const Fixing& range : ranges) set_range(range);
    model_->restrict_loads(node.loads, *lp_);
    if (known_cost() < kInfinity || node.bound > 0) lp_->expect_cost(node.bound > 0 ? node.bound : known_cost());
    const int idle = strategy_.cuts_at_root_only ? kIdleSolvesOfRootCuts : kIdleSolves;
    if (++visited_ % idle == 0) lp_->drop_idle_cuts(idle);
  }

  SafeLp::Outcome solve() {
    lp_->stop_at(cutoff());
    const SafeLp::Outcome outcome = lp_->solve(kMostPivots);
    if (outcome.solved || outcome.bound >= cutoff()) return outcome;
    lp_->stop_at(kInfinity);
    return lp_->solve_afresh(kMostPivots);
  }

  void add_gomory_cuts(const std::vector<double>& values, std::vector<int> fractional, std::vector<SafeLp::Row>& cuts) {
    std::vector<int> steps = indices(model_->whole_columns());
    for (int& column : steps) column = model_->steps_of(column);
    std::ranges::stable_sort(fractional, std::greater{},
                             [&](int column) { return distance_to_whole(column, values[column]); });
    fractional.resize(std::min(count(fractional), kGomoryCutsInRound));
    for (const int column : fractional) {
      std::vector<double> multipliers = lp_->tableau_multipliers(column);
      if (multipliers.empty()) continue;
      for (double& multiplier : multipliers) multiplier *= steps[column];
      if (auto cut = gomory_cut(lp_->rows(), multipliers, steps, values)) cuts.push_back(std::move(*cut));
    }
  }

  /// `gain` is what the last solve has added to the node's bound.
  std::vector<SafeLp::Row> find_cuts(LpNode& node, const std::vector<double>& values,
                                     const std::vector<int>& fractional, double gain, Effort& effort) {
    const bool is_sparing = strategy_.cuts_at_root_only;
    if (is_sparing && node.cut_rounds <= 0 && !fractional.empty()) return {};
    std::vector<SafeLp::Row> cuts = model_->broken_links(values);
    if (node.cut_rounds <= 0 || (!is_sparing && !cuts.empty())) return cuts;
    const double gap = std::min(cutoff() - node.bound, kLargestGapSeen * node.bound);
    node.cut_rounds -= !is_sparing ? 1 : (gain > kGainOfAGoodRound * gap ? 0 : kCostOfAPoorRound);
    std::ranges::move(model_->rounding_cuts(values), std::back_inserter(cuts));
    effort.work += work_of::sorting(lp_->columns());
    // A chord holds for its node alone.
    if (is_sparing && node.loads.empty()) add_gomory_cuts(values, fractional, cuts);
    return cuts;
  }

  void process(LpNode node, Effort& effort) {
    restrict_to(node);
    if (node.basis) lp_->restore(*std::exchange(node.basis, nullptr));
    const SafeLp::Outcome outcome = solve();
    if (node.moved != 0 && outcome.solved)
      learn(node.fixings.back().column, node.moved > 0, (outcome.bound - node.bound) / std::abs(node.moved));
    node.moved = 0;
    const double gain = outcome.bound - node.bound;
    node.bound = std::max(node.bound, outcome.bound);
    if (prunes(node.bound)) return;
    const std::vector<double> values = lp_->values();
    if (!outcome.solved) return branch_blindly(std::move(node), values, effort);
    std::vector<int> fractional = indices(model_->whole_columns());
    std::erase_if(fractional, [&](int column) { return distance_to_whole(column, values[column]) < kWhole; });
    const std::vector<SafeLp::Row> cuts = find_cuts(node, values, fractional, gain, effort);
    if (!cuts.empty()) {
      if (node.fixings.empty()) lp_->drop_idle_cuts(3);
      check_against_optimum(cuts);
      lp_->add_cuts(cuts);
      next_ = std::move(node);
      return;
    }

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
    // Rounding the counters up keeps a plan feasible, unless they have minimums.
    const auto is_of_kind = [&](int kind) {
      return std::ranges::any_of(fractional, [&](int column) { return kind_of(column) == kind; });
    };
    const bool whole_lanes = !is_of_kind(1) && !(is_of_kind(0) && is_of_kind(2));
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
      const double reduced = lp_->reduced_cost(column) / model_->steps_of(column);
      if (lp_->low(column) == lp_->high(column) || reduced == 0 || !prunes(bound + std::abs(reduced))) continue;
      const int end = reduced < 0 ? range_of(column).high : range_of(column).low;
      // A column of one step that is free has no fixing yet.
      model_->steps_of(column) == 1 ? node.fixings.push_back({column, end, end}) : add_fixing({column, end, end}, node);
      set_range(node.fixings.back());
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
          distance_to_whole(column, values[column]) + (values[column] > 0.5 ? tolerance::kLastDigits : 0);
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

  void learn(int column, bool up, double unit_gain) {
    history_[column].add(up, std::max(0.0, unit_gain));
    usual_[kind_of(column)].add(up, std::max(0.0, unit_gain));
  }

  [[nodiscard]] double score_of(int column, double down_gain, double up_gain, double bound) const {
    const bool opens = column < facilities_ || (column >= model_->first_counter() && model_->steps_of(column) == 1);
    const double least = strategy_.least_gain * std::abs(bound) + std::numeric_limits<double>::min();
    return std::sqrt(std::max(down_gain, least)) * std::sqrt(std::max(up_gain, least)) *
           (opens ? strategy_.site_priority : 1);
  }

  [[nodiscard]] Branch guess(int column, double value, double bound) const {
    const auto gain = [&](int side) {
      return (history_[column].trials[side] > 0 ? history_[column] : usual_[kind_of(column)]).gain[side];
    };
    return {
        .column = column,
        .score = score_of(column, gain(0) * value, gain(1) * (1 - value), bound) * (1 + kWhole * value * (1 - value))};
  }

  Branch try_branch(int column, double value, double bound) {
    const SafeLp::Basis basis = lp_->basis();
    const Fixing range = range_of(column);
    const double fraction = fraction_of(column, value);
    Branch branch{.column = column};
    for (const int side : {0, 1}) {
      set_range(side_of(column, value, side == 1));
      branch.bounds[side] = lp_->solve(strategy_.trial_pivots).bound;
      if (branch.bounds[side] < kInfinity)
        learn(column, side == 1, (branch.bounds[side] - bound) / std::abs(side - fraction));
      set_range(range);
      lp_->restore(basis);
    }
    const bool decided = std::max(branch.bounds[0], branch.bounds[1]) >= cutoff();
    branch.score = decided ? kInfinity : score_of(column, branch.bounds[0] - bound, branch.bounds[1] - bound, bound);
    return branch;
  }

  /// Reliability branching: the likeliest column without a history is tried on each side.
  Branch choose_branch(const std::vector<int>& fractional, const std::vector<double>& values, double bound) {
    std::vector<Branch> candidates;
    candidates.reserve(fractional.size());
    for (const int column : fractional)
      candidates.push_back(guess(
          column, values[column] * model_->steps_of(column) - std::floor(values[column] * model_->steps_of(column)),
          bound));
    std::ranges::stable_sort(candidates, std::greater{}, &Branch::score);
    Branch best;
    int trials = 0;
    for (Branch& branch : candidates) {
      const bool is_free = lp_->low(branch.column) < lp_->high(branch.column);
      if (is_free && std::ranges::min(history_[branch.column].trials) == 0 && trials++ < strategy_.trials)
        branch = try_branch(branch.column, values[branch.column], bound);
      if (branch.score > best.score || best.column == kNone) best = branch;
      if (best.score == kInfinity) break;
    }
    return best;
  }

  void split(LpNode node, const Branch& branch, const std::vector<double>& values) {
    constexpr double kUpFirstFrom = 0.3;
    node.is_root = false;
    node.cut_rounds = strategy_.cuts_at_root_only ? 0 : 1;
    // Reduced costs may have fixed the column meanwhile.
    if (lp_->low(branch.column) == lp_->high(branch.column)) {
      next_ = std::move(node);
      return;
    }
    const double fraction = fraction_of(branch.column, values[branch.column]);
    const bool up_first = branch.bounds[1] < cutoff() && (fraction > kUpFirstFrom || branch.bounds[0] >= cutoff());
    const double best_bound = std::min(node.bound, least_waiting());
    const auto basis = std::make_shared<const SafeLp::Basis>(lp_->basis());
    for (const bool up : {up_first, !up_first}) {
      LpNode child = node;
      child.bound = std::max(node.bound, branch.bounds[up ? 1 : 0]);
      const double moved = up ? std::max(kWhole, 1 - fraction) : -std::max(kWhole, fraction);
      child.moved = branch.bounds[0] == -kInfinity ? moved : 0;
      add_fixing(side_of(branch.column, values[branch.column], up), child);
      if (prunes(child.bound)) continue;
      if (up == up_first && child.bound - best_bound <= strategy_.plunge_share * (cutoff() - best_bound)) {
        next_ = std::move(child);
      } else {
        child.basis = basis;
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
  std::array<History, 3> usual_;  ///< By the kind of column.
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

bool has_stand_ins(const Horizon& horizon) {
  return horizon.problems[horizon.busiest()].has_charges() || horizon.is_tied() || horizon.has_budget();
}

bool suits_lp_tree(const Horizon& horizon) {
  double columns = 0;
  for (const Problem& problem : horizon.problems) columns += problem.is_dense() ? LpModel::size_of(problem) : kInfinity;
  return columns <= kMostColumns;
}

}  // namespace echelon
