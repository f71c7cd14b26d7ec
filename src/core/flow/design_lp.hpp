// The whole problem for one set of open facilities, with units split as needed. At given prices every unit takes its
// cheapest site, so the LP holds only the moves of units near a border, as `FlowLp` does for the arcs.
#pragma once

#include <optional>
#include <vector>

#include "core/problem/effort.hpp"
#include "core/supply/flow_lp.hpp"

namespace echelon {

class DesignLp {
 public:
  struct Outcome {
    bool solved = false;  ///< False if it reached the cutoff, time ran out or the LP failed.
    bool feasible = false;
    double value = kInfinity;  ///< With all fixed costs, and with penalties if it is not feasible.
    double bound =
        -kInfinity;  ///< On every plan of this design, summed afresh from the prices. Infinite if there is none.
  };

  /// `hint` says which gates are shut, and `sites` which hubs are open. The hint's prices only affect the speed, and
  /// the choice among equal optima.
  DesignLp(const Problem& problem, std::vector<int> sites, Duals hint, Effort& effort);

  /// Before `solve`: leaves this much of some rows unused, for a rounding to take.
  void keep_clear(std::vector<Term> margins) { margins_ = std::move(margins); }
  /// Gives up once the bound reaches the cutoff.
  Outcome solve(double cutoff = kInfinity);
  /// After `solve`: keeps all of the unit at a site that has a share of it, and solves again among the lanes listed.
  /// A later call for the same unit replaces this one.
  Outcome hold(int unit, int site);

  /// Of the last solution, with its penalties.
  [[nodiscard]] double value() const { return lp_->value(); }
  /// Those of the last solution, or with `solve` cut off, of its bound.
  [[nodiscard]] const Duals& duals() const { return duals_; }
  /// Without the units that no open site reaches.
  [[nodiscard]] std::vector<Share> shares() const;
  /// By site, with what passes the hubs.
  [[nodiscard]] std::vector<double> loads();
  [[nodiscard]] std::vector<ArcFlow> flows();
  /// Those of the units that have several sites, by unit.
  [[nodiscard]] std::vector<Share> split_shares() const;
  /// What the unit costs at the duals. Infinite if no open site reaches it.
  [[nodiscard]] double unit_value(int unit) const;

 private:
  /// The loops over units are shared out in such runs.
  static constexpr int kUnitsInRun = 256;

  struct Option {
    double cost;
    int slot;
    int first_term;
    int terms;
    int choice = kNone;
    float regret = 0;  ///< Against the home, per unit of load, at the prices that it was listed at.
  };
  struct Listed {
    std::vector<Option> options;  ///< The first is its home.
    int exclusion = kNone;
    bool is_moved = false;  ///< It has a choice in the LP.
    bool is_held = false;
  };

  void take_prices(const Prices& prices);
  void list_options(int most);
  [[nodiscard]] std::span<const Term> terms_of(int unit, const Option& option) const {
    return std::span(terms_[unit / kUnitsInRun]).subspan(option.first_term, option.terms);
  }
  [[nodiscard]] double priced(int unit, const Option& option) const;
  [[nodiscard]] double bound_at_prices() const;
  void add_to(Draw& draw, int unit, const Option& option, double sign) const;
  void build();
  bool add_choices(double tolerated, int most);
  bool optimise();
  /// Solves until no lane at all would gain, which ends with a bound.
  bool converge(double cutoff);
  Outcome settle_overruns(Outcome penalised, double cutoff);
  [[nodiscard]] double unserved_penalty() const;
  [[nodiscard]] Outcome outcome() const;
  void add_shares(int unit, std::vector<Share>& all) const;

  const Problem& problem_;
  const Distribution& distribution_;
  std::vector<int> sites_;
  std::vector<int> slot_of_;
  Effort& effort_;
  Duals duals_;
  Matrix landed_;  ///< By slot and product, at those.
  double cost_weight_ = 1;
  std::vector<Listed> units_;
  std::vector<std::vector<Term>> terms_;  ///< By run.
  std::vector<Term> margins_;
  std::vector<int> moved_;
  bool lists_all_ = false;
  std::optional<FlowLp> lp_;
  Work lp_work_ = 0;
  double fixed_cost_ = 0;
  double unserved_ = 0;  ///< As a share of all demand.
  double bound_ = -kInfinity;
};

}  // namespace echelon
