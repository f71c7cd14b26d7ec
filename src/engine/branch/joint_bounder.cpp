// Once a node's climb is done, openings whose other choice is pruned are fixed, and the node is split on the one that
// is most in doubt for what is at stake. Designs are rounded from how often the relaxation opened each facility, and a
// leaf gets the bound of each period's LP.
#include "engine/branch/joint_bounder.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <limits>
#include <memory>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "core/flow/exact.hpp"
#include "core/flow/schedule_lp.hpp"
#include "core/supply/tangents.hpp"
#include "engine/relax/horizon_relaxation.hpp"
#include "engine/relax/openness.hpp"

namespace echelon {
namespace {

/// Longer climbs give a higher bound at the root, and delay the tree and the designs that the searches wait for.
constexpr Climb::Pace kColdPace{260, 0.006, 0.3, 5, {.iterations = 60, .first_step = 0.1, .last_step = 0.012}};
constexpr int kCoarseIterations = 110;
constexpr Climb::Pace kRefiningPace{90, 0.006, 0.3, 4, {.iterations = 50, .first_step = 0.03, .last_step = 0.005}};
/// Short steps, since the sites' own multipliers must follow.
constexpr Climb::Pace kInletPace{100, 0.006, 0.3, 4, {.iterations = 70, .first_step = 0.012, .last_step = 0.001}};
/// As a share of the bound: what a climb with inlets must gain to be followed by another.
constexpr double kGainToClimbAgain = 3e-4;
/// Many short climbs raise the tree's bound faster than few long ones.
constexpr Climb::Pace kNodePace{.iterations = 30,
                                .roaming = {.iterations = 30, .first_step = 0.015, .last_step = 0.002}};
constexpr Work kWorkOfAPhase = 3'000'000'000;
constexpr int kFewestRoaming = 30;
/// A root that is below this share of the coarse bound after so many steps starts afresh: the bundles have broken some
/// rule.
constexpr double kShareOfCoarseBound = 0.5;
constexpr int kStepsToRecover = 15;
/// In work. A report costs about as much as a step, and a large root makes one step in a slice.
constexpr Work kClimbingPerReport = 10;
/// Earlier designs are so rough that they take long to mend, and lead nowhere.
constexpr int kStepsToPropose = 25;
/// In branching, against a site of the same fixed cost: a gate or a hub changes what every site pays.
constexpr double kGatePriority = 10;

/// A relaxation's origins change with its next step.
Prices lasting(Prices prices) {
  if (prices.origins) prices.origins = std::make_shared<const Origins>(*prices.origins);
  return prices;
}

class JointBounder : public Bounder {
 public:
  explicit JointBounder(Ground& ground) : ground_(ground), horizon_(ground.horizon) {}

  Explored explore(const Errand& errand, Effort& effort) override {
    Node node = errand.nodes.front();
    try {
      work_on(node, errand, effort);
    } catch (const OutOfTime&) {
      left_at_.reset();
      result_ = {.nodes = {std::move(node)}};
    }
    return std::exchange(result_, {});
  }

 private:
  /// The node keeps any bound that is found, even if time runs out.
  void work_on(Node& node, const Errand& errand, Effort& effort) {
    if (ground_.joint.empty()) ground_.tile(effort);
    if (!fine_) fine_ = std::make_unique<HorizonRelaxation>(ground_, false);
    const double known_cost = errand.best ? errand.best->cost : kInfinity;
    cutoff_ = pruning_level(horizon_, known_cost);
    end_ = node.is_root ? effort.work + errand.slice : std::numeric_limits<Work>::max();
    if (!node.multipliers && wants_coarse()) {
      climb_coarse(node, known_cost, effort);
    } else if ((left_at_ && node.multipliers == left_at_) ||
               begin(node, ground_.merged != nullptr ? nullptr : errand.best.get(), effort)) {
      const bool is_done = advance(*fine_, known_cost, cutoff_, node.bound, effort);
      conclude(node, is_done, effort);
    }
  }

