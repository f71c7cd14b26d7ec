// Nearly every node gets all it needs by one arc, so the LP starts with each on its "home" arc, the cheapest at the
// hinted prices, and holds only the diversions that its duals ask for. A column says what changes along the home paths.
// That keeps the LP to a few hundred rows where the full one has thousands.
#pragma once

#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "core/supply/linear_program.hpp"
#include "core/supply/prices.hpp"

namespace echelon {

/// What some deliveries cost, draw from the nodes and count against the rows, or how that changes.
struct Draw {
  double cost = 0;
  std::vector<Amount> nodes{};
  std::vector<Term> terms{};
};

/// A further row of the caller's, which may also have a least use.
struct Range {
  double least = 0;
  double most = kInfinity;
  double reach = 1;
};

/// The cheapest flows for some deliveries, among which the caller may add choices. Every row can be overrun at a
/// penalty.
class FlowLp {
 public:
  /// `wanted` holds every node that a choice may draw on, with about how much. The `ranges` are numbered after the
  /// problem's rows. `hint` says which gates are shut, and how the charges are held; its prices only affect the speed,
  /// and the choice among optima.
  FlowLp(const Problem& problem, const Prices& hint, const Draw& base, const std::vector<Amount>& wanted,
         std::vector<Range> ranges, const Deadline& deadline);

  /// A row that keeps choices from adding up to more than 1. `earlier` must have been there at the last solve.
  int add_exclusion(const std::vector<int>& earlier);
  /// A column from 0 to 1. `exclusion` may be kNone.
  int add_choice(const Draw& change, int exclusion);
  void hold(int choice, double low, double high) { lp_.set_range(choice, low, high); }

  /// Only if the hint holds the charges.
  void hold_charge(int charge, int held);

  /// Solves until neither an arc nor `add_choices` has more to add. That is given the prices, and says if it added any.
  /// False if time ran out or the LP failed, which proves nothing.
  bool optimise(const std::function<bool(const Prices&)>& add_choices = {});
  /// With 0, the LP minimises the overrun alone.
  void weigh_costs(double weight);
  void forbid_overruns();

  [[nodiscard]] double cost_weight() const { return cost_weight_; }
  [[nodiscard]] bool overruns() const;
  /// By how much, for the problem's rows.
  [[nodiscard]] std::vector<Term> overrun_rows() const;
  /// With the penalties.
  [[nodiscard]] double value() const { return base_cost_ + paid_ + lp_.objective() * cost_unit_; }
  /// For overrunning a row by all of its reach.
  [[nodiscard]] double penalty() const;
  [[nodiscard]] double share(int choice) const { return lp_.value(choice); }
  [[nodiscard]] Prices prices() const;
  /// Positive at its most, and negative at its least.
  [[nodiscard]] double range_price(int range) const { return price_of(count(problem_.rows) + range); }
  /// The flows that bring exactly these amounts, which must be those of the LP's solution but for rounding.
  [[nodiscard]] std::vector<ArcFlow> flows(const std::vector<Amount>& drawn);
  [[nodiscard]] Work work() const { return lp_.work() + work_; }

 private:
  using Entries = std::vector<LinearProgram::Entry>;

  /// A node with a choice of arcs.
  struct Fork {
    int node;
    double scale;     ///< The quantity that 1 stands for in its diversions.
    double base = 0;  ///< What passes it without any column.
    int row = kNone;  ///< The diversions take no more than passes.
    Entries passing{};
    std::vector<std::pair<int, int>> diversions{};  ///< Arc and column.
  };

  /// Sums by index, for few of many indices.
  class SparseSum {
   public:
    explicit SparseSum(int size) : position_(size, kNone) {}
    void add(int index, double amount);
    Entries take();

   private:
    std::vector<int> position_;
    Entries entries_;
  };

  struct Overrun {
    int column;
    int row;
    double penalty;
  };

  /// The columns that carry a charge's weight.
  struct Carriers {
    int within;  ///< Its room.
    int beyond;
    int at_slope;
  };

  /// The charges' rows are numbered after the ranges.
  [[nodiscard]] int first_charge() const { return count(problem_.rows) + count(ranges_); }
  void hold_first_charges();
  void add_charge_row(int charge, double base_weight);
  [[nodiscard]] std::vector<double> surcharges() const;
  void drop_slivers_on_unused_charges(std::vector<ArcFlow>& flows, double passing) const;

  void find_forks(const std::vector<Amount>& wanted);
  /// Each before all that its home path draws on.
  [[nodiscard]] std::vector<int> nodes_downstream_first();
  void follow_node(int node, double quantity);
  void follow_arc(int arc, double quantity);
  void follow(const Draw& draw);
  [[nodiscard]] double scale_of(int row) const;
  [[nodiscard]] double price_of(int row) const;
  [[nodiscard]] double cost_of(const Overrun& overrun) const;
  void add_overrun(int row, double sign, double penalty);
  void lengthen_leash();
  void add_row(int row, double base_use);
  int add_followed_column(Entries entries, double high);
  bool add_diversions(const Prices& prices, double tolerated, int most);

  const Problem& problem_;
  const Upstream& upstream_;
  Prices hint_;
  Landed home_;
  std::vector<Range> ranges_;
  LinearProgram lp_;
  std::vector<Fork> forks_;
  std::vector<int> fork_of_;  ///< By node.
  std::vector<int> lp_row_;   ///< By row, range and charge, once something uses it.
  std::vector<Overrun> overruns_;
  double leash_ = 1;  ///< An overrun costs the hinted price and this share of its penalty, or all of that.
  std::vector<std::pair<int, double>> column_costs_;
  std::map<int, Carriers> carriers_;  ///< By charge with a row.
  double paid_ = 0;                   ///< For holding the charges.
  double base_cost_ = 0;
  double cost_unit_ = 1;
  double cost_weight_ = 1;
  // What the paths followed since the last column add up to.
  double followed_cost_ = 0;
  SparseSum followed_rows_;
  SparseSum followed_forks_;
  Work work_ = 0;
};

}  // namespace echelon
