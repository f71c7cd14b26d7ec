// A dive raises a node's bound with a short ascent, fixes the sites whose other choice is pruned, and goes on into the
// likelier child. Sites are decided before lanes. The sets of sites that it meets are handed to the searches.

#include "engine/branch/dive.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "core/supply/lane_finder.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

constexpr double kClearMargin = 0.3;  // An openness this far from a half counts as decided.
/// Below a half, since opening a site decides more than closing one.
constexpr double kOpenFirstFrom = 0.3;
// Branching takes the largest (x + a)(1 + b - x) times the size, for a value x from 0 to 1. With a and b above 0, size
// still decides among whole values; a larger a favours the lanes that are nearly taken.
constexpr double kSiteScoreAtZero = 1e-6;
constexpr double kSiteScoreAtOne = 1e-4;
constexpr double kLaneScoreAtZero = 0.1;
constexpr double kLaneScoreAtOne = 1e-3;

std::vector<int> sites_with(const Restriction& restriction, DcStatus status) {
  std::vector<int> sites;
  for (int site = 0; site < count(restriction.status); ++site) {
    if (restriction.status[site] == status) sites.push_back(site);
  }
  return sites;
}

class Diver {
 public:
  Diver(const PricedCosts& costs, const LaneCore* core, Node node, double known_cost, Effort& effort)
      : costs_(&costs),
        core_(node.sites_decided ? nullptr : core),
        node_(std::move(node)),
        known_cost_(known_cost),
        effort_(effort) {}