  [[nodiscard]] bool wants_coarse() const {
    const auto has_coarse = [](const auto& period) { return period && &period->level(true) != &period->level(false); };
    return !is_coarse_done_ && std::ranges::any_of(ground_.joint, has_coarse);
  }

  /// For one slice. True once the climb is done.
  bool advance(HorizonRelaxation& relaxation, double known_cost, double cutoff, double& bound, Effort& effort) {
    for (bool goes_on = true; goes_on;) {
      if (effort.work >= end_ || effort.deadline.passed()) return false;
      const Work before = effort.work;
      goes_on = relaxation.take_step(*climb_, known_cost, cutoff, effort);
      bound = std::max(bound, climb_->bound());
      work_until_report_ -= effort.work - before;
      if (climb_->steps() == 1) hurry(relaxation, effort.work - before);
    }
    return true;
  }

  /// Where each iteration takes long, a rough bound must come in time.
  void hurry(const HorizonRelaxation& relaxation, Work iteration) {
    const auto affordable = static_cast<int>(std::min<Work>(kWorkOfAPhase / iteration, kColdPace.iterations));
    const bool is_coarse = &relaxation == coarse_.get();
    climb_->hurry(std::max(kFewestRoaming, affordable), is_coarse ? affordable / 2 : kColdPace.iterations);
  }

  /// The coarse bound proves nothing, but its multipliers save the root most of its iterations.
  void climb_coarse(Node root, double known_cost, Effort& effort) {
    Node& node = result_.nodes.emplace_back(std::move(root));
    const std::vector<DcStatus> status = ground_.coarse_status();
    if (!coarse_) {
      coarse_ = std::make_unique<HorizonRelaxation>(ground_, true);
      is_coarse_done_ = !coarse_->restrict_to(status);
      if (is_coarse_done_) return;
      Climb::Pace pace = coarse_->suited(kColdPace);
      pace.iterations = kCoarseIterations;
      climb_ = std::make_unique<Climb>(
          coarse_->terrain(), coarse_->to_relative(coarse_->first_multipliers(nullptr, effort), nullptr, effort), pace);
    }
    // A bound far above a plan means that the bundles allow none.
    const double hopeless = 2 * known_cost;
    is_coarse_done_ = advance(*coarse_, known_cost, hopeless, coarse_bound_, effort);
    if (std::isfinite(climb_->bound()) && climb_->bound() < hopeless) {
      propose(status, -kInfinity, is_coarse_done_);
      if (is_coarse_done_) {
        result_.coarse_root = std::make_shared<const CoarseRoot>(
            CoarseRoot{climb_->bound(), coarse_->to_absolute(climb_->best(), effort)});
        node.multipliers = std::make_shared<const std::vector<double>>(
            fine_->refined(*coarse_, result_.coarse_root->multipliers, effort));
      }
    }
    if (!is_coarse_done_) return;
    if (!node.multipliers) coarse_bound_ = -kInfinity;
    climb_.reset();
    coarse_.reset();
  }

  bool begin(const Node& node, const Solution* plan, Effort& effort) {
    climb_.reset();
    bound_before_ = node.bound;
    fine_->see_inlets(node.sees_inlets);
    if (!fine_->restrict_to(node.restriction.status)) return false;
    std::vector<double> start = node.multipliers ? *node.multipliers : fine_->first_multipliers(plan, effort);
    const Climb::Pace& root_pace = node.sees_inlets ? kInletPace : (node.multipliers ? kRefiningPace : kColdPace);
    climb_ = std::make_unique<Climb>(fine_->terrain(), fine_->to_relative(std::move(start), plan, effort),
                                     fine_->suited(node.is_root ? root_pace : kNodePace));
    return true;
  }

  void close(double bound) { result_.closed = std::min(result_.closed, bound); }

