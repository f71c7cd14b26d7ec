// The relaxation in which every price moves together with the units' values, and the gates are chosen beside the sites.
// The formulas are under "The joint relaxation" in docs/formulation.md.
#pragma once

#include <vector>

#include "core/supply/prices.hpp"
#include "engine/bound/site_relaxation.hpp"
#include "engine/joint/multipliers.hpp"

namespace echelon {

class JointRelaxation final : public SiteRelaxation {
 public:
  /// Both must outlive it.
  JointRelaxation(const Tiles& tiles, const MultiplierLayout& layout);

  /// By facility. False if that is plainly infeasible.
  bool restrict_to(const std::vector<DcStatus>& status);
  /// Multipliers to start from, with each fixed cost spread over what it buys. The plan may be null.
  std::vector<double> first_multipliers(const Solution* plan);

  /// While prices move, a unit's value must follow what its lanes cost. So `evaluate` takes it less the priced part of
  /// a lane of reference: from the plan's site for the block if there is a plan, and else from the nearest. This
  /// chooses those lanes, and converts to such multipliers.
  std::vector<double> to_relative(std::vector<double> multipliers, const Solution* plan);
  std::vector<double> to_absolute(std::vector<double> multipliers);

  /// The bound. `thorough` sharpens `bound_if`.
  double evaluate(const std::vector<double>& multipliers, bool thorough = false);
  /// Of the last evaluation, by multiplier, and relative to each row's size.
  void find_slope(std::vector<double>& slope);
  /// How far the last evaluation opens each facility.
  [[nodiscard]] std::vector<double> openings() const;
  /// The last bound if an optional facility had to be open, or closed.
  [[nodiscard]] double bound_if(int facility, bool open) const;
  [[nodiscard]] const Prices& prices() const { return prices_; }
  /// Those of the last evaluation, by unit.
  [[nodiscard]] std::vector<double> unit_values() const;

 private:
  GainRow gains(int site) override;
  void name_units(int site, std::vector<Pick>& picks) const override;
  [[nodiscard]] double opening_cost(int site) const override;
  [[nodiscard]] double floor_price(int site) const override { return floor_price_[site]; }
  bool adapt_floor_price(int site, double above) override;

  [[nodiscard]] int first_site(int place) const { return problem_.places[place].front(); }
  [[nodiscard]] double price(int multiplier) const {
    return multiplier == kNone ? 0 : (*multipliers_)[multiplier] / layout_.row_size[multiplier];
  }
  /// What a unit of load costs more at the site than in its place's tiles.
  [[nodiscard]] double surcharge(int site) const;
  Landed& paths_of(int zone) { return layout_.has_links() ? tolled_[zone] : untolled_; }

  void take_prices(const std::vector<double>& multipliers);
  /// Into `landed_`. Where no path leads, a product costs `unreachable`.
  void find_landed(int zone, int place, double unreachable);
  void subtract_products(const Tiles::Block& block, const double* by_product, Plane& total);
  void subtract_lanes(const Tiles::Tile& tile, double cost_weight, Plane& total);
  /// Adds the priced part of each block's lanes of reference to its values, times `sign`.
  void shift_values(double sign, std::vector<double>& multipliers);
  void spread_fixed_costs(std::vector<double>& multipliers) const;
  void find_ceilings();
  void collect_gains(int place);
  double choose_gates();

  void add_use(int place, int block, const Plane& shares, std::vector<double>& slope);
  void route_needs(int place, int zone, std::vector<double>& slope);
  void route(int zone, int node, double quantity, std::vector<double>& slope);

  const Tiles& tiles_;
  const MultiplierLayout& layout_;
  const Problem& problem_;
  const Kernels& kernels_ = kernels();
  std::vector<DcStatus> status_;
  std::vector<double> floor_price_;  ///< By site.
  std::vector<int> reference_;       ///< By block: a place.
  std::vector<int> centre_;          ///< By zone: a place.

  const std::vector<double>* multipliers_ = nullptr;
  Prices prices_;
  Matrix tolls_;  ///< By zone, and then by product and facility.
  Landed untolled_;
  std::vector<Landed> tolled_;
  std::vector<double> values_;  ///< Absolute.
  /// A lane gains only if its floor, and what its place's products cost more than the zone centre's, are below the
  /// ceiling of its block. All three are per unit of load.
  std::vector<double> ceiling_;
  std::vector<double> zone_ceiling_;
  Matrix dearer_by_;  ///< By zone and place.

  // The units that gain at one place, where its sites cost least.
  int collected_place_ = kNone;
  double collected_surcharge_ = 0;
  int collected_ = 0;
  std::vector<int> position_;
  std::vector<double> gain_;
  std::vector<double> load_;
  std::vector<double> extra_cost_;

  Cover gate_cover_;
  std::vector<int> optional_gates_;
  std::vector<int> open_gates_;
  std::vector<double> gate_reduced_;  ///< By facility.
  double gate_lp_loss_ = 0;           ///< What the LP of the gates' choice lies below the choice itself.
  double bound_ = 0;

  std::vector<double> landed_;  ///< By product, as is the next.
  std::vector<double> needs_;
  std::vector<double> weights_;
};

}  // namespace echelon
