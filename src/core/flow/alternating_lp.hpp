#pragma once

#include <vector>

#include "core/flow/design_lp.hpp"
#include "core/problem/effort.hpp"
#include "core/problem/horizon.hpp"
#include "core/supply/supply_lp.hpp"

namespace echelon {

/// The LP of a schedule under storage and free assignments, in its two halves: each period's deliveries by themselves,
/// and the supply of all. Each half takes the other's last answer as given.
class AlternatingLp {
 public:
  /// `problems` are the horizon's or coarse forms of them, and `duals` are by period too. All must outlive it.
  AlternatingLp(const Horizon& horizon, const std::vector<const Problem*>& problems, const Schedule& schedule,
                std::vector<Duals>& duals, Effort& effort);

  /// Brings the duals near those of the whole LP, which from none would take far longer. False unless all is feasible.
  bool warm_up();
  /// At the supply's prices, with the value that the whole LP has if those are its own. It gives no bound.
  DesignLp::Outcome solve_deliveries();
  /// By period.
  [[nodiscard]] const std::vector<std::vector<Share>>& shares() const { return shares_; }

 private:
  [[nodiscard]] std::vector<int> sites_in(int period) const;
  [[nodiscard]] Order order_in(int period) const;
  void solve_levelled_supply(int period, Effort& effort);
  void put_dc_stores_last(int period);
  bool solve_all_supply();

  const Horizon& horizon_;
  const std::vector<const Problem*>& problems_;
  const Schedule& schedule_;
  std::vector<Duals>& duals_;
  Effort& effort_;
  std::vector<std::vector<Share>> shares_;
};

}  // namespace echelon