  void conclude(Node node, bool is_done, Effort& effort) {
    left_at_.reset();
    if (node.bound >= cutoff_) return close(node.bound);
    const bool has_had_its_chance = node.is_root && (is_done || climb_->steps() >= kStepsToRecover);
    if (has_had_its_chance && node.bound < kShareOfCoarseBound * std::exchange(coarse_bound_, -kInfinity)) {
      node.multipliers = nullptr;
      return result_.nodes.push_back(std::move(node));
    }
    if (is_done || !node.multipliers || work_until_report_ <= 0) {
      const Work before = effort.work;
      report(node, is_done, effort);
      work_until_report_ = kClimbingPerReport * (effort.work - before);
      if (node.bound >= cutoff_) return close(node.bound);
      if (is_done && climbs_again(node)) return result_.nodes.push_back(std::move(node));
      if (is_done && !effort.deadline.passed()) return branch(std::move(node), effort);
    }
    left_at_ = node.multipliers;
    result_.nodes.push_back(std::move(node));
  }

  /// A root is climbed on with its inlets for as long as that pays. If it never did, the tree does without them.
  bool climbs_again(Node& node) {
    if (!node.is_root || !fine_->has_inlets()) return false;
    if (!node.sees_inlets) {
      without_inlets_ = node;
      return node.sees_inlets = true;
    }
    if (node.bound <= without_inlets_.bound) {
      node.sees_inlets = false;
      node.multipliers = without_inlets_.multipliers;
    }
    return node.bound - bound_before_ > kGainToClimbAgain * std::abs(node.bound);
  }

  /// What the best multipliers so far say: a closer bound, a design and a guide.
  void report(Node& node, bool is_done, Effort& effort) {
    node.multipliers = std::make_shared<const std::vector<double>>(fine_->to_absolute(climb_->best(), effort));
    if (effort.deadline.passed()) return;
    node.bound = std::max(node.bound, fine_->evaluate(climb_->best(), true, effort));
    propose(node.restriction.status, node.bound, is_done);
    if (node.is_root) make_guide(node, effort);
  }

  void propose(std::vector<DcStatus> status, double bound, bool is_done) {
    if (!is_done && climb_->steps() < kStepsToPropose) return;
    if (ground_.has_coarse_root) {
      // Designs are valued on the coarse problems, where a site that was left out has no lanes.
      const std::vector<DcStatus> coarse = ground_.coarse_status();
      for (int opening = 0; opening < count(status); ++opening) {
        if (coarse[opening] == DcStatus::kClosed) status[opening] = DcStatus::kClosed;
      }
    }
    Proposal& proposal =
        result_.proposals.emplace_back(Proposal{round_openings(horizon_, status, climb_->openness()), bound});
    if (horizon_.is_plain) proposal.site_price = fine_->period(0)->site_prices();
  }

  /// For the busiest period.
  void make_guide(const Node& root, Effort& effort) {
    const int period = horizon_.busiest();
    const Problem& problem = horizon_.problems[period];
    const JointRelaxation* own = fine_->period(period);
    if (own == nullptr) return;
    const auto costs = std::make_shared<const PricedCosts>(problem, lasting(own->prices()));
    Guide guide = horizon_.is_plain ? guide_from(costs, *own, root.restriction.status) : plain_guide(costs);
    std::copy_n(climb_->openness().begin() + horizon_.opening(horizon_.stage_of[period], 0), guide.openness.size(),
                guide.openness.begin());
    guide.unit_value = own->unit_values();
    effort.work += costs->work_to_build();
    result_.guide = std::make_shared<const Guide>(std::move(guide));
  }

  /// How much it matters whether the facility opens in the stage.
  [[nodiscard]] double stake(int opening) const {
    const int facility = opening % horizon_.facilities();
    const Stage& stage = horizon_.stages[opening / horizon_.facilities()];
    const Asset& asset = horizon_.assets[horizon_.asset_of[facility]];
    double cost = kTiny + stage.discount * (asset.changes.opening[asset.state_of(facility)] +
                                            asset.changes.closing[asset.state_of(facility)]);
    for (const int period : stage.periods) {
      const Problem& problem = horizon_.problems[period];
      const double stock = problem.has_stock(facility) ? problem.stock[facility].at(problem.most_load(facility)) : 0;
      cost += horizon_.factor[period] * (problem.facilities.fixed_cost[facility] + stock);
    }
    const Problem& any = horizon_.problems.front();
    return cost * (any.is_gate(facility) || any.upstream.is_hub(facility) ? kGatePriority : 1);
  }

