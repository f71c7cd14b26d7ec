#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>

#include "core/problem/translate.hpp"
#include "echelon/solve.hpp"
#include "engine/portfolio/division.hpp"
#include "engine/portfolio/engine.hpp"
#include "engine/portfolio/parts.hpp"
#include "model/deadline.hpp"
#include "model/verify.hpp"
#include "solver/diagnosis/diagnosis.hpp"

namespace echelon {

inline constexpr double kDefaultTimeLimit = 60;

/// What the program knows about a run beyond the public options.
struct RunSetup {
  Clock::time_point start = Clock::now();  ///< From when the time limit counts.
  double reserve = 0;                      ///< Seconds of it that the caller needs afterwards.
  Parts parts{};
  double known_bound = -kInfinity;
  bool advise = false;  ///< Whether to spend a little of the time on notes.
  TranslateOptions::Table table = TranslateOptions::Table::kBySize;
  Tilt tilt{};  ///< With one, the plans come in its order, and without a bound.
  /// For tests: the run throws std::logic_error if a cut or a prune loses this plan while it is better than the best
  /// found.
  std::optional<Plan> known_optimum{};
  Division* division = nullptr;        ///< Where other ranks share the trees.
  std::vector<StoredTree> trees{};     ///< Whole trees of an earlier run on the same network.
  std::chrono::milliseconds tick{50};  ///< Between calls of `on_tick`.
  double overtime = 0;                 ///< For so many seconds more, the run goes on until it has a plan.
  /// Of those, so many are for a further solve. The run takes them if its gap is wide, or a plan took half as long.
  double sequel = 0;
  bool simulates = false;  ///< Whether the threads are simulated, and all times are virtual.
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

  /// The verified plans and the bound so far. Only once the search has ended are there `cores` to spare for that.
  [[nodiscard]] Result result(int cores = 1) const;
  [[nodiscard]] Progress progress() const;
  [[nodiscard]] const RunRecord& record() const { return record_; }
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] ElitePool::Snapshot elites() const;
  /// For a later run to go on from.
  [[nodiscard]] std::vector<StoredTree> trees() const { return engine_ ? engine_->trees() : std::vector<StoredTree>{}; }
  [[nodiscard]] Plan plan_of(const Solution& solution) const;
  /// Minus infinity while nothing is known. That there is no plan is known only once the run has ended.
  [[nodiscard]] double bound() const;

  void receive_remote(const Plan& plan) { engine_->receive(plan, true); }
  /// Of the limits as written. Infinite if they allow no plan.
  void receive_bound(double bound);
  /// Whether the limits as written allow no plan, so that the bound and the plans are of the stretched ones.
  [[nodiscard]] bool is_lenient() const { return lenient_; }
  /// Ends the run, and gives this as the reason.
  void stop(StopReason reason);

 private:
  Result attempt(const std::function<void()>& on_tick);
  [[nodiscard]] bool has_had_its_time(double seconds_without_plan) const;
  void look_at_splitting();
  StopReason search(const std::function<void()>& on_tick);
  void explain_failure(Result& result);
  [[nodiscard]] Findings why_no_schedule(bool proven, const Deadline& deadline) const;

  const Verifier& verifier_;
  Options options_;
  RunSetup setup_;
  VirtualClock clock_;
  Deadline deadline_;
  Horizon horizon_;
  std::unique_ptr<Engine> engine_;
  RunRecord record_;
  std::optional<StopReason> imposed_reason_;
  std::optional<Findings> elastic_findings_;
  /// The limits as written allow no plan, so this attempt stretches them as far as the verifier does.
  bool lenient_ = false;
  bool needs_leniency_ = false;
  std::optional<double> split_cost_;
};

/// A whole run, for a caller that needs only the result. The network must be valid.
Result solve_network(const Network& network, const Options& options, const RunSetup& setup = {});

/// The bound as it may be reported beside a plan of this cost, and that very cost if it proves the plan optimal. One
/// above the plan adds a warning, and no bound is reported beside a warning.
std::optional<double> reportable_bound(double bound, double cost, std::vector<std::string>& warnings);

/// Sets the status and the `reportable_bound`, after the plans or the bound have changed.
void certify(Result& result, double bound);

std::string rejected_plan_warning(const Verdict& verdict);

/// (cost - bound) / cost.
double relative_gap(double cost, double bound);

}  // namespace echelon
