#pragma once

#include <optional>
#include <vector>

#include "engine/portfolio/division.hpp"
#include "engine/portfolio/elite_pool.hpp"
#include "engine/portfolio/run_record.hpp"

namespace echelon {

/// A method of solving. `run` blocks; the other calls may come from another thread meanwhile.
class Engine {
 public:
  virtual ~Engine() = default;

  virtual StopReason run() = 0;
  [[nodiscard]] virtual ElitePool::Snapshot elites() const = 0;
  /// Infinite if there is no plan, and minus infinity while nothing is known.
  [[nodiscard]] virtual double bound() const = 0;
  /// A bound that a plan has shown to be false. Once there is one, `bound` knows nothing.
  [[nodiscard]] virtual std::optional<double> false_bound() const { return std::nullopt; }
  [[nodiscard]] virtual std::int64_t iterations() const = 0;
  /// Brings the record up to date. One thread at a time may call it.
  virtual void update(RunRecord& record) = 0;
  /// After a run that found no plan: assignments that came close. A unit may be at kNone.
  [[nodiscard]] virtual std::vector<std::vector<int>> near_misses() const = 0;

  /// For a later run to go on from.
  [[nodiscard]] virtual std::vector<StoredTree> trees() const { return {}; }

  /// A plan of another rank, or from before this run.
  virtual void receive(const Plan& plan, bool remote) = 0;
  virtual void receive_bound(double bound) = 0;
};

}  // namespace echelon
