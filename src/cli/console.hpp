#pragma once

#include <exception>
#include <string>
#include <vector>

#include "app/report/json.hpp"
#include "app/study/scenario_runs.hpp"
#include "echelon/solve.hpp"
#include "model/deadline.hpp"
#include "model/verify.hpp"

namespace echelon::cli {

enum ExitStatus : std::uint8_t { kDone = 0, kFailure = 1, kBadInput = 2, kInfeasible = 3, kNoneFound = 4 };

/// Standard error: progress as one live line on a terminal and as log lines elsewhere, notes and warnings.
class Console {
 public:
  explicit Console(bool quiet);
  ~Console() { clear(); }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  void show(const Progress& progress);
  /// Off a terminal it is logged at most once a second, and much less often unless it `is_news`.
  void show(const std::string& state, bool is_news);
  void note(const std::string& text);
  void warn(const std::string& text);
  /// One line for a finished run of a series, and its warnings.
  void tell_of_run(const std::string& name, const Result& result);
  /// Removes the live line.
  void clear();

 private:
  bool quiet_;
  bool terminal_;
  bool line_shown_ = false;
  bool has_news_ = false;
  std::optional<Clock::time_point> logged_at_;
  std::optional<double> last_cost_;
};

/// Under a row of a study: between what its `key` lies, if the gaps leave it in doubt by more than 1%.
void print_doubt(const Json& row, const std::string& key);
/// One "label: value" line of a result, on standard output.
void print_field(const std::string& label, const std::string& value);
void print_list(const std::vector<std::string>& sentences);
void print_breakdown(const CostBreakdown& cost);
/// What each period costs, and what opens and closes. Nothing without periods or costs of change.
void print_periods(const Verifier& verifier, const Plan& plan);
/// What the plan saves and changes.
void print_baseline(const Verifier& verifier, const Baseline& baseline, const CostedPlan& best);
/// One line under the table of a study.
void print_today(const std::optional<Baseline>& today);

std::string percent(double fraction);
/// The names in quotes, or "none".
std::string name_list(std::vector<std::string> names);

/// Done if any of the runs has a plan.
ExitStatus status_of(const std::vector<ScenarioRun>& runs);

/// Explains a result without a plan on standard error, and gives its exit status.
ExitStatus report_no_plan(const Result& result);
/// Tells the user on standard error, each line after `prefix`, and gives the exit status for this kind of error.
ExitStatus report_error(const std::exception& error, const std::string& prefix = "");

}  // namespace echelon::cli
