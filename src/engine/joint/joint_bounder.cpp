#include "engine/joint/joint_bounder.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "core/flow/design_lp.hpp"
#include "engine/bound/climb.hpp"
#include "engine/bound/root.hpp"
#include "engine/joint/joint_relaxation.hpp"

namespace echelon {
namespace {

// A first bound from nothing; from the coarse one's multipliers; where only the prices are wanted; and at a node, where
// many short climbs raise the tree's bound faster than few long ones.
constexpr Climb::Pace kColdPace{.iterations = 500, .first_step = 0.1, .longest_step = 0.3, .patience = 15};
constexpr Climb::Pace kRefiningPace{.iterations = 300, .first_step = 0.05, .longest_step = 1, .patience = 8};
constexpr Climb::Pace kPricingPace{.iterations = 300, .first_step = 0.1, .longest_step = 0.3, .patience = 10};
constexpr Climb::Pace kNodePace{.iterations = 35, .first_step = 0.15, .longest_step = 2, .patience = 3};
/// In branching, against a site of the same fixed cost: a gate or a hub changes what every site pays.
constexpr double kGatePriority = 10;

Climb::Terrain terrain_of(const MultiplierLayout& layout) {
  return {.scales = layout.step_scale, .values = layout.values, .facilities = count(layout.gated_by)};
}

/// The likeliest facilities that the counts allow, with enough capacity.
Proposal round_openness(const Problem& problem, const std::vector<DcStatus>& status,
                        const std::vector<double>& openness, double use_to_cover) {
  std::vector<int> order = indices(count(status));
  std::erase_if(order, [&](int facility) { return status[facility] == DcStatus::kClosed; });
  std::ranges::stable_sort(order, std::greater{},
                           [&](int at) { return status[at] == DcStatus::kOpen ? 2 : openness[at]; });
  // Of sites and of gates: how many the relaxation opens, and the capacity that is still missing.
  std::array<double, 2> wanted{-0.5, -0.5};
  std::array<double, 2> missing{problem.distribution.load_to_cover(), use_to_cover};
  for (const int facility : order) wanted[problem.is_gate(facility) ? 1 : 0] += openness[facility];
  Tally tally(problem.facilities.quotas);
  Proposal proposal{{}, 0};
  for (const int facility : order) {
    const bool is_gate = problem.is_gate(facility);
    const int kind = is_gate ? 1 : 0;
    const bool is_wanted = wanted[kind] > 0 || missing[kind] > 0 || tally.is_wanted(facility);
    if (status[facility] != DcStatus::kOpen && !(is_wanted && tally.has_room(facility))) continue;
    tally.add(facility, 1);
    wanted[kind] -= 1;
    missing[kind] -= is_gate ? problem.gate_capacity(facility) : problem.distribution.capacity[facility];
    (is_gate ? proposal.gates : proposal.open).push_back(facility);
  }
  std::ranges::sort(proposal.open);
  std::ranges::sort(proposal.gates);
  return proposal;
}

class JointBounder : public Bounder {
 public:
  JointBounder(std::shared_ptr<JointGround> ground, bool for_bound)
      : ground_(std::move(ground)), problem_(ground_->problem()), for_bound_(for_bound) {}

