#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "engine/exact/rounding_cut.hpp"

namespace echelon {

/// The whole core problem as one MIP, with every column scaled to lie from 0 to 1. The columns are the sites, the
/// plants, the lanes, the product flows and the purchases, in that order.
class LpModel {
 public:
  /// The problem must be dense.
  explicit LpModel(const Problem& problem);

  /// About how many columns the model would have.
  static double size_of(const Problem& problem);

  [[nodiscard]] const std::vector<double>& costs() const { return costs_; }
  [[nodiscard]] const std::vector<SafeLp::Row>& rows() const { return rows_; }
  /// The columns before this one open a site or a plant.
  [[nodiscard]] int facilities() const { return count(status_); }
  /// The columns before this one must be 0 or 1.
  [[nodiscard]] int whole_columns() const { return facilities() + (distribution_.split ? 0 : count(lanes_)); }
  [[nodiscard]] DcStatus status(int column) const {
    return column < facilities() ? status_[column] : DcStatus::kOptional;
  }

  /// The rows that tie a lane to its site's opening, or a flow to that and its plant's capacity, and that the values
  /// break.
  [[nodiscard]] std::vector<SafeLp::Row> broken_links(const std::vector<double>& values) const;
  [[nodiscard]] std::vector<SafeLp::Row> rounding_cuts(const std::vector<double>& values) const;

  /// Under single sourcing, each unit's largest share.
  [[nodiscard]] std::vector<Share> shares(const std::vector<double>& values) const;
  [[nodiscard]] std::vector<int> open_sites(const std::vector<double>& values) const;
  [[nodiscard]] std::vector<int> open_plants(const std::vector<double>& values) const;
  /// A solution's values, but for the purchases.
  [[nodiscard]] std::vector<double> values_of(const Solution& solution) const;

 private:
  using Terms = std::vector<SafeLp::Term>;
  /// What one site needs of one product.
  struct Need {
    int site = 0;
    int product = 0;
    double most = 0;                              ///< The quantity that a flow of 1 stands for.
    std::vector<std::pair<int, double>> lanes{};  ///< Positions in `lanes_`, with their quantities.
    std::vector<int> flows{};                     ///< The column of each plant, or kNone.
  };

  [[nodiscard]] int plant_column(int plant) const { return distribution_.sites() + plant; }
  [[nodiscard]] int lane_column(int lane) const { return facilities() + lane; }
  int add_column(double cost);
  /// `terms <= most * gate`, scaled by `scale`.
  void add_limit(Terms terms, double most, int gate, double scale);
  void add_lanes();
  void add_site_rows();
  void add_count_rows();
  void add_limit_rows();
  void add_needs();
  void add_plant_rows(int plant, const std::vector<double>& demand);
  void add_material_rows(const std::vector<double>& demand);
  void add_plant_knapsacks();
  void add_overflow_knapsack(int plant, const std::vector<const Need*>& needs, double capacity, bool by_use);
  void add_overflow_knapsacks(int site, int plant);
  void link_capacities(int site, int plant, const std::vector<double>& values, std::vector<SafeLp::Row>& broken) const;
  void link_flows(int plant, int product, const std::vector<double>& values, std::vector<SafeLp::Row>& broken) const;
  [[nodiscard]] std::optional<SafeLp::Row> flow_link(int plant, const std::vector<const Need*>& needs,
                                                     const std::vector<double>& values) const;

  const Problem& problem_;
  const Distribution& distribution_;
  const Upstream& upstream_;
  std::vector<DcStatus> status_;
  std::vector<Share> lanes_;  ///< By unit.
  std::vector<std::vector<int>> lanes_from_;
  std::vector<Need> needs_;
  std::vector<double> costs_;
  std::vector<SafeLp::Row> rows_;
  std::vector<KnapsackRow> knapsacks_;
};

}  // namespace echelon
