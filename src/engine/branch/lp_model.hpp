#pragma once

#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "engine/branch/rounding_cut.hpp"

namespace echelon {

/// One period's problem as a MIP, with every column scaled to lie from 0 to 1. The columns are the facilities,
/// the lanes, the flows into sites, the flows before those and the charges, in that order.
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
  [[nodiscard]] bool is_lane(int column) const {
    return column >= facilities() && column < facilities() + count(lanes_);
  }
  [[nodiscard]] Share lane_of(int column) const { return lanes_[column - facilities()]; }
  [[nodiscard]] int column_of(int site, int unit) const { return lane_columns_[site][unit]; }
  /// A column of a charge that is a whole number of steps: whether it is used, or its trucks beyond the least.
  struct Counter {
    int column;
    int steps;
  };
  [[nodiscard]] std::vector<Counter> counters() const;
  /// By charge, with the counters rounded up.
  [[nodiscard]] std::vector<int> holds(const std::vector<double>& values) const;
  /// Whether the counters say all that the charges cost.
  [[nodiscard]] bool counts_all_trucks() const;

  /// By store: the column of what it keeps, at 1 for `most_kept` of its product. It costs nothing, and needs no
  /// opening.
  [[nodiscard]] int kept_column(int store) const { return first_kept_ + store; }
  /// The flows that take what is found there, in units.
  [[nodiscard]] const std::vector<SafeLp::Term>& found_terms(int store) const { return found_[store]; }

  /// That the open gates have the capacity for all demand. Its items may be infinite.
  [[nodiscard]] KnapsackRow gate_cover() const;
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

  /// The columns of one charge.
  struct Charged {
    Terms weights{};         ///< Of the flows that pass it.
    int use = kNone;         ///< kNone if it is settled.
    int trucks = kNone;      ///< Beyond the least.
    double most_trucks = 0;  ///< That those stand for at 1.
  };

  /// What some flows cannot pass without: one of these gates, or those other flows, in units of the product.
  struct Opening {
    std::vector<int> gates;
    Terms ways_round{};

    /// How much of the quantity they let pass.
    [[nodiscard]] double passed(double quantity, const std::vector<double>& values) const;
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

  [[nodiscard]] std::vector<Route> usable_routes(int node) const;
  void add_charge(const Charge& charge, Charged& own);
  void link_charges(const std::vector<double>& values, std::vector<SafeLp::Row>& broken) const;
  [[nodiscard]] Opening opening_before(const Amount& input, double quantity, const std::vector<double>& values) const;
  void link_charged_flows(const std::vector<double>& values, std::vector<SafeLp::Row>& cuts) const;
  void add_overflow_knapsack(int row, const std::vector<const Need*>& needs);
  void add_overflow_knapsacks(int site);
  void link_rows(const std::vector<double>& values, std::vector<SafeLp::Row>& broken) const;
  void link_flows(int gate, int product, const std::vector<double>& values, std::vector<SafeLp::Row>& broken) const;
  [[nodiscard]] std::optional<SafeLp::Row> flow_link(const Opening& gate,
                                                     const std::function<bool(const Route&)>& passes,
                                                     const std::vector<const Need*>& needs,
                                                     const std::vector<double>& values) const;

  const Problem& problem_;
  const Distribution& distribution_;
  const Upstream& upstream_;
  std::vector<Share> lanes_;  ///< By unit.
  std::vector<std::vector<int>> lanes_from_;
  Grid<int> lane_columns_;
  std::vector<Need> needs_;
  std::map<int, Terms> passing_;  ///< By hub.
  std::map<int, std::pair<int, std::vector<Route>>>
      inner_routes_;                ///< By node before the sites, with the first column.
  std::map<int, Charged> charged_;  ///< By the charges that any flow may pass.
  int first_kept_ = 0;
  std::vector<Terms> found_;  ///< By store.
  std::vector<double> costs_;
  /// By the sites of which one must be open, and by row: the shares of it that the flows into them take.
  std::map<std::vector<int>, std::map<int, Terms>> drawn_;
  std::vector<SafeLp::Row> rows_;
  std::vector<KnapsackRow> knapsacks_;
};

}  // namespace echelon
