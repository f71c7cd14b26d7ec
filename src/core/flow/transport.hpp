#pragma once

#include <vector>

#include "core/flow/open_sites.hpp"
#include "core/kernels/kernels.hpp"

namespace echelon {

/// The cheapest way for a set of sites to serve units that may be split: a bound on any single-source plan.
struct Transport {
  double value = kInfinity;  ///< With penalties. A lower bound on it where the solve was cut short.
  bool complete = false;
  bool feasible = false;      ///< Complete, with no penalty paid.
  std::vector<double> price;  ///< Per unit of load at each slot: positive at capacity, negative at the minimum.
  std::vector<Share> shares;  ///< By slot, not site.
  Work work = 0;
};

/// What a unit that no open site reaches adds to the value.
double unserved_cost(const Distribution& distribution, int unit, double penalty);

/// Successive shortest paths on a graph with one node for each site, so a warm start takes microseconds.
class TransportSolver {
 public:
  struct Limits {
    double cutoff = kInfinity;   ///< Give up once the value is known to reach this.
    double penalty = kInfinity;  ///< Per unit of load outside a site's limits, or left unserved.
  };

  /// `start_price` is by slot. It only affects the speed, and the choice among equal optima.
  Transport solve(const OpenSites& open, std::vector<double> start_price, const Limits& limits,
                  const Deadline& deadline = {});
  /// The Lagrangian bound at the prices that the last solve ended with, summed afresh from the costs. Without penalties
  /// it holds whatever that solve did.
  [[nodiscard]] double checked_bound() const;

 private:
  struct Part {
    int unit;
    double load;
  };
  struct Step {
    double cost;
    double room;
  };

  void place_units();
  void place_intake();
  [[nodiscard]] Step raise_intake(int slot) const;
  [[nodiscard]] Step lower_intake(int slot) const;
  void note_member(int slot, int unit);
  const double* handover_costs(int slot);
  [[nodiscard]] int cheapest_handover(int from, int to) const;
  int find_path(int source);
  void push_along_path(int source, int target);
  void hand_over(int from, int member, int to, double amount);
  Transport finish();
  [[nodiscard]] bool is_optimal(const Transport& result) const;

  const Kernels& kernels_ = kernels();
  const OpenSites* open_ = nullptr;
  double penalty_ = kInfinity;
  double tolerance_ = 0;
  double cost_per_load_ = 0;
  int sink_ = 0;  ///< The node that takes in all load.
  double dual_value_ = 0;
  double unserved_cost_ = 0;
  Work work_ = 0;
  std::vector<std::vector<Part>> members_;
  std::vector<Share> weightless_;
  Matrix handover_;  ///< The least cost per unit of moving load from one slot to another.
  std::vector<char> stale_;
  std::vector<double> price_;
  std::vector<double> intake_;  ///< The load that each slot passes to the sink.
  std::vector<double> excess_;
  std::vector<double> distance_;
  std::vector<double> settled_;  ///< 0, or infinity once a node's distance is final.
  std::vector<int> previous_;
  std::vector<int> movers_;
};

/// For a caller that needs only the result. `start_price` is by position in `sites`, or empty.
Transport solve_transport(const PricedCosts& costs, const std::vector<int>& sites, std::vector<double> start_price,
                          const TransportSolver::Limits& limits, Effort& effort);

}  // namespace echelon
