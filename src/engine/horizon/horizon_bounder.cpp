// The climbing bounder over all periods. It branches on whether a facility is open in a stage, and a leaf gets the
// bound of each period's LP and the cost of its changes.

#include "engine/horizon/horizon_bounder.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/flow/design_lp.hpp"
#include "core/supply/prices.hpp"
#include "engine/horizon/horizon_relaxation.hpp"
#include "engine/joint/climbing_bounder.hpp"
#include "engine/joint/joint_bounder.hpp"

namespace echelon {
namespace {

/// An iteration passes over all periods, so the steps shrink sooner than for one.
constexpr ClimbingBounder::Paces kHorizonPaces{
    .cold = {.iterations = 300, .first_step = 0.1, .longest_step = 0.3, .patience = 6},
    .refining = {.iterations = 120, .first_step = 0.05, .longest_step = 1, .patience = 5},
    .node = {.iterations = 35, .first_step = 0.05, .longest_step = 2, .patience = 3}};

class HorizonBounder : public ClimbingBounder {
 public:
  explicit HorizonBounder(HorizonGround& ground)
      : ClimbingBounder(kHorizonPaces), ground_(ground), horizon_(ground.horizon) {}

 private:
  /// A period that is too small for a coarse level keeps its fine one.
  [[nodiscard]] std::vector<const JointGround::Level*> levels(bool coarse) const {
    std::vector<const JointGround::Level*> all;
    for (const std::unique_ptr<JointGround>& period : ground_.joint) {
      if (!period) {
        all.push_back(nullptr);
      } else {
        all.push_back(coarse && period->coarse() != nullptr ? period->coarse() : &period->fine());
      }
    }
    return all;
  }

  Climbable& set_up(const Deadline& deadline) override {
    for (const std::unique_ptr<JointGround>& period : ground_.joint) {
      if (period) period->build(deadline);
    }
    for (int stage = 0; stage < count(horizon_.stages); ++stage)
      use_to_cover_.push_back(use_to_cover(horizon_.problems[horizon_.busiest(horizon_.stages[stage].periods)]));
    return relaxation_.emplace(horizon_, levels(false));
  }

  [[nodiscard]] bool has_coarse() const override { return levels(true) != levels(false); }

  std::unique_ptr<Climbable> make_coarse(std::vector<DcStatus>& status) override {
    status = horizon_.status();
    return std::make_unique<HorizonRelaxation>(horizon_, levels(true));
  }

  [[nodiscard]] std::vector<double> refine(const Climbable& climbed,
                                           const std::vector<double>& multipliers) const override {
    const auto& coarse = dynamic_cast<const HorizonRelaxation&>(climbed);
    std::vector<double> refined(relaxation_->size());
    for (int period = 0; period < horizon_.periods(); ++period) {
      const JointGround* own = ground_.joint[period].get();
      if (own == nullptr) continue;
      const std::vector<double> part = coarse.part_of(multipliers, period);
      relaxation_->put_part(own->coarse() != nullptr ? own->refine(part, coarse.period(period)->prices()) : part,
                            period, refined);
    }
    std::copy_n(multipliers.rbegin(), coarse.counts(), refined.rbegin());
    return refined;
  }

  [[nodiscard]] double level_that_prunes(double known_cost) const override {
    return pruning_level(horizon_, known_cost);
  }

  [[nodiscard]] double stake(int opening) const override {
    const int facility = opening % horizon_.facilities();
    const Stage& stage = horizon_.stages[opening / horizon_.facilities()];
    const Asset& asset = horizon_.assets[horizon_.asset_of[facility]];
    double cost = kTiny + stage.discount * (asset.changes.opening[asset.state_of(facility)] + asset.changes.closing);
    for (const int period : stage.periods) {
      const Problem& problem = horizon_.problems[period];
      const double stock = problem.has_stock(facility) ? problem.stock[facility].at(problem.most_load(facility)) : 0;
      cost += horizon_.factor[period] * (problem.facilities.fixed_cost[facility] + stock);
    }
    const Problem& any = horizon_.problems.front();
    return cost * (any.is_gate(facility) || any.upstream.is_hub(facility) ? kGatePriority : 1);
  }

  void propose(const std::vector<DcStatus>& status, double bound, Explored& result) const override {
    Schedule schedule;
    for (int stage = 0; stage < count(horizon_.stages); ++stage) {
      const int first = horizon_.opening(stage, 0);
      const std::vector<DcStatus> own_status(status.begin() + first, status.begin() + first + horizon_.facilities());
      const std::vector<double> own(openness().begin() + first, openness().begin() + first + horizon_.facilities());
      Proposal rounded = round_openness(horizon_.problems[horizon_.busiest(horizon_.stages[stage].periods)], own_status,
                                        own, use_to_cover_[stage]);
      std::ranges::copy(rounded.gates, std::back_inserter(rounded.open));
      schedule.push_back(std::move(rounded.open));
    }
    result.proposals.push_back({horizon_.openings(schedule), bound});
  }

  /// The LP of each period, with the chord of each site's stock.
  double bound_leaf(const Node& node, Explored& result, Effort& effort) override {
    std::vector<int> open = indices(count(node.restriction.status));
    std::erase_if(open, [&](int opening) { return node.restriction.status[opening] != DcStatus::kOpen; });
    const Schedule schedule = horizon_.schedule(open);
    double bound = 0;
    for (int period = 0; period < horizon_.periods(); ++period) {
      const Problem& problem = horizon_.problems[period];
      const std::vector<int>& design = schedule[horizon_.stage_of[period]];
      const std::vector<int> sites = sites_among(problem, design);
      if (!problem.facilities.quotas.allows(design) || !problem.distribution.could_serve(sites)) return kInfinity;
      const JointRelaxation* own = relaxation_->period(period);
      Prices prices = with_gates(problem, own != nullptr ? own->prices() : zero_prices(problem), design);
      for (int site = 0; site < count(prices.stock); ++site)
        prices.stock[site] = problem.stock[site].chord_slope(0, problem.most_load(site));
      const double least = DesignLp(problem, sites, {std::move(prices)}, effort).solve().bound;
      if (least == kInfinity) return kInfinity;
      bound += horizon_.factor[period] * std::max(0.0, least);
    }
    bound += horizon_.change_cost(schedule);
    result.proposals = {{std::move(open), std::max(node.bound, bound)}};
    return bound;
  }

  HorizonGround& ground_;
  const Horizon& horizon_;
  std::vector<double> use_to_cover_;  ///< By stage.
  std::optional<HorizonRelaxation> relaxation_;
};

}  // namespace

std::unique_ptr<Bounder> make_horizon_bounder(HorizonGround& ground) {
  return std::make_unique<HorizonBounder>(ground);
}

}  // namespace echelon
