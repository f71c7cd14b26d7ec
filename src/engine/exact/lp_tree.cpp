#include "engine/exact/lp_tree.hpp"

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

#include "core/supply/prices.hpp"
#include "engine/exact/lp_model.hpp"
#include "engine/exact/lp_node.hpp"

namespace echelon {
namespace {

constexpr int kNodesPerCutRound = 4;
constexpr double kMostColumns = 14'000;
constexpr int kMostPivots = 20'000;
constexpr int kTrialPivots = 25;
constexpr int kTrialsPerNode = 3;
constexpr int kTrialsToTrust = 2;
constexpr int kRootCutRounds = 25;
constexpr int kIdleSolves = 10;
constexpr int kMostNodes = 400'000;
constexpr double kWhole = 1e-6;
struct Strategy {
  double plunge_share;   ///< A child is taken next while its bound is within this part of the gap.
  double site_priority;  ///< Over lanes, in branching.
};
/// Among many units one lane decides little, and the searches find better plans than a plunge does.
constexpr Strategy kForFewUnits{.plunge_share = 0.5, .site_priority = 10};
constexpr Strategy kForManyUnits{.plunge_share = 0.1, .site_priority = 1000};
constexpr int kManyUnits = 80;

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

class LpTree : public Prover {
 public:
  explicit LpTree(const Problem& problem)
      : problem_(problem), strategy_(problem.distribution.units() < kManyUnits ? kForFewUnits : kForManyUnits) {}

  Yield advance(const SharedSolution& best, Work slice, Effort& effort) override {
    if (!lp_) begin();
    yield_ = {};
    if (best && best->cost < known_cost_) adopt(*best);
    const Work end = effort.work + slice;
    while (effort.work < end && !effort.deadline.passed() && has_work()) {
      LpNode node = next_ ? *std::exchange(next_, std::nullopt) : std::move(nodes_.extract(nodes_.begin()).mapped());
      const bool held_optimum = holds_optimum(node);
      if (!prunes(node.bound)) process(std::move(node), effort);
      effort.work += lp_->take_work() + 1000;
      if (held_optimum) check_optimum_survives();
    }
    while (!nodes_.empty() && prunes(nodes_.rbegin()->first)) nodes_.erase(std::prev(nodes_.end()));
    return std::move(yield_);
  }

  [[nodiscard]] bool has_work() const override { return !lp_ || next_ || !nodes_.empty(); }
  [[nodiscard]] double bound() const override {
    return lp_ ? std::min({closed_, least_waiting(), next_ ? next_->bound : kInfinity}) : -kInfinity;
  }
  [[nodiscard]] bool has_branched() const override { return has_branched_; }
  [[nodiscard]] std::vector<double> waiting_bounds(int most) const override {
    return first_bounds(nodes_, most, [](const auto& entry) { return entry.first; });
  }
  std::vector<PackedNode> hand_out(int most) override {
    return remove_every_second(nodes_, most, [](const auto& entry) { return pack_lp_node(entry.second); });
  }
  void take_in(const PackedNode& node) override { nodes_.emplace(node.bound, unpack_lp_node(node)); }
  void forget_all() override {
    nodes_.clear();
    next_.reset();
    closed_ = kInfinity;
  }

 private:
  [[nodiscard]] double cutoff() const { return pruning_level(problem_, known_cost_); }
  [[nodiscard]] double least_waiting() const { return nodes_.empty() ? kInfinity : nodes_.begin()->first; }

  void close(double bound) { closed_ = std::min(closed_, bound); }
  /// Whether a part with this bound can be dropped. If so, its bound is noted.
  bool prunes(double bound) {
    if (bound < cutoff()) return false;
    close(bound);
    return true;
  }

  void begin() {
    model_.emplace(problem_);
    lp_.emplace(model_->costs(), model_->rows());
    history_.resize(model_->whole_columns());
    prices_ = zero_prices(problem_);
    std::vector<double> costs = model_->costs();
    std::erase(costs, 0);
    std::ranges::sort(costs);
    lp_->expect_cost(costs.empty() ? 1 : costs[costs.size() / 4] * std::max(1, problem_.distribution.units()));
    if (problem_.known_optimum) optimum_ = model_->values_of(*problem_.known_optimum);
    next_ = LpNode{.cut_rounds = kRootCutRounds};
  }

