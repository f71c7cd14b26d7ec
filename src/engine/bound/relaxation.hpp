#pragma once

#include <vector>

#include "core/supply/prices.hpp"
#include "engine/bound/cover.hpp"
#include "engine/bound/knapsack.hpp"
#include "engine/bound/lane_core.hpp"
#include "engine/bound/quota_cover.hpp"

namespace echelon {

/// A branching decision on one lane.
struct LaneRule {
  int unit;
  int site;
  bool forced;  ///< Else forbidden.
};

/// The part of the plans that one node of the tree stands for.
struct Restriction {
  std::vector<DcStatus> status;
  std::vector<LaneRule> rules{};  ///< Only on sites that `status` opens.
};

/// The Lagrangian relaxation of "each customer is served once". With a value on each unit, what is left is a
/// knapsack for each site and the choice of sites that cover the total load. Any values give a valid bound.
class Relaxation {
 public:
  /// Without a core, `costs` must have rows.
  explicit Relaxation(const PricedCosts& costs, const LaneCore* core = nullptr);

  /// False if the restriction is plainly infeasible.
  bool restrict_to(const Restriction& restriction);
  /// The bound B(u) of docs/formulation.md at these unit values, or infinity if there is no plan. `thorough` solves
  /// every knapsack, which sharpens `bound_if`.
  double evaluate(const std::vector<double>& unit_value, bool thorough = false);

  /// The last evaluation's choice, with the forced lanes.
  [[nodiscard]] const std::vector<int>& open() const { return open_; }
  /// How far the site at this position of `open()` is open.
  [[nodiscard]] double weight(int at) const { return weights_[at]; }
  [[nodiscard]] const std::vector<Share>& shares() const { return shares_; }
  /// A site's fixed cost less what it gains from units.
  [[nodiscard]] double net_cost(int site) const { return sites_[site].net_cost; }
  [[nodiscard]] const std::vector<Pick>& picks(int site) const { return sites_[site].picks; }
  /// For an undecided site: its net cost less the worth of its capacity and its place in the counts.
  [[nodiscard]] double reduced_cost(int site) const {
    return choice_->reduced(sites_[site].item, net_costs_[sites_[site].item]);
  }
  /// For an undecided site: the bound if it had to be open, or had to be closed.
  [[nodiscard]] double bound_if(int site, bool open) const;
  [[nodiscard]] double capacity_price() const { return choice_->capacity_price(); }
  [[nodiscard]] const PricedCosts& costs() const { return costs_; }
  [[nodiscard]] const LaneCore* core() const { return core_; }
  [[nodiscard]] const Distribution& distribution() const { return costs_.distribution(); }
  Work take_work() { return std::exchange(work_, 0) + knapsack_.take_work() + choice_->take_work(); }

 private:
  struct SiteState {
    LoadRange range{0, 0};
    std::vector<int> forbidden;
    Knapsack::Memory memory;
    std::vector<Pick> picks;
    double net_cost = 0;
    int item = kNone;  ///< Position among the undecided sites.
    bool solved = false;
    bool chosen = false;
  };

  GainRow gains(int site);
  void solve_site(int site);
  const SiteChoice::Result& choose_sites(bool thorough);

  const PricedCosts& costs_;
  const LaneCore* core_;
  Knapsack knapsack_;
  Cover cover_;
  QuotaCover quota_cover_;
  SiteChoice* choice_;
  std::vector<double> gathered_;
  std::vector<double> weights_;
  std::vector<SiteState> sites_;
  std::vector<int> forced_open_;
  std::vector<int> undecided_;
  std::vector<Share> forced_lanes_;
  std::vector<double> value_;  ///< Minus infinity for units that the restriction places.
  std::vector<double> net_costs_;
  std::vector<int> open_;
  std::vector<Share> shares_;
  double lp_bound_ = 0;
  double prohibitive_ = 1;
  Work work_ = 0;
};

}  // namespace echelon