  /// Fixes the openings whose other choice is pruned, and gives the one of the rest that is most in doubt.
  int fix_and_choose(std::vector<DcStatus>& status) {
    // It lets the stake decide among facilities that are wholly open or closed.
    constexpr double kLeastDoubt = 1e-4;
    int chosen = kNone;
    double best_score = -1;
    for (int opening = 0; opening < count(status); ++opening) {
      if (status[opening] != DcStatus::kOptional) continue;
      const double if_open = fine_->bound_if(opening, true);
      const double if_closed = fine_->bound_if(opening, false);
      if (std::max(if_open, if_closed) >= cutoff_) {
        status[opening] = if_open >= cutoff_ ? DcStatus::kClosed : DcStatus::kOpen;
        close(if_open >= cutoff_ ? if_open : if_closed);
        continue;
      }
      const double open = climb_->openness()[opening];
      const double score = (open + kLeastDoubt) * (1 + kLeastDoubt - open) * stake(opening);
      if (score > best_score) std::tie(best_score, chosen) = std::pair(score, opening);
    }
    return chosen;
  }

  void branch(Node node, Effort& effort) {
    node.is_root = false;
    const int chosen = fix_and_choose(node.restriction.status);
    if (chosen == kNone) return close(std::max(node.bound, bound_leaf(node, effort)));
    for (const bool open : {true, false}) {
      Node& child = result_.nodes.emplace_back(node);
      child.restriction.status[chosen] = open ? DcStatus::kOpen : DcStatus::kClosed;
      child.bound = std::max(node.bound, fine_->bound_if(chosen, open));
    }
  }

  /// Lanes are not branched on, so a leaf keeps the bound of its LP unless units may be split.
  double bound_leaf(const Node& node, Effort& effort) {
    std::vector<int> open = indices(count(node.restriction.status));
    std::erase_if(open, [&](int opening) { return node.restriction.status[opening] != DcStatus::kOpen; });
    std::vector<Duals> hints;
    for (int period = 0; period < horizon_.periods(); ++period) {
      const JointRelaxation* own = fine_->period(period);
      hints.push_back(own != nullptr ? Duals{own->prices(), own->site_prices()}
                                     : Duals{zero_prices(horizon_.problems[period])});
    }
    const ScheduleBound found =
        bound_schedule(ground_.whole(), horizon_.schedule(open), ground_.of_whole(std::move(hints)), cutoff_, effort);
    if (found.bound == kInfinity) return kInfinity;
    result_.solution = found.plan;
    result_.proposals = {{std::move(open), std::max(node.bound, found.bound)}};
    return found.bound;
  }

  Ground& ground_;
  const Horizon& horizon_;
  std::unique_ptr<HorizonRelaxation> fine_;
  std::unique_ptr<HorizonRelaxation> coarse_;
  bool is_coarse_done_ = false;
  double coarse_bound_ = -kInfinity;  ///< Until the fine one has been held against it.
  std::unique_ptr<Climb> climb_;      ///< Of the node that it left unfinished, which has the next for its multipliers.
  std::shared_ptr<const std::vector<double>> left_at_;
  double bound_before_ = -kInfinity;  ///< The node's, as that climb began.
  Node without_inlets_;               ///< The root, as its first climb left it.
  Work end_ = 0;                      ///< Of the slice.
  Work work_until_report_ = 0;
  double cutoff_ = kInfinity;
  Explored result_;
};

}  // namespace

std::unique_ptr<Bounder> make_joint_bounder(Ground& ground) { return std::make_unique<JointBounder>(ground); }

Node joint_root(const Horizon& horizon) { return {.restriction = {horizon.status()}, .is_root = true}; }

}  // namespace echelon
