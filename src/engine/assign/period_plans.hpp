#pragma once

#include <vector>

#include "core/problem/horizon.hpp"

namespace echelon {

// Once the design is given, the periods have nothing to do with each other. So a period's plan serves every schedule
// that has its design.

/// For each period, the cheapest plan of each design that has lately been met.
class PeriodPlans {
 public:
  explicit PeriodPlans(const Horizon& horizon);

  /// Null if there is none. The facilities are rising.
  [[nodiscard]] SharedSolution find(int period, const std::vector<int>& open) const;
  /// The same for each period.
  [[nodiscard]] std::vector<SharedSolution> find(const Schedule& schedule) const;
  /// Of a plan for the whole horizon. True if any was new, or cheaper.
  bool add(const Solution& whole);
  /// The cheapest plan that can be put together from these, by a shortest path over the stages. Null if there is none.
  [[nodiscard]] SharedSolution splice() const;

 private:
  struct Entry {
    std::vector<int> open;
    SharedSolution plan;
  };

  const Horizon* horizon_;
  int most_;
  std::vector<std::vector<Entry>> entries_;  ///< By period, the latest first.
};

}  // namespace echelon
