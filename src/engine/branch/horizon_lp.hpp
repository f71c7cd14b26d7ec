#pragma once

#include <array>
#include <map>
#include <utility>
#include <vector>

#include "core/problem/horizon.hpp"
#include "engine/branch/lp_model.hpp"
#include "engine/branch/node.hpp"

namespace echelon {

/// What the LP tree solves: the models of all periods as one. Every column lies from 0 to 1. The first are the
/// openings, and the lanes that must be whole and the counters of the charges come next. Each asset's changes are a
/// path through its states, and the stock of a site lies above a chord and the cuts that its lanes give. In a rule on a
/// lane, the sites are numbered on through the periods.
class HorizonLp {
 public:
  /// Where the LP has most understated a cost that is concave.
  struct Sag {
    int curve = kNone;
    double low = 0;  ///< The range of its load, and the LP's load within that.
    double high = 1;
    double load = 0;
    double in_all = 0;  ///< What all curves are understated by.
  };

  /// Every problem must be dense.
  explicit HorizonLp(const Horizon& horizon);

  [[nodiscard]] const std::vector<double>& costs() const { return costs_; }
  [[nodiscard]] const std::vector<SafeLp::Row>& rows() const { return rows_; }
  /// Of the openings.
  [[nodiscard]] const std::vector<DcStatus>& status() const { return status_; }
  [[nodiscard]] int first_counter() const { return count(status_) + count(lanes_); }
  [[nodiscard]] int whole_columns() const { return first_counter() + count(steps_); }
  /// A whole column moves from 0 to 1 in so many steps.
  [[nodiscard]] int steps_of(int column) const {
    return column < first_counter() ? 1 : steps_[column - first_counter()];
  }
  /// In a `LoadRule`, the counters are numbered on after the curves.
  [[nodiscard]] int curves() const { return count(curves_); }
  /// Whether the cost of a plan follows from the whole columns alone.
  [[nodiscard]] bool is_settled_when_whole() const;
  /// The lane of a column that is one, and the other way round.
  [[nodiscard]] Share lane_of(int column) const { return lanes_[column - count(status_)]; }
  [[nodiscard]] int column_of(int site, int unit) const;
  /// The rows that the LP leaves out until the values break them.
  [[nodiscard]] std::vector<SafeLp::Row> broken_links(const std::vector<double>& values) const;
  [[nodiscard]] std::vector<SafeLp::Row> rounding_cuts(const std::vector<double>& values) const;
  /// Puts each curve's chord over the range that the rules leave it.
  void restrict_loads(const std::vector<LoadRule>& rules, SafeLp& lp) const;
  [[nodiscard]] Sag worst_sag(const std::vector<double>& values, const SafeLp& lp) const;
  /// The values, rounded, at their exact cost. Null if that is no plan. `best` may be null.
  SharedSolution plan_of(const std::vector<double>& values, const Solution* best, Effort& effort) const;
  [[nodiscard]] Proposal proposal_of(const std::vector<double>& values) const;
  /// For tests: the values of a plan that no cut may remove, or none.
  [[nodiscard]] std::vector<double> known_optimum() const;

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

  using SharedLanes = std::map<std::pair<int, int>, int>;  ///< Columns, by the unit's number and the site.

  int add_column(double cost);
  int lane_column(int period, const Share& lane, SharedLanes& shared);
  void drop_repeats(std::vector<SafeLp::Row>& rows) const;
  void add_periods();
  /// `budgets` are by stage: the rows of its money and of its DCs.
  void add_changes(const Asset& asset, std::vector<std::array<SafeLp::Row, 2>>& budgets);
  void add_all_changes();
  void add_carries();
  void add_gate_covers();
  void add_same_sources();
  void add_curve(int period, int site);
  [[nodiscard]] std::vector<double> values_in(int period, const std::vector<double>& values) const;
  void add_rows(int period, std::vector<SafeLp::Row> own, std::vector<SafeLp::Row>& all) const;
  static void add_stock_cut(const Curve& curve, const std::vector<double>& values, std::vector<SafeLp::Row>& cuts);

  const Horizon& horizon_;
  std::vector<DcStatus> status_;
  std::vector<LpModel> models_;
  std::vector<std::vector<int>> column_;  ///< By period, and by the column of its own model.
  std::vector<Share> lanes_;              ///< Those that must be whole.
  std::vector<int> steps_;                ///< By counter.
  std::vector<Curve> curves_;
  std::vector<KnapsackRow> covers_;
  std::vector<double> costs_;
  std::vector<SafeLp::Row> rows_;
};

}  // namespace echelon
