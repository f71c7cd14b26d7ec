#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "core/problem/solution.hpp"
#include "engine/walk/trace.hpp"

namespace echelon {

inline constexpr int kPoolSize = 16;
inline constexpr int kPlansReported = 5;

struct Elite {
  SharedSolution solution;
  bool remote = false;  ///< Found by another rank.
};

/// The best plans so far, cheapest first, at most one for each set of sites and plants. When it is full, the plan that
/// is dearest for how little it differs from a cheaper one leaves. Any thread may publish or read at any time: a reader
/// gets an immutable list, and never waits for a publisher's work.
class ElitePool {
 public:
  using Snapshot = std::shared_ptr<const std::vector<Elite>>;

  explicit ElitePool(int capacity) : capacity_(capacity) {}

  /// Gives kRejected, kAdmitted or kNewBest.
  PoolEvent publish(Elite elite);
  [[nodiscard]] Snapshot snapshot() const;
  [[nodiscard]] SharedSolution best() const;
  [[nodiscard]] double best_cost() const;
  /// The cost of the dearest plan once the pool is full; infinite before.
  [[nodiscard]] double admission_cost() const;

 private:
  int capacity_;
  std::mutex publishing_;
  mutable std::mutex swapping_;
  Snapshot elites_ = std::make_shared<const std::vector<Elite>>();
};

/// How many sites and plants are open in one plan and not in the other.
int site_distance(const Solution& a, const Solution& b);

}  // namespace echelon
