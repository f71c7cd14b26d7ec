#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/flow/exact.hpp"
#include "engine/bound/relaxation.hpp"

namespace echelon {

/// The relaxation in which the plants' opening is chosen too, and every price moves together with the units'
/// values. Beside the capacities and the limits it prices, for each plant, zone of units and product, that a plant
/// makes no more than its opening times the zone's demand. Those links keep a partly open plant from serving all that
/// lies near it.
class JointRelaxation {
 public:
  /// The problem must be dense.
  JointRelaxation(const Problem& problem, int zones);

  /// The first multipliers are the units' values, less the priced cost of a lane of reference, so that they follow
  /// the prices. The others are prices, in money for the whole limit, and may not be negative.
  [[nodiscard]] int units() const { return distribution_.units(); }
  [[nodiscard]] const std::vector<double>& step_scales() const { return scale_; }
  /// From a plan's prices, if there is one.
  std::vector<double> first_multipliers(const Solution* plan);

  /// The bound, for plants of this status. It sets `slope`, each part of which is relative to the limit.
  double evaluate(const std::vector<double>& multipliers, const std::vector<DcStatus>& plant_status,
                  std::vector<double>& slope);

  [[nodiscard]] const std::vector<char>& open_plants() const { return plant_open_; }
  [[nodiscard]] const std::vector<int>& open_sites() const { return relaxation_->open(); }
  /// The last bound if an optional plant had to be open, or closed.
  [[nodiscard]] double bound_if(int plant, bool open) const;
  Work take_work() { return std::exchange(work_, 0) + relaxation_->take_work() + plant_cover_.take_work(); }

 private:
  /// A priced row, `usage <= size x gate`. Its gate is a plant's opening, its site's, or 1.
  int add_row(double size, double load_per_unit);
  void choose_zones(int zones);
  void add_rows();
  [[nodiscard]] double price(int row) const { return row == kNone ? 0 : (*multipliers_)[row] / size_[row]; }
  [[nodiscard]] int link_row(int zone, int product, int plant) const {
    return link_rows_[(zone * upstream_.products + product) * upstream_.plants + plant];
  }
  void price_supply(const std::vector<DcStatus>& plant_status);
  void fill_table();
  double choose_plants(const std::vector<DcStatus>& plant_status);
  void add_usage(const std::vector<Share>& shares, std::vector<double>& slope);

  const Problem& problem_;
  const Distribution& distribution_;
  const Upstream& upstream_;
  int zones_ = 1;
  std::vector<int> zone_of_;
  Matrix inbound_;            ///< By product and plant, and then by site, padded.
  std::vector<double> size_;  ///< By multiplier.
  std::vector<double> scale_;
  std::vector<int> plant_rows_, source_rows_, line_rows_, link_rows_, limit_rows_;
  std::vector<std::vector<int>> rows_of_plant_;
  std::vector<std::vector<int>> rows_of_site_;
  double use_to_cover_ = 0;
  std::vector<int> reference_;

  const std::vector<double>* multipliers_ = nullptr;
  Prices prices_;
  Matrix inputs_;   ///< By zone and product, and then by plant.
  Matrix landed_;   ///< By zone and product, and then by site.
  Problem priced_;  ///< Without plants or limits, at the last prices.
  std::optional<PricedCosts> costs_;
  std::optional<Relaxation> relaxation_;
  Cover plant_cover_;
  std::vector<double> plant_reduced_;
  std::vector<char> plant_open_;
  double lp_bound_ = 0;
  Work work_ = 0;
};

}  // namespace echelon
