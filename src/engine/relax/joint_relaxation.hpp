// The relaxation of one period in which every price moves together with the units' values, and the gates are chosen
// beside the sites. The formulas are under "The joint relaxation" in docs/formulation.md.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/supply/prices.hpp"
#include "engine/relax/inlet_bound.hpp"
#include "engine/relax/multipliers.hpp"
#include "engine/relax/site_relaxation.hpp"
#include "engine/relax/stock_knapsack.hpp"
#include "engine/relax/storage_paths.hpp"

namespace echelon {

/// Its work divides by zones, which price their lanes and find their slopes, and by sites, which solve their knapsacks.
class JointRelaxation final : public SiteRelaxation {
 public:
  /// Both must outlive it.
  JointRelaxation(const Tiles& tiles, const MultiplierLayout& layout);

  /// Whether each site's own lanes are charged in full, which is slower and mostly tighter. At first they are not.
  void see_inlets(bool sees);
  /// False if that is plainly infeasible.
  bool restrict_to(const std::vector<DcStatus>& status);
  /// Multipliers to start from, with each fixed cost spread over what it buys. The plan may be null.
  std::vector<double> first_multipliers(const Solution* plan, Effort& effort);
  /// While prices move, a unit's value must follow what its lanes cost. So `evaluate` takes it less the priced part of
  /// a lane of reference: from the plan's site for the block if there is a plan, and else from the nearest. This
  /// chooses those lanes, and converts to such multipliers.
  std::vector<double> to_relative(std::vector<double> multipliers, const Solution* plan, Effort& effort);
  std::vector<double> to_absolute(std::vector<double> multipliers, Effort& effort);

  /// The bound. `thorough` sharpens `bound_if`. The multipliers must last until the slope has been found. Throws
  /// OutOfTime.
  double evaluate(const std::vector<double>& multipliers, bool thorough, Effort& effort);
  /// Of the last evaluation, by multiplier, and relative to each row's size.
  void find_slope(std::vector<double>& slope, Effort& effort);
  /// How far the last evaluation opens each facility.
  [[nodiscard]] std::vector<double> openings() const;
  /// The last bound if an optional facility had to be open, or closed.
  [[nodiscard]] double bound_if(int facility, bool open) const;

  // `evaluate` in steps, for a caller that values and chooses the sites itself.
  /// The part of the bound that no choice changes, and the size of its terms.
  std::pair<double, double> take_multipliers(const std::vector<double>& multipliers, Effort& effort);
  /// What the facility adds to the bound if it is open, as far as it has been valued.
  [[nodiscard]] double cost_if_open(int facility) const {
    return problem_.is_gate(facility) ? opening_cost(facility) : net_cost(facility);
  }
  /// Rising. The sites must have been solved.
  void choose_facilities(const std::vector<int>& open);

  [[nodiscard]] const Prices& prices() const { return prices_; }
  // With storage, the caller finds the paths through time.

  /// At these multipliers.
  [[nodiscard]] Prices prices_at(const std::vector<double>& multipliers) const;
  /// They must suit the multipliers of every later call.
  void take_origins(std::shared_ptr<const Origins> origins) { prices_.origins = std::move(origins); }
  /// What the last slope has taken from the stores.
  [[nodiscard]] std::vector<StoragePaths::Draft> drafts() const;
  /// Adds what later periods have used of each row.
  void add_to_slope(const std::vector<double>& used, std::vector<double>& slope) const;

  /// Those of the last evaluation, by unit.
  [[nodiscard]] std::vector<double> unit_values() const;

 private:
  /// Stands for infinity where it is multiplied by quantities of 0.
  static constexpr double kUnreachable = 1e200;

  struct Zone {
    int index = 0;
    int centre = kNone;                ///< A place.
    std::vector<double> tolls{};       ///< By product and facility.
    std::optional<Landed> tolled{};    ///< Where there are links.
    std::optional<Landed> followed{};  ///< At the prices that the values follow, where that changes any path.
    bool is_at_reference = false;      ///< It is pricing the lanes of reference.
    /// A lane gains only if its floor, and what its place's products cost more than the centre's, are below the ceiling
    /// of its block. All three are per unit of load.
    std::vector<double> dearer_by{};
    double ceiling = 0;
    // The units that gain, where the sites of a place cost least.
    std::vector<std::pair<int, int>> of_place{};  ///< Where its part of the next two begins and ends.
    std::vector<int> position{};
    std::vector<double> gain{};

    std::vector<Premiums> premiums{};  ///< By place with an inlet and gains, where there are links.
    std::vector<double> used{};        ///< Of the relaxed rows that all zones share.
    std::vector<StoragePaths::Draft> drafts{};
    std::vector<double> landed{};  ///< By product, as is the next.
    std::vector<double> needs{};
    std::vector<double> weights{};
  };

