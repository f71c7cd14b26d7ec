#pragma once

#include <vector>

#include "core/problem/horizon.hpp"
#include "engine/exact/lp_model.hpp"
#include "engine/exact/mip.hpp"

namespace echelon {

/// The LPs of all periods as one. The periods of a stage share its openings, each asset's changes are a path through
/// its states, and the stock of a site lies above a chord and the cuts that its lanes give. In a rule on a lane, the
/// sites are numbered on through the periods.
class HorizonLp final : public Mip {
 public:
  /// Every problem must be dense.
  explicit HorizonLp(const Horizon& horizon);

  [[nodiscard]] Shape shape() const override { return shape_; }
  [[nodiscard]] const std::vector<double>& costs() const override { return costs_; }
  [[nodiscard]] const std::vector<SafeLp::Row>& rows() const override { return rows_; }
  [[nodiscard]] const std::vector<DcStatus>& status() const override { return status_; }
  [[nodiscard]] int whole_columns() const override { return count(status_) + count(lanes_); }
  [[nodiscard]] Share lane_of(int column) const override { return lanes_[column - count(status_)]; }
  [[nodiscard]] int column_of(int site, int unit) const override;

  [[nodiscard]] std::vector<SafeLp::Row> broken_links(const std::vector<double>& values) const override;
  [[nodiscard]] std::vector<SafeLp::Row> rounding_cuts(const std::vector<double>& values) const override;
  void restrict_loads(const std::vector<LoadRule>& rules, SafeLp& lp) const override;
  [[nodiscard]] Sag worst_sag(const std::vector<double>& values, const SafeLp& lp) const override;

  [[nodiscard]] double level_that_prunes(double known_cost) const override;
  SharedSolution plan_of(const std::vector<double>& values, const Solution* best, Effort& effort) const override;
  [[nodiscard]] Proposal proposal_of(const std::vector<double>& values) const override;

 private:
  /// The stock of one site in one period. Both its load and its cost are shares of those at the site's most.
  struct Curve {
    int period;
    int site;
    StockCurve shape;
    std::vector<SafeLp::Term> loads;
    int load_column;
    int cost_column;
    int chord_row;
  };

  int add_column(double cost);
  void add_periods();
  void add_changes(const Asset& asset);
  void add_curve(int period, int site);
  [[nodiscard]] std::vector<double> values_in(int period, const std::vector<double>& values) const;
  void add_rows(int period, std::vector<SafeLp::Row> own, std::vector<SafeLp::Row>& all) const;
  static void add_stock_cut(const Curve& curve, const std::vector<double>& values, std::vector<SafeLp::Row>& cuts);

  const Horizon& horizon_;
  Shape shape_;
  std::vector<DcStatus> status_;
  std::vector<LpModel> models_;
  std::vector<std::vector<int>> column_;  ///< By period, and by the column of its own model.
  std::vector<Share> lanes_;              ///< Those that must be whole.
  std::vector<Curve> curves_;
  std::vector<double> costs_;
  std::vector<SafeLp::Row> rows_;
};

}  // namespace echelon