  void adopt(const Solution& solution) {
    known_cost_ = solution.cost;
    prices_ = solution.prices;
  }

  [[nodiscard]] bool holds_optimum(const LpNode& node) const {
    return !optimum_.empty() && std::ranges::all_of(node.fixings, [&](const Fixing& fixing) {
      return (optimum_[fixing.column] > 0.5) == fixing.up;
    });
  }

  void check_optimum_survives() const {
    const double cost = problem_.known_optimum->cost;
    const auto keeps = [&](const LpNode& node) { return holds_optimum(node) && !contradicts(node.bound, cost); };
    if (!contradicts(closed_, cost) || (next_ && keeps(*next_))) return;
    if (std::ranges::none_of(nodes_, [&](const auto& entry) { return keeps(entry.second); }))
      throw std::logic_error("the LP tree lost the known optimum");
  }

  void add_cuts(const std::vector<SafeLp::Row>& cuts) {
    for (const SafeLp::Row& cut : optimum_.empty() ? std::vector<SafeLp::Row>{} : cuts) {
      double left = 0;
      for (const auto& term : cut.terms) left += term.coefficient * optimum_[term.column];
      if (left > cut.high + tolerance::kLimit) throw std::logic_error("a cut removed the known optimum");
    }
    lp_->add_cuts(cuts);
  }

  void restrict_to(const LpNode& node) {
    std::vector<DcStatus> status(model_->whole_columns());
    for (int column = 0; column < count(status); ++column) {
      status[column] = model_->status(column);
      if (status[column] == DcStatus::kOptional && prunes(model_->costs()[column])) status[column] = DcStatus::kClosed;
    }
    for (const Fixing& fixing : node.fixings) status[fixing.column] = fixing.up ? DcStatus::kOpen : DcStatus::kClosed;
    for (int column = 0; column < count(status); ++column)
      lp_->set_range(column, status[column] == DcStatus::kOpen ? 1 : 0, status[column] == DcStatus::kClosed ? 0 : 1);
    if (known_cost_ < kInfinity || node.bound > 0) lp_->expect_cost(node.bound > 0 ? node.bound : known_cost_);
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
      effort.work += Work{40} * lp_->columns();
    }
    if (!cuts.empty()) {
      if (node.fixings.empty()) lp_->drop_idle_cuts(3);
      add_cuts(cuts);
      next_ = std::move(node);
      return;
    }
    std::vector<int> fractional = indices(model_->whole_columns());
    std::erase_if(fractional, [&](int column) { return std::min(values[column], 1 - values[column]) < kWhole; });
    fix_by_reduced_costs(node, outcome.bound);
    try_plan(node, values, fractional, effort);
    if (prunes(node.bound)) return;
    if (fractional.empty()) return branch_blindly(std::move(node), values, effort);
    split(std::move(node), choose_branch(fractional, values, outcome.bound), values);
  }

  /// Gives the plan's cost, which is infinite if the values are no plan.
  double offer(const std::vector<double>& values, Effort& effort) {
    const std::vector<Share> shares = model_->shares(values);
    if (std::ranges::count(shares, kNone, &Share::site) > 0) return kInfinity;
    const SharedSolution solution = complete_solution(
        problem_, shares, with_plants(problem_.upstream, prices_, model_->open_plants(values)), effort);
    if (!solution) return kInfinity;
    if (solution->cost < known_cost_) {
      adopt(*solution);
      yield_.solution = solution;
    }
    return solution->cost;
  }

  void try_plan(const LpNode& node, const std::vector<double>& values, const std::vector<int>& fractional,
                Effort& effort) {
    const bool whole_lanes = fractional.empty() || fractional.back() < model_->facilities();
    if (fractional.empty() || (whole_lanes && (visited_ % 4 == 0 || known_cost_ == kInfinity))) offer(values, effort);
    if (fractional.empty() || fractional.front() < model_->facilities()) return;
    Proposal proposal{model_->open_sites(values), node.bound,
                      problem_.upstream.has_choice() ? model_->open_plants(values) : std::vector<int>{}};
    if (problem_.is_priced() && !problem_.distribution.split) {
      for (const Share& share : model_->shares(values)) proposal.site_of.push_back(share.site);
    }
    if (yield_.proposals.empty() || yield_.proposals.back().open != proposal.open)
      yield_.proposals.push_back(std::move(proposal));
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
    if (problem_.distribution.split) return close(node.bound);
    const int failures = effort.failed_lps;
    const double cost = offer(fixed, effort);
    close(effort.failed_lps > failures ? node.bound : cost);
  }