  Explored explore(const Errand& errand, Effort& effort) override {
    Node node = errand.nodes.front();
    if (!relaxation_ && !set_up(effort.deadline)) return {.nodes = {node}};
    const double known_cost = errand.best ? errand.best->cost : kInfinity;
    slice_ = errand.slice;
    cutoff_ = pruning_level(problem_, known_cost);
    if (!node.multipliers && ground_->coarse() != nullptr && !is_coarse_done_)
      return climb_coarse(std::move(node), known_cost, effort);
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

 private:
  bool set_up(const Deadline& deadline) {
    try {
      ground_->build(deadline);
    } catch (const OutOfTime&) {
      return false;
    }
    relaxation_.emplace(ground_->fine().tiles, ground_->fine().layout);
    return true;
  }

  bool step(JointRelaxation& relaxation, double known_cost) {
    relaxation.find_slope(slope_);
    const double size =
        std::max({climb_->magnitude(), std::abs(climb_->bound()), known_cost < kInfinity ? known_cost : 0});
    return climb_->step(slope_, relaxation.openings(), size > 0 ? size : 1, known_cost);
  }

  /// For one slice. True once the climb is done.
  bool advance(JointRelaxation& relaxation, double known_cost, double cutoff, Effort& effort) {
    bool is_done = false;
    for (const Work end = effort.work + slice_; !is_done && effort.work < end && !effort.deadline.passed();) {
      climb_->note(relaxation.evaluate(climb_->trial()));
      is_done = climb_->bound() >= cutoff || !step(relaxation, known_cost);
      effort.work += 2 * relaxation.take_work() + Work{8} * count(climb_->best());
    }
    return is_done;
  }

  /// The coarse bound proves nothing, but its multipliers save the root most of its iterations.
  Explored climb_coarse(Node root, double known_cost, Effort& effort) {
    const JointGround::Level& level = *ground_->coarse();
    const std::vector<DcStatus>& status = level.tiles.problem().facilities.status;
    if (!coarse_) {
      is_coarse_done_ = !coarse_.emplace(level.tiles, level.layout).restrict_to(status);
      climb_.emplace(terrain_of(level.layout), coarse_->to_relative(coarse_->first_multipliers(nullptr), nullptr),
                     kColdPace);
    }
    Explored result{.nodes = {std::move(root)}};
    // A bound far above a plan means that the bundles allow none.
    const double hopeless = 2 * known_cost;
    is_coarse_done_ = is_coarse_done_ || advance(*coarse_, kInfinity, hopeless, effort);
    if (std::isfinite(climb_->bound()) && climb_->bound() < hopeless) {
      propose(status, -kInfinity, result);
      std::vector<double> multipliers = coarse_->to_absolute(climb_->best());
      if (is_coarse_done_)
        result.nodes[0].multipliers =
            std::make_shared<const std::vector<double>>(ground_->refine(multipliers, coarse_->prices()));
    }
    if (is_coarse_done_) {
      climb_.reset();
      coarse_.reset();
    }
    return result;
  }

  bool begin(const Node& node, const Solution* plan) {
    climb_.reset();
    if (!relaxation_->restrict_to(node.restriction.status)) return false;
    std::vector<double> start = node.multipliers ? *node.multipliers : relaxation_->first_multipliers(plan);
    const Climb::Pace root_pace = node.multipliers ? kRefiningPace : (for_bound_ ? kColdPace : kPricingPace);
    climb_.emplace(terrain_of(ground_->fine().layout), relaxation_->to_relative(std::move(start), plan),
                   node.is_root ? root_pace : kNodePace);
    return true;
  }

  void propose(const std::vector<DcStatus>& status, double bound, Explored& result) const {
    Proposal proposal = round_openness(problem_, status, climb_->openness(), ground_->fine().layout.use_to_cover);
    proposal.bound = bound;
    proposal.site_price = relaxation_->site_prices();
    if (problem_.distribution.could_serve(proposal.open)) result.proposals.push_back(std::move(proposal));
  }

  void close(double bound) { result_.closed = std::min(result_.closed, bound); }

  void conclude(Node node, bool is_done, Effort& effort) {
    left_at_ = node.multipliers = std::make_shared<const std::vector<double>>(relaxation_->to_absolute(climb_->best()));
    if ((is_done || node.is_root) && !effort.deadline.passed()) {
      relaxation_->evaluate(climb_->best(), true);
      propose(node.restriction.status, node.bound, result_);
      if (node.is_root) result_.guide = make_guide(node, effort);
      if (is_done) return branch(std::move(node), effort);
    }
    result_.nodes.push_back(std::move(node));
  }

  std::shared_ptr<const Guide> make_guide(const Node& node, Effort& effort) const {
    Guide guide = guide_from(std::make_shared<const PricedCosts>(problem_, relaxation_->prices()), *relaxation_,
                             node.restriction.status);
    guide.openness.assign(climb_->openness().begin(), climb_->openness().begin() + problem_.distribution.sites());
    guide.unit_value = relaxation_->unit_values();
    effort.work += guide.costs->work_to_build();
    return std::make_shared<const Guide>(std::move(guide));
  }

  /// Fixes the facilities whose other choice is pruned, and gives the one of the rest that is most in doubt.
  int fix_and_choose(std::vector<DcStatus>& status) {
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
      const double openness = climb_->openness()[facility];
      const double score = (openness + kLeastDoubt) * (1 + kLeastDoubt - openness) *
                           (problem_.facilities.fixed_cost[facility] + kTiny) *
                           (problem_.is_gate(facility) || problem_.upstream.is_hub(facility) ? kGatePriority : 1);
      if (score > best_score) std::tie(best_score, chosen) = std::pair(score, facility);
    }
    return chosen;
  }

  /// Lanes are not branched on, so a leaf keeps the bound of its LP unless units may be split.
  void close_leaf(const Node& node, Effort& effort) {
    std::vector<int> open = indices(problem_.facilities.size());
    std::erase_if(open, [&](int facility) { return node.restriction.status[facility] != DcStatus::kOpen; });
    const std::vector<int> sites = sites_among(problem_, open);
    if (!problem_.facilities.quotas.allows(open) || !problem_.distribution.could_serve(sites)) return;
    DesignLp lp(problem_, sites, {with_gates(problem_, relaxation_->prices(), open), relaxation_->site_prices()},
                effort);
    const DesignLp::Outcome outcome = lp.solve(cutoff_);
    close(std::max(node.bound, outcome.bound));
    if (!outcome.feasible) return;
    result_.proposals = {{sites,
                          std::max(node.bound, outcome.bound),
                          {open.begin() + count(sites), open.end()},
                          {},
                          lp.duals().site_price}};
    result_.solution = complete_solution(problem_, lp.shares(), lp.duals().prices, effort, sites);
  }

  void branch(Node node, Effort& effort) {
    node.is_root = false;
    const int chosen = fix_and_choose(node.restriction.status);
    if (chosen == kNone) return close_leaf(node, effort);
    for (const bool open : {true, false}) {
      Node& child = result_.nodes.emplace_back(node);
      child.restriction.status[chosen] = open ? DcStatus::kOpen : DcStatus::kClosed;
      child.bound = std::max(node.bound, relaxation_->bound_if(chosen, open));
    }
  }

  std::shared_ptr<JointGround> ground_;
  const Problem& problem_;
  bool for_bound_;
  std::optional<JointRelaxation> relaxation_;
  std::optional<JointRelaxation> coarse_;
  bool is_coarse_done_ = false;
  std::optional<Climb> climb_;  ///< Of the node that it left unfinished, which has the next for its multipliers.
  std::shared_ptr<const std::vector<double>> left_at_;
  std::vector<double> slope_;
  Work slice_ = 0;
  double cutoff_ = kInfinity;
  Explored result_;
};

}  // namespace

std::unique_ptr<Bounder> make_joint_bounder(std::shared_ptr<JointGround> ground, bool for_bound) {
  return std::make_unique<JointBounder>(std::move(ground), for_bound);
}

Node joint_root(const Problem& problem) { return {.restriction = {problem.facilities.status}, .is_root = true}; }

}  // namespace echelon
