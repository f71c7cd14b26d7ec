#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "echelon/solve.hpp"
#include "engine/portfolio/activity.hpp"
#include "engine/portfolio/engine.hpp"
#include "model/deadline.hpp"
#include "model/verify.hpp"
#include "solver/diagnosis/diagnosis.hpp"

namespace echelon {

/// What the program knows about a run beyond the public options.
struct RunSetup {
  Clock::time_point start = Clock::now();  ///< From when the time limit counts.
  double reserve = 0;                      ///< Seconds of it that the caller needs afterwards.
  Parts parts{};
  double known_bound = -kInfinity;
};

/// Fills in the threads and the searches. Throws InputError for an option that is out of range.
Options resolved(Options options);

/// One run, from a network to verified plans. The engine works on threads of its own, while the calling thread
/// keeps the record and calls `on_tick`, from which the other members may be used.
class Solver {
 public:
  /// The verifier's network must be valid. Both must outlive this object.
  Solver(const Verifier& verifier, const Options& options, const RunSetup& setup = {});

  Result run(const std::function<void()>& on_tick = {});

  /// The verified plans and the bound so far.
  [[nodiscard]] Result result() const;
  [[nodiscard]] Progress progress() const;
  [[nodiscard]] const RunRecord& record() const { return record_; }
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] ElitePool::Snapshot elites() const;
  [[nodiscard]] Plan plan_of(const Solution& solution) const { return to_plan(problem_, solution); }
  [[nodiscard]] double bound() const { return engine_ ? engine_->bound() : -kInfinity; }

  void receive_remote(const Plan& plan) { engine_->receive(plan, true); }
  void receive_bound(double bound) { engine_->receive_bound(bound); }
  /// Ends the run, and gives this as the reason.
  void stop(StopReason reason);

 private:
  StopReason search(const std::function<void()>& on_tick);
  void explain_failure(Result& result);

  const Verifier& verifier_;
  Options options_;
  RunSetup setup_;
  Deadline deadline_;
  Problem problem_;
  std::unique_ptr<Engine> engine_;
  RunRecord record_;
  std::optional<StopReason> imposed_reason_;
  std::optional<Findings> elastic_findings_;
};

/// Sets the status, and clips the bound to the cost, after the plans or the bound have changed.
void certify(Result& result, double bound);

/// (cost - bound) / cost.
double relative_gap(double cost, double bound);

}  // namespace echelon