  void learn(const Fixing& fixing, double unit_gain) {
    history_[fixing.column].add(fixing.up, std::max(0.0, unit_gain));
    usual_[fixing.column < model_->facilities() ? 0 : 1].add(fixing.up, std::max(0.0, unit_gain));
  }

  [[nodiscard]] double score_of(int column, double down_gain, double up_gain, double bound) const {
    const double least = kWhole * std::abs(bound) + std::numeric_limits<double>::min();
    return std::sqrt(std::max(down_gain, least)) * std::sqrt(std::max(up_gain, least)) *
           (column < model_->facilities() ? strategy_.site_priority : 1);
  }

  [[nodiscard]] Branch guess(int column, double value, double bound) const {
    const auto gain = [&](int side) {
      return (history_[column].trials[side] > 0 ? history_[column] : usual_[column < model_->facilities() ? 0 : 1])
          .gain[side];
    };
    return {
        .column = column,
        .score = score_of(column, gain(0) * value, gain(1) * (1 - value), bound) * (1 + kWhole * value * (1 - value))};
  }

  Branch try_branch(int column, double value, double bound, const SafeLp::Basis& basis) {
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

  /// Reliability branching: columns with little history are tried for a few pivots on each side.
  Branch choose_branch(const std::vector<int>& fractional, const std::vector<double>& values, double bound) {
    std::vector<Branch> candidates;
    candidates.reserve(fractional.size());
    for (const int column : fractional) candidates.push_back(guess(column, values[column], bound));
    std::ranges::stable_sort(candidates, std::greater{}, &Branch::score);
    const SafeLp::Basis basis = lp_->basis();
    Branch best;
    int trials = 0;
    for (Branch& branch : candidates) {
      const bool is_free = lp_->low(branch.column) < lp_->high(branch.column);
      if (is_free && std::ranges::min(history_[branch.column].trials) < kTrialsToTrust && ++trials <= kTrialsPerNode)
        branch = try_branch(branch.column, values[branch.column], bound, basis);
      if (branch.score > best.score || best.column == kNone) best = branch;
      if (best.score == kInfinity) break;
    }
    return best;
  }

  void split(LpNode node, const Branch& branch, const std::vector<double>& values) {
    constexpr double kUpFirstFrom = 0.3;
    has_branched_ = true;
    const double value = values[branch.column];
    const bool up_first = branch.bounds[1] < cutoff() && (value > kUpFirstFrom || branch.bounds[0] >= cutoff());
    const double best_bound = std::min(node.bound, least_waiting());
    node.cut_rounds = visited_ % kNodesPerCutRound == 0 ? 1 : 0;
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
    if (count(nodes_) <= kMostNodes / (1 + model_->whole_columns() / 100)) return;
    close(nodes_.rbegin()->first);
    nodes_.erase(std::prev(nodes_.end()));
  }

  const Problem& problem_;
  Strategy strategy_;
  std::optional<LpModel> model_;
  std::optional<SafeLp> lp_;
  std::multimap<double, LpNode> nodes_;
  std::optional<LpNode> next_;
  double closed_ = kInfinity;  ///< The least bound of the nodes that were pruned, solved or given up.
  std::vector<History> history_;
  std::array<History, 2> usual_;  ///< Of the sites, and of the lanes.
  double known_cost_ = kInfinity;
  Prices prices_;
  std::vector<double> optimum_;
  std::int64_t visited_ = 0;
  bool has_branched_ = false;
  Yield yield_;
};

}  // namespace

std::unique_ptr<Prover> make_lp_tree(const Problem& problem) { return std::make_unique<LpTree>(problem); }

bool suits_lp_tree(const Problem& problem) {
  return problem.is_dense() && problem.distribution.units() > 0 && LpModel::size_of(problem) <= kMostColumns;
}

}  // namespace echelon
