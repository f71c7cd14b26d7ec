#pragma once

#include <memory>
#include <vector>

#include "core/problem/effort.hpp"
#include "core/problem/horizon.hpp"
#include "core/supply/prices.hpp"

namespace echelon {

/// The cheapest paths through time. Once the sites' storage is priced, what a period finds in a store costs what the
/// cheapest way of getting it there has, and each period can be relaxed by itself.
class StoragePaths {
 public:
  /// Units that a period takes from one origin of a store.
  struct Draft {
    int store;
    int origin;
    double quantity;
  };

  /// `problems` are by period: the horizon's or coarse forms of them.
  StoragePaths(const Horizon& horizon, std::vector<const Problem*> problems);

  /// `prices` are by period, and `status` is by opening.
  void solve(std::vector<Prices> prices, const std::vector<DcStatus>& status, Effort& effort);
  /// They change with each solve.
  [[nodiscard]] std::shared_ptr<const Origins> origins(int period) const { return origins_[period]; }

  /// By period and row: what the drafts of all periods have used before they were found.
  std::vector<std::vector<double>> usage(const std::vector<std::vector<Draft>>& drafts, Effort& effort);

 private:
  /// The gate that the goods on this arc have passed last, if its link may count them in a later period.
  [[nodiscard]] int toll_gate(const Problem& problem, int node, int arc) const;
  /// True if the goods have become cheaper.
  bool carry(const Carry& step, Effort& effort);
  void follow_origin(Carry::End end, const Origin& origin, double quantity, int depth);
  void follow_arc(int period, int arc, double quantity, int depth);

  const Horizon& horizon_;
  std::vector<const Problem*> problems_;
  std::vector<std::vector<int>> carry_into_;  ///< By period and store.
  std::vector<std::vector<int>> toll_gate_;   ///< By period and arc.
  std::vector<std::shared_ptr<Origins>> origins_;
  std::vector<Prices> prices_;
  std::vector<Landed> paths_;
  std::vector<Origin> found_;
  std::vector<std::vector<double>> usage_;
};

}  // namespace echelon
