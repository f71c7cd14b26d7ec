// The relaxation in which every price moves together with the units' values, and the gates are chosen beside the sites.
// The formulas are under "The joint relaxation" in docs/formulation.md.
#pragma once

#include <vector>

#include "core/supply/prices.hpp"
#include "engine/bound/site_relaxation.hpp"
#include "engine/bound/stock_knapsack.hpp"
#include "engine/joint/climbable.hpp"
#include "engine/joint/multipliers.hpp"

namespace echelon {

class JointRelaxation final : public SiteRelaxation, public Climbable {
 public:
  /// Both must outlive it.
  JointRelaxation(const Tiles& tiles, const MultiplierLayout& layout);

  [[nodiscard]] Climb::Terrain terrain() const override;
  bool restrict_to(const std::vector<DcStatus>& status) override;
  std::vector<double> first_multipliers(const Solution* plan) override;
  std::vector<double> to_relative(std::vector<double> multipliers, const Solution* plan) override;
  std::vector<double> to_absolute(std::vector<double> multipliers) override;
  double evaluate(const std::vector<double>& multipliers, bool thorough) override;
  void find_slope(std::vector<double>& slope) override;
  [[nodiscard]] std::vector<double> openings() const override;
  [[nodiscard]] double bound_if(int facility, bool open) const override;
  Work take_work() override { return SiteRelaxation::take_work() + stock_knapsack_.take_work(); }

  // `evaluate` in three steps, for a caller that chooses the facilities itself.

  /// The part of the bound that no choice changes. The multipliers must last until the slope has been found.
  double take_multipliers(const std::vector<double>& multipliers);
  /// What the facility adds to the bound if it is open. Unless `exactly`, a quick lower bound on that.
  double cost_if_open(int facility, bool exactly);
  /// Rising, and each must have been costed exactly.
  void choose_facilities(const std::vector<int>& open);

  [[nodiscard]] const Prices& prices() const { return prices_; }
  /// Those of the last evaluation, by unit.
  [[nodiscard]] std::vector<double> unit_values() const;

 private:
  GainRow gains(int site) override;
  void name_units(int site, std::vector<Pick>& picks) const override;
  [[nodiscard]] double opening_cost(int site) const override;
  [[nodiscard]] double floor_price(int site) const override { return floor_price_[site]; }
  bool adapt_floor_price(int site, double above) override;
  std::optional<double> curved_gain(int site, std::vector<Pick>* picks) override;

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
  /// With the chord of its stock, beyond the slope that the prices hold.
  [[nodiscard]] double rent_per_load(int site) const;
  /// Gives the sum of the multipliers, without their signs.
  double take_values(const std::vector<double>& multipliers);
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

  StockKnapsack stock_knapsack_;
  std::vector<double> room_price_;         ///< By site with stock: that of its last knapsack.
  std::vector<std::vector<Pick>> passed_;  ///< By hub with stock: the links that it took, by their multipliers.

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
