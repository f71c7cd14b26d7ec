// The climbing bounder for one period. Designs are rounded from how often the relaxation opened each facility, and a
// leaf gets the bound of its design's LP.

#include "engine/joint/joint_bounder.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "core/flow/design_lp.hpp"
#include "engine/bound/climb.hpp"
#include "engine/bound/root.hpp"
#include "engine/joint/climbing_bounder.hpp"
#include "engine/joint/joint_relaxation.hpp"

namespace echelon {
namespace {

/// Longer climbs give a higher bound at the root, and delay the designs that the searches wait for.
constexpr Climb::Pace kColdPace{.iterations = 500, .first_step = 0.1, .longest_step = 0.3, .patience = 15};
constexpr Climb::Pace kRefiningPace{.iterations = 300, .first_step = 0.05, .longest_step = 1, .patience = 8};
constexpr Climb::Pace kNodePace{.iterations = 35, .first_step = 0.15, .longest_step = 2, .patience = 3};
/// Where only the prices are wanted.
constexpr Climb::Pace kPricingPace{.iterations = 300, .first_step = 0.1, .longest_step = 0.3, .patience = 10};

class JointBounder : public ClimbingBounder {
 public:
  JointBounder(std::shared_ptr<JointGround> ground, bool for_bound)
      : ClimbingBounder({for_bound ? kColdPace : kPricingPace, kRefiningPace, kNodePace}),
        ground_(std::move(ground)),
        problem_(ground_->problem()) {}

 private:
  Climbable& set_up(const Deadline& deadline) override {
    ground_->build(deadline);
    return relaxation_.emplace(ground_->fine().tiles, ground_->fine().layout);
  }

  [[nodiscard]] bool has_coarse() const override { return ground_->coarse() != nullptr; }

  std::unique_ptr<Climbable> make_coarse(std::vector<DcStatus>& status) override {
    const JointGround::Level& level = *ground_->coarse();
    status = level.tiles.problem().facilities.status;
    return std::make_unique<JointRelaxation>(level.tiles, level.layout);
  }

  [[nodiscard]] std::vector<double> refine(const Climbable& coarse,
                                           const std::vector<double>& multipliers) const override {
    return ground_->refine(multipliers, dynamic_cast<const JointRelaxation&>(coarse).prices());
  }

  [[nodiscard]] double level_that_prunes(double known_cost) const override {
    return pruning_level(problem_, known_cost);
  }

  [[nodiscard]] double stake(int facility) const override {
    return (problem_.facilities.fixed_cost[facility] + kTiny) *
           (problem_.is_gate(facility) || problem_.upstream.is_hub(facility) ? kGatePriority : 1);
  }

  void propose(const std::vector<DcStatus>& status, double bound, Explored& result) const override {
    Proposal proposal = round_openness(problem_, status, openness(), ground_->fine().layout.use_to_cover);
    proposal.bound = bound;
    proposal.site_price = relaxation_->site_prices();
    if (problem_.distribution.could_serve(proposal.open)) result.proposals.push_back(std::move(proposal));
  }

  void on_root(const Node& root, Explored& result, Effort& effort) const override {
    Guide guide = guide_from(std::make_shared<const PricedCosts>(problem_, relaxation_->prices()), *relaxation_,
                             root.restriction.status);
    guide.openness.assign(openness().begin(), openness().begin() + problem_.distribution.sites());
    guide.unit_value = relaxation_->unit_values();
    effort.work += guide.costs->work_to_build();
    result.guide = std::make_shared<const Guide>(std::move(guide));
  }

  /// Lanes are not branched on, so a leaf keeps the bound of its LP unless units may be split.
  double bound_leaf(const Node& node, Explored& result, Effort& effort) override {
    std::vector<int> open = indices(problem_.facilities.size());
    std::erase_if(open, [&](int facility) { return node.restriction.status[facility] != DcStatus::kOpen; });
    const std::vector<int> sites = sites_among(problem_, open);
    if (!problem_.facilities.quotas.allows(open) || !problem_.distribution.could_serve(sites)) return kInfinity;
    DesignLp lp(problem_, sites, {with_gates(problem_, relaxation_->prices(), open), relaxation_->site_prices()},
                effort);
    const DesignLp::Outcome outcome = lp.solve(cutoff());
    if (!outcome.feasible) return outcome.bound;
    result.proposals = {{sites,
                         std::max(node.bound, outcome.bound),
                         {open.begin() + count(sites), open.end()},
                         {},
                         lp.duals().site_price}};
    result.solution = complete_solution(problem_, lp.shares(), lp.duals().prices, effort, sites);
    return outcome.bound;
  }

  std::shared_ptr<JointGround> ground_;
  const Problem& problem_;
  std::optional<JointRelaxation> relaxation_;
};

}  // namespace

Proposal round_openness(const Problem& problem, const std::vector<DcStatus>& status,
                        const std::vector<double>& openness, double use_to_cover) {
  std::vector<int> order = indices(count(status));
  std::erase_if(order, [&](int facility) { return status[facility] == DcStatus::kClosed; });
  std::ranges::stable_sort(order, std::greater{},
                           [&](int at) { return status[at] == DcStatus::kOpen ? 2 : openness[at]; });
  // What is still missing of as many as the relaxation opens, rounded, and of the capacity that the load takes.
  struct Missing {
    double number = -0.5;
    double capacity = 0;
  };
  Missing of_sites{.capacity = problem.distribution.load_to_cover()};
  Missing of_gates{.capacity = use_to_cover};
  const auto missing_like = [&](int facility) -> Missing& { return problem.is_gate(facility) ? of_gates : of_sites; };
  for (const int facility : order) missing_like(facility).number += openness[facility];
  Tally tally(problem.facilities.quotas);
  Proposal proposal{{}, 0};
  for (const int facility : order) {
    Missing& missing = missing_like(facility);
    const bool is_wanted = missing.number > 0 || missing.capacity > 0 || tally.is_wanted(facility);
    if (status[facility] != DcStatus::kOpen && !(is_wanted && tally.has_room(facility))) continue;
    tally.add(facility, 1);
    missing.number -= 1;
    if (problem.is_gate(facility)) {
      missing.capacity -= problem.gate_capacity(facility);
      proposal.gates.push_back(facility);
    } else {
      missing.capacity -= problem.distribution.capacity[facility];
      proposal.open.push_back(facility);
    }
  }
  std::ranges::sort(proposal.open);
  std::ranges::sort(proposal.gates);
  return proposal;
}

std::unique_ptr<Bounder> make_joint_bounder(std::shared_ptr<JointGround> ground, bool for_bound) {
  return std::make_unique<JointBounder>(std::move(ground), for_bound);
}

Node joint_root(const Problem& problem) { return {.restriction = {problem.facilities.status}, .is_root = true}; }

}  // namespace echelon