  Explored run(Work budget) {
    const Work end = effort_.work + budget;
    if (node_.sites_decided && problem().is_priced() && !adopt_own_prices()) return std::move(result_);
    Relaxation relaxation(*costs_, core_);
    while (tighten(relaxation) && (node_.sites_decided ? branch_on_lane() : branch_on_site(relaxation))) {
      if (effort_.work < end && !effort_.deadline.passed()) continue;
      result_.nodes.push_back(std::move(node_));
      break;
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] const Problem& problem() const { return costs_->problem(); }
  [[nodiscard]] const Distribution& distribution() const { return costs_->distribution(); }
  [[nodiscard]] double cutoff() const { return pruning_level(problem(), known_cost_); }

  /// Notes the bound of a part that gets no node. It returns false, for "no child to go on with".
  bool close(double bound) {
    result_.closed = std::min(result_.closed, bound);
    return false;
  }

  /// Closes a leaf that holds one assignment.
  bool settle(const std::vector<int>& site_of) {
    const int failures = effort_.failed_lps;
    const SharedSolution solution = complete_solution(problem(), site_of, costs_->prices(), effort_);
    offer(solution);
    if (solution) return close(solution->cost);
    return close(effort_.failed_lps > failures ? node_.bound : kInfinity);
  }

  void offer(SharedSolution solution) {
    if (!solution || solution->cost >= known_cost_) return;
    known_cost_ = solution->cost;
    result_.solution = std::move(solution);
  }

  /// The root's prices suit a mixture of many site sets. One set's own prices give it a better bound.
  bool adopt_own_prices() {
    const std::vector<int> open = sites_with(node_.restriction, DcStatus::kOpen);
    SplitOptimum split;
    if (!node_.prices) {
      split = solve_split(*costs_, open, cutoff(), effort_);
      node_.bound = std::max(node_.bound, split.bound);
      if (node_.bound >= cutoff()) return close(node_.bound);
      node_.prices = std::make_shared<const Prices>(split.prices);
    }
    costs_ = &own_costs_.emplace(problem(), *node_.prices, open);

    effort_.work += costs_->work_to_build();
    if (split.site_price.empty() || !node_.restriction.rules.empty()) return true;
    std::vector<double> values(distribution().units(), kInfinity);
    for (int slot = 0; slot < count(open); ++slot) {
      for (int at = 0; at < count(values); ++at) {
        values[at] = std::min(values[at], (*costs_)[open[slot]][at] + split.site_price[slot] * distribution().load[at]);
      }
    }
    node_.multipliers = std::make_shared<const std::vector<double>>(std::move(values));
    return true;
  }

  /// False if the node is pruned.
  bool tighten(Relaxation& relaxation) {
    if (node_.bound >= cutoff()) return close(node_.bound);
    effort_.work += work_of::sorting(distribution().sites());
    if (!relaxation.restrict_to(node_.restriction)) return false;
    const AscentPlan plan{.iterations = 20,
                          .step = core_ == nullptr ? 0.5 : 0.1,
                          .patience = 3,
                          .cutoff = cutoff(),
                          .target = known_cost_,
                          .average_shares = node_.sites_decided};
    ascent_ = ascend(relaxation, *node_.multipliers, plan, effort_);
    if (!ascent_.whole_plan.empty()) offer(complete_solution(problem(), ascent_.whole_plan, costs_->prices(), effort_));
    node_.bound = std::max(node_.bound, ascent_.bound);
    node_.multipliers = std::make_shared<const std::vector<double>>(ascent_.unit_value);
    if (node_.bound >= cutoff()) return close(node_.bound);
    return true;
  }

  /// Like `branch_on_lane`, it makes `node_` the likelier child, and returns false if there is none.
  bool branch_on_site(Relaxation& relaxation) {
    std::vector<DcStatus>& status = node_.restriction.status;
    const std::vector<int> undecided = sites_with(node_.restriction, DcStatus::kOptional);
    if (undecided.empty()) return settle_leaf();
    if (const double bound = relaxation.evaluate(ascent_.unit_value, effort_, true); bound >= cutoff())
      return close(bound);
    int chosen = kNone;
    double best_score = -1;
    for (const int site : undecided) {
      const double if_open = relaxation.bound_if(site, true);
      const double if_closed = relaxation.bound_if(site, false);
      if (if_open >= cutoff() || if_closed >= cutoff()) {
        status[site] = if_open >= cutoff() ? DcStatus::kClosed : DcStatus::kOpen;
        close(if_open >= cutoff() ? if_open : if_closed);
        continue;
      }
      const double openness = ascent_.openness[site];
      const double score =
          (openness + kSiteScoreAtZero) * (1 + kSiteScoreAtOne - openness) * distribution().capacity[site];
      if (score > best_score) {
        best_score = score;
        chosen = site;
      }
    }
    if (chosen == kNone) return true;
    std::vector<int> likely;
    bool clear = true;
    for (int site = 0; site < distribution().sites(); ++site) {
      if (ascent_.openness[site] > 0.5) likely.push_back(site);
      clear = clear && std::abs(ascent_.openness[site] - 0.5) > kClearMargin;
    }
    const bool is_new = result_.proposals.empty() || result_.proposals.back().open != likely;
    if (clear && is_new && distribution().could_serve(likely))
      result_.proposals.push_back({std::move(likely), node_.bound});
    const bool open_first = ascent_.openness[chosen] > kOpenFirstFrom;
    Node other = node_;
    other.restriction.status[chosen] = open_first ? DcStatus::kClosed : DcStatus::kOpen;
    other.bound = std::max(other.bound, relaxation.bound_if(chosen, !open_first));
    result_.nodes.push_back(std::move(other));
    status[chosen] = open_first ? DcStatus::kOpen : DcStatus::kClosed;
    return true;
  }

  bool settle_leaf() {
    std::vector<int> open = sites_with(node_.restriction, DcStatus::kOpen);
    if (!distribution().could_serve(open)) return false;
    const bool nearest_is_best = distribution().is_uncapacitated() && !problem().is_priced();
    if (core_ != nullptr && nearest_is_best) {
      return settle(nearest_sites(*costs_, open, effort_.work));
    }
    if (core_ != nullptr && !problem().is_dense()) {
      result_.proposals.push_back({std::move(open), node_.bound});
      return close(node_.bound);
    }
    if (distribution().split) {
      const SplitOptimum split = solve_split(*costs_, open, cutoff(), effort_);
      offer(split.solution);
      return close(std::max(node_.bound, split.bound));
    }
    if (!result_.proposals.empty() && result_.proposals.back().open == open) result_.proposals.pop_back();
    result_.proposals.push_back({std::move(open), node_.bound});
    node_.sites_decided = true;
    result_.nodes.push_back(std::move(node_));
    return false;
  }

  bool branch_on_lane() {
    const std::vector<int> open = sites_with(node_.restriction, DcStatus::kOpen);
    std::vector<int> slot_of(distribution().sites(), kNone);
    for (int slot = 0; slot < count(open); ++slot) slot_of[open[slot]] = slot;
    Matrix usage(distribution().units(), count(open));
    for (const Share& row : ascent_.shares) usage[row.unit][slot_of[row.site]] += row.share;
    std::vector<int> site_of(distribution().units(), kNone);
    for (const LaneRule& rule : node_.restriction.rules) {
      if (rule.forced) site_of[rule.unit] = rule.site;
      usage[rule.unit][slot_of[rule.site]] = -1;
    }
    LaneRule chosen{kNone, kNone, true};
    double best_score = -1;
    for (int unit = 0; unit < distribution().units(); ++unit) {
      if (site_of[unit] != kNone) continue;
      int likeliest = kNone;
      for (int slot = 0; slot < count(open); ++slot) {
        if (usage[unit][slot] < 0 || (*costs_)[open[slot]][unit] == kInfinity) continue;
        if (likeliest == kNone || usage[unit][slot] > usage[unit][likeliest]) likeliest = slot;
      }
      if (likeliest == kNone) return false;
      const double share = std::min(1.0, usage[unit][likeliest]);
      const double score = (share + kLaneScoreAtZero) * (1 + kLaneScoreAtOne - share) * distribution().load[unit];
      if (score > best_score) {
        best_score = score;
        chosen = {unit, open[likeliest], true};
      }
    }
    effort_.work += work_of::looping(Work{distribution().units()} * count(open));
    if (chosen.unit == kNone) return settle(site_of);
    result_.nodes.push_back(node_);
    result_.nodes.back().restriction.rules.push_back({chosen.unit, chosen.site, false});
    node_.restriction.rules.push_back(chosen);
    return true;
  }

  const PricedCosts* costs_;
  const LaneCore* core_;
  std::optional<PricedCosts> own_costs_;
  Node node_;
  double known_cost_;

  Effort& effort_;
  Ascent ascent_;
  Explored result_;
};

}  // namespace

Explored dive(const PricedCosts& costs, const LaneCore* core, Node node, double known_cost, Work budget,
              Effort& effort) {
  ECHELON_ASSERT(!costs.problem().has_charges());  // Its leaves take the supply LP for the exact cost.
  return Diver(costs, core, std::move(node), known_cost, effort).run(budget);
}

}  // namespace echelon
