#pragma once

#include <vector>

#include "core/problem/horizon.hpp"
#include "engine/design/design.hpp"

namespace echelon {

// Once the design is given, the periods have nothing to do with each other. So a period's plan serves every schedule
// that has its design.

/// A plan with exactly the design's facilities open, or null if none is found.
SharedSolution plan_period(const Problem& problem, const Design& design, int length, const Assigner& assigner);

/// For each period, the cheapest plan of each design that has lately been met.
class PeriodPlans {
 public:
  explicit PeriodPlans(const Horizon& horizon);

  /// Null if there is none. The facilities are rising.
  [[nodiscard]] SharedSolution find(int period, const std::vector<int>& open) const;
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
