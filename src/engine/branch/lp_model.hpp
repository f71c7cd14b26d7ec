#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "engine/branch/rounding_cut.hpp"

namespace echelon {

/// One period's problem as a MIP, with every column scaled to lie from 0 to 1. The columns are the facilities,
/// the lanes, the flows into sites and the flows before those, in that order.
class LpModel {
 public:
  /// The problem must be dense.
  explicit LpModel(const Problem& problem);

  /// About how many columns the model would have.
  static double size_of(const Problem& problem);

  [[nodiscard]] const std::vector<double>& costs() const { return costs_; }
  [[nodiscard]] const std::vector<SafeLp::Row>& rows() const { return rows_; }
  /// The columns before this one must be 0 or 1.
  [[nodiscard]] int whole_columns() const { return facilities() + (distribution_.split ? 0 : count(lanes_)); }
  [[nodiscard]] Share lane_of(int column) const { return lanes_[column - facilities()]; }
  [[nodiscard]] int column_of(int site, int unit) const { return lane_columns_[site][unit]; }
  /// Those that tie a lane or a flow to its site's opening.
  [[nodiscard]] std::vector<SafeLp::Row> broken_links(const std::vector<double>& values) const;
  [[nodiscard]] std::vector<SafeLp::Row> rounding_cuts(const std::vector<double>& values) const;
  [[nodiscard]] int facilities() const { return problem_.facilities.size(); }
  /// The columns that add to a site's load: its lanes, and the flows that pass it.
  [[nodiscard]] std::vector<SafeLp::Term> load_terms(int site) const;

  /// Under single sourcing, each unit's largest share.
  [[nodiscard]] std::vector<Share> shares(const std::vector<double>& values) const;
  /// A solution's values, but for the flows that lead to no site.
  [[nodiscard]] std::vector<double> values_of(const Solution& solution) const;

 private:
  using Terms = std::vector<SafeLp::Term>;
  /// What one site needs of one product.
  struct Need {
    int site = 0;
    int product = 0;
    double most = 0;                              ///< The quantity that a flow of 1 stands for.
    std::vector<std::pair<int, double>> lanes{};  ///< Positions in `lanes_`, with their quantities.
    std::vector<Route> routes{};
    int first_flow = 0;  ///< The column of the first route, which those of the others follow.
  };

  /// What the flows count against, and all else in their rows.
  struct FlowTerms {
    std::map<int, Terms> by_row;
    std::map<int, Terms> by_node;  ///< That they draw on.
    std::map<std::pair<int, int>, Terms> by_gate_and_product;
  };

  [[nodiscard]] int lane_column(int lane) const { return facilities() + lane; }
  int add_column(double cost);
  /// `terms <= most * gate`, scaled by `scale`.
  void add_limit(Terms terms, double most, int gate, double scale);
  void add_lanes();
  void add_site_rows();
  void add_count_rows();
  void add_lane_rows(FlowTerms& shared);
  void add_shared_rows(FlowTerms& terms);
  [[nodiscard]] std::vector<int> sites_sharing(int site) const;
  int add_route(const Route& route, int site, int product, double most, FlowTerms& terms);
  void add_needs(FlowTerms& terms);
  void add_flow_rows(FlowTerms& terms);
  void add_gate_rows(const FlowTerms& terms);
  void add_gate_cover();
  void add_overflow_knapsack(int row, const std::vector<const Need*>& needs);
  void add_overflow_knapsacks(int site);
  void link_rows(const std::vector<double>& values, std::vector<SafeLp::Row>& broken) const;
  void link_flows(int gate, int product, const std::vector<double>& values, std::vector<SafeLp::Row>& broken) const;
  [[nodiscard]] std::optional<SafeLp::Row> flow_link(int gate, const std::vector<const Need*>& needs,
                                                     const std::vector<double>& values) const;

  const Problem& problem_;
  const Distribution& distribution_;
  const Upstream& upstream_;
  std::vector<Share> lanes_;  ///< By unit.
  std::vector<std::vector<int>> lanes_from_;
  Grid<int> lane_columns_;
  std::vector<Need> needs_;
  std::map<int, Terms> passing_;  ///< By hub.
  std::vector<double> costs_;
  /// By the sites of which one must be open, and by row: the shares of it that the flows into them take.
  std::map<std::vector<int>, std::map<int, Terms>> drawn_;
  std::vector<SafeLp::Row> rows_;
  std::vector<KnapsackRow> knapsacks_;
};

}  // namespace echelon