  void prepare(const std::vector<int>& sites, Effort& effort) override;
  GainRow gains(int site, Effort& effort) const override;
  void name_units(int site, std::vector<Pick>& picks) const override;
  [[nodiscard]] double opening_cost(int site) const override;
  [[nodiscard]] double floor_price(int site) const override { return floor_price_[site]; }
  bool adapt_floor_price(int site, double above) override;
  std::optional<double> curved_gain(int site, std::vector<Pick>* picks, Effort& effort) override;

  double gain_within_inlet(int site, std::vector<Pick>* picks, Effort& effort);
  [[nodiscard]] Premiums no_premiums(int place) const;
  /// What a unit of load must gain above the site's surcharge to be gathered.
  [[nodiscard]] double threshold(int site) const { return floor_price_[site] - margin_[site]; }
  [[nodiscard]] int first_site(int place) const { return problem_.places[place].front(); }
  [[nodiscard]] double price(int multiplier) const {
    return multiplier == kNone ? 0 : (*multipliers_)[multiplier] / layout_.row_size[multiplier];
  }
  /// What a unit of load costs more at the site than in its place's tiles.
  [[nodiscard]] double surcharge(int site) const;
  /// With the floor price, over the place's sites that may open.
  [[nodiscard]] double least_surcharge(int place) const;
  Landed& paths_of(Zone& zone) {
    if (zone.is_at_reference && zone.followed) return *zone.followed;
    return zone.tolled ? *zone.tolled : untolled_;
  }
  /// The row's multiplier, or kNone if it has none, or does not count on the lanes that the zone is pricing.
  [[nodiscard]] int multiplier_of(const Zone& zone, int row) const {
    return zone.is_at_reference && is_local_[row] ? kNone : layout_.of_row[row];
  }
  void take_prices(const std::vector<double>& multipliers, Effort& effort);
  void take_tolls(Zone& zone, Effort& effort);
  /// Into the zone's `landed`. Where no path leads, a product costs `unreachable`.
  void find_landed(Zone& zone, int place, double unreachable, Effort& effort);
  void subtract_products(const Tiles::Block& block, Plane& total, Effort& effort);
  void subtract_lanes(Zone& zone, const Tiles::Tile& tile, double cost_weight, Plane& total, Effort& effort);
  /// Adds the priced part of each block's lanes of reference to its values, times `sign`.
  void shift_values(Zone& zone, double sign, std::vector<double>& multipliers, Effort& effort);
  std::vector<double> shifted(std::vector<double> multipliers, double sign, Effort& effort);
  void spread_fixed_costs(std::vector<double>& multipliers) const;
  /// With the chord of its stock, beyond the slope that the prices hold.
  [[nodiscard]] double rent_per_load(int site) const;
  void find_ceilings(Zone& zone, Effort& effort);
  void collect_gains(Zone& zone, int place, Effort& effort);
  double choose_gates(Effort& effort);

  void find_slope(Zone& zone, std::vector<double>& slope, Effort& effort);
  void add_use(Zone& zone, int place, int block, const Plane& shares, Effort& effort);
  /// `usage` may be null, for the cheapest ways.
  void route_needs(Zone& zone, int place, const Matrix* usage, std::vector<double>& slope, Effort& effort);
  bool route_as_used(Zone& zone, int node, double quantity, const Matrix& usage, std::vector<double>& slope,
                     Effort& effort);
  void route(Zone& zone, int node, int arc, double quantity, std::vector<double>& slope, Effort& effort);

  const Tiles& tiles_;
  const MultiplierLayout& layout_;
  const Problem& problem_;
  const Kernels& kernels_ = kernels();
  std::vector<DcStatus> status_;
  std::vector<double> floor_price_;  ///< By site.
  std::vector<int> reference_;       ///< By block: a place.
  std::vector<double> load_;         ///< By position among the values.
  std::vector<double> no_cost_;      ///< As many zeros.

  const std::vector<double>* multipliers_ = nullptr;
  Prices prices_;
  /// By row: it belongs to one site. Values do not follow such a price, or that of a closed site would drift with them.
  std::vector<bool> is_local_;
  Prices followed_prices_;
  Landed untolled_;       ///< It knows every path that a zone may ask for, so that they can share it.
  Matrix untolled_cost_;  ///< By product and place.
  std::vector<Zone> zones_;
  std::vector<double> values_;     ///< Absolute.
  std::vector<double> ceiling_;    ///< By block.
  std::vector<double> collected_;  ///< By place: the surcharge at which the zones hold its gains.

  std::vector<double> room_price_;         ///< By site with stock: that of its last knapsack.
  std::vector<std::vector<Pick>> passed_;  ///< By hub with stock: the links that it took, by their multipliers.

  std::vector<const Inlet*> inlet_of_;                   ///< By place, or null.
  std::vector<std::optional<InletBound>> inlet_bounds_;  ///< By site, as is the next.
  std::vector<double> margin_;

  Cover gate_cover_;
  std::vector<int> optional_gates_;
  std::vector<int> open_gates_;
  std::vector<double> gate_reduced_;  ///< By facility.
  double gate_lp_loss_ = 0;           ///< What the LP of the gates' choice lies below the choice itself.
  double bound_ = 0;
};

}  // namespace echelon
