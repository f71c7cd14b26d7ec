#pragma once

#include <vector>

#include "core/supply/prices.hpp"
#include "engine/relax/lane_core.hpp"
#include "engine/relax/site_relaxation.hpp"

namespace echelon {

/// A branching decision on one lane.
struct LaneRule {
  int unit;
  int site;
  bool forced;  ///< Else forbidden.
};

/// The load on one curve of stock lies in this range, as shares of its most.
struct LoadRule {
  int curve;
  double low;
  double high;
};

/// The part of the plans that one node of the tree stands for.
struct Restriction {
  std::vector<DcStatus> status;  ///< By facility. A tree at fixed prices leaves out the gates.
  std::vector<LaneRule> rules{};
  std::vector<LoadRule> loads{};  ///< A later one for the same curve lies within the earlier.
};

/// The Lagrangian relaxation of "each unit is served once", at fixed prices. Any values give a valid bound.
class Relaxation final : public SiteRelaxation {
 public:
  /// Without a core, `costs` must have rows.
  explicit Relaxation(const PricedCosts& costs, const LaneCore* core = nullptr);

  /// False if the restriction is plainly infeasible. Its rules may name only sites that it opens.
  bool restrict_to(const Restriction& restriction);
  /// The bound B(u) of docs/formulation.md at these unit values, or infinity if there is no plan. `thorough` solves
  /// every knapsack, which sharpens `bound_if`.
  double evaluate(const std::vector<double>& unit_value, Effort& effort, bool thorough = false);

  /// The last evaluation's, with the forced lanes.
  [[nodiscard]] const std::vector<Share>& shares() const { return shares_; }
  /// For an undecided site: the bound if it had to be open, or had to be closed.
  [[nodiscard]] double bound_if(int site, bool open) const { return costs_.or_infeasible(bound_with(site, open)); }
  [[nodiscard]] const PricedCosts& costs() const { return costs_; }
  [[nodiscard]] const LaneCore* core() const { return core_; }

 private:
  GainRow gains(int site, Effort& effort) const override;
  void name_units(int site, std::vector<Pick>& picks) const override;
  [[nodiscard]] double opening_cost(int site) const override { return distribution().fixed_cost[site]; }

  [[nodiscard]] double floor_price(int site) const override { return core_ == nullptr ? 0 : core_->floor_price[site]; }

  const PricedCosts& costs_;
  const LaneCore* core_;
  std::vector<std::vector<int>> forbidden_;  ///< By site.
  std::vector<Share> forced_lanes_;
  std::vector<double> value_;  ///< Minus infinity for units that the restriction places.
  std::vector<Share> shares_;
};

}  // namespace echelon
