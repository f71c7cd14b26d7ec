#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <vector>

#include "app/study/baseline.hpp"
#include "app/study/runner.hpp"
#include "solver/solver.hpp"

namespace echelon {

struct ScenarioRun {
  Options options;
  Result result;
  RunRecord record;
  std::optional<Baseline> baseline{};  ///< In the network of this run.
};

/// What the commands that solve a network under several edits have in common.
struct StudySetup {
  Options options;  ///< The time limit is for all of it, and the starts are for the first run.
  Clock::time_point start = Clock::now();
  Parts parts{};
  double seconds_to_write = 0;     ///< Of each run.
  std::optional<Plan> baseline{};  ///< In place of today.
  OnAssumption assume = [](const std::string& /*sentence*/) {};
  /// Told of each run that ends, by one thread at a time.
  std::function<void(const std::string& name, const Result&)> on_done{};
};

/// The runs of one network under several edits. The base comes first, with all the time that it needs for a plan. Then
/// the others get a plan from their neighbours, and what is left goes to the widest gaps.
class Series {
 public:
  struct Edits {
    std::function<Network(int)> network;
    std::function<std::string(int)> name;
    /// Called before a run's first solve, whose options it may add starts to. It gives the run's baseline.
    std::function<std::optional<Baseline>(int, Options&)> prepare{};
    /// A plan of one run, for the network of another.
    std::function<Plan(Plan, int from, int to)> renumbered = [](Plan plan, int /*from*/, int /*to*/) { return plan; };
  };

  /// The setup must outlive this object.
  Series(const StudySetup& setup, Edits edits);

  /// Adds runs that have not been tried yet, and keeps time to write them.
  void add_runs(int number);
  /// Keeps so much more time from the solves, until it is called again or runs are added or carried to.
  void hold_back(double seconds);
  [[nodiscard]] std::vector<ScenarioRun>& runs() { return runs_; }
  [[nodiscard]] const Runner& runner() const { return runner_; }
  /// Null if the run has none.
  [[nodiscard]] const CostedPlan* best(int at) const;
  /// How many more runs, up to `wanted`, have time for a solve that is worth it. `each` is what one takes beside that.
  [[nodiscard]] int affordable(int wanted, double each = 0) const;

  /// One solve on all threads, for this share of the time that is left. While the run has no plan, it goes on for up to
  /// the share `most`.
  void solve(int at, std::vector<Plan> starts, double share, double most, const Tilt& tilt = {});
  /// Gives each run this plan of another where it suits, with new flows if need be. It costs far less than a solve.
  void carry(const Plan& plan, int from, const std::vector<int>& to, const Deadline& deadline);
  /// Solves the runs that are not settled side by side, those without a plan and the widest gaps first, each from the
  /// plans of the others and of the first run. It ends when this share of the span has passed.
  void improve(std::vector<int> runs, double share);
  /// Offers the first run the plans of these, and if it gains, offers them its new one. A run that merely had more time
  /// would else seem to save something on the first.
  void level_with_base(const std::vector<int>& runs, const Deadline& deadline);

 private:
  [[nodiscard]] std::vector<Plan> starts_for(int at, const std::vector<std::optional<Plan>>& others,
                                             double seconds) const;
  void solve_with(int at, Options options, RunSetup setup);
  void take(int at, const Solver& solver, Result result);

  const StudySetup& setup_;
  Edits edits_;
  Runner runner_;
  std::vector<ScenarioRun> runs_;
  std::vector<int> solves_;   ///< By run.
  double look_seconds_ = 0;   ///< How long the first plan of all took, from its network to its result.
  double carry_seconds_ = 0;  ///< The table of results takes about as long again.
  std::mutex telling_;
};

/// Whether more time would change nothing.
bool is_settled(const Result& result);

/// Puts a plan that is known to be feasible first, if the run has none as cheap.
void offer_plan(const CostedPlan& plan, Result& result);

}  // namespace echelon
