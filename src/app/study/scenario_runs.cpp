#include "app/study/scenario_runs.hpp"

#include <algorithm>
#include <mutex>

#include "model/edits.hpp"
#include "model/rules.hpp"
#include "solver/side_by_side.hpp"

namespace echelon {
namespace {

constexpr double kFirstVisitShare = 0.75;
constexpr int kMostStarts = 12;
/// Against that of a scenario whose sites are to be chosen.
constexpr double kEffortWhenFrozen = 0.4;

class ScenarioRunner {
 public:
  ScenarioRunner(const Network& base, std::vector<Scenario>& scenarios, const std::optional<Plan>& today,
                 const Options& options, const RunSetup& setup, const std::function<void(int, const Result&)>& on_done)
      : base_(base),
        scenarios_(scenarios),
        today_(today),
        options_(options),
        threads_(resolved(options).threads),
        setup_(setup),
        on_done_(on_done),
        runs_(scenarios.size()) {}

  std::vector<ScenarioRun> run() {
    const double begin = seconds_since(setup_.start);
    const double limit = options_.time_limit.value_or(kInfinity);
    const double span = std::max(limit - setup_.reserve, limit / 2) - begin;
    std::vector<int> wanted;
    std::vector<int> freezing;
    for (int at = 0; at < count(scenarios_); ++at) (scenarios_[at].freezes ? freezing : wanted).push_back(at);
    const double free_span = span * count(wanted) / (count(wanted) + kEffortWhenFrozen * count(freezing));
    run_pass({0}, begin + free_span * kFirstVisitShare / count(wanted));
    run_pass({wanted.begin() + 1, wanted.end()}, begin + free_span * kFirstVisitShare);
    std::erase_if(wanted, [&](int at) { return is_settled(runs_[at].result); });
    revisiting_ = true;
    run_pass(wanted, begin + free_span);
    revisiting_ = false;
    run_frozen(freezing, begin + span);
    return std::move(runs_);
  }

 private:
  static bool is_settled(const Result& result) {
    return result.status == Status::kOptimal || result.status == Status::kInfeasible ||
           result.stop_reason == StopReason::kGap || result.stop_reason == StopReason::kInterrupted;
  }

  /// Starts come from earlier passes only, so that the order in which runs end changes nothing.
  [[nodiscard]] std::vector<Plan> starts_for(int scenario) const {
    std::vector<Plan> starts;
    for (int step = 0; step < count(runs_) && count(starts) < kMostStarts; ++step) {
      const std::vector<CostedPlan>& plans = runs_[(scenario + step) % count(runs_)].result.plans;
      const bool are_its_own = step == 0;
      const int taken = std::min(count(plans), are_its_own ? kMostStarts : 1);
      for (int at = 0; at < taken; ++at) {
        if (std::ranges::none_of(starts, [&](const Plan& start) { return same_sites(start, plans[at].plan); }))
          starts.push_back(as_start(plans[at].plan));
      }
    }
    return starts;
  }

  void run_pass(const std::vector<int>& wanted, double end) {
    if (wanted.empty()) return;
    const int lanes = std::min(threads_, count(wanted));
    std::vector<Options> options(wanted.size(), options_);
    for (int at = 0; at < count(wanted); ++at) options[at].starts = starts_for(wanted[at]);
    side_by_side(count(wanted), lanes, [&](int at) {
      Options& own = options[at];
      own.threads = threads_ / lanes;
      const int waves_left = (count(wanted) - at + lanes - 1) / lanes;
      if (own.time_limit) own.time_limit = std::max(0.01, (end - seconds_since(setup_.start)) / waves_left);
      if (revisiting_ && own.iterations) own.iterations = 1 + *own.iterations / 4;
      if (revisiting_ && !own.iterations && !own.time_limit)
        own.time_limit = 0.1 + runs_[wanted[at]].result.seconds / 4;
      solve_one(wanted[at], own);
    });
  }

  void run_frozen(const std::vector<int>& wanted, double end) {
    const std::vector<CostedPlan>& plans = runs_[0].result.plans;
    for (const int at : wanted) {
      if (plans.empty()) {
        runs_[at].result.explanation = {"the base has no plan, so there are no sites to keep"};
      } else {
        scenarios_[at].design = plans[0].plan;
      }
    }
    if (!plans.empty()) run_pass(wanted, end);
  }

  /// Today is costed under the scenario's edits, but at its own sites.
  void take_today(int scenario, const Network& network, Options& options) {
    Scenario unfrozen = scenarios_[scenario];
    if (!today_ || revisiting_ || unfrozen.has_outage) return;
    unfrozen.design.reset();
    Options own = options;
    Baseline baseline = take_baseline(unfrozen.applied_to(base_), *today_, unfrozen.freezes ? own : options);
    baseline.plan = with_sizes_of(network, base_, std::move(baseline.plan));
    runs_[scenario].baseline = std::move(baseline);
  }

  void solve_one(int scenario, Options& options) {
    ScenarioRun& run = runs_[scenario];
    const RunSetup setup{.parts = setup_.parts, .known_bound = run.result.lower_bound.value_or(-kInfinity)};
    const Network network = scenarios_[scenario].applied_to(base_);
    if (const std::optional<Plan>& design = scenarios_[scenario].design)
      options.starts = {with_sizes_of(network, base_, as_start(*design))};
    take_today(scenario, network, options);
    const Verifier verifier(network);
    Solver solver(verifier, options, setup);
    Result result = solver.run();
    const bool gained =
        !result.plans.empty() &&
        (run.result.plans.empty() || cheaper(result.plans[0].cost.total(), run.result.plans[0].cost.total()));
    const double before = run.result.seconds;
    const double seconds = before + result.seconds;
    if (!revisiting_ || gained || result.status == Status::kInfeasible) {
      result.seconds_to_best += before;
      run = {solver.options(), std::move(result), solver.record(), std::move(run.baseline)};
    } else {
      certify(run.result, std::max(setup.known_bound, result.lower_bound.value_or(-kInfinity)));
      if (run.result.status == Status::kOptimal) run.result.stop_reason = StopReason::kProven;
    }
    run.result.seconds = seconds;
    const std::scoped_lock lock(reporting_);
    if (on_done_) on_done_(scenario, run.result);
  }

  const Network& base_;
  std::vector<Scenario>& scenarios_;
  const std::optional<Plan>& today_;
  const Options& options_;
  int threads_;
  const RunSetup& setup_;
  const std::function<void(int, const Result&)>& on_done_;
  std::vector<ScenarioRun> runs_;
  bool revisiting_ = false;
  std::mutex reporting_;
};

}  // namespace

std::vector<ScenarioRun> run_scenarios(const Network& base, std::vector<Scenario>& scenarios,
                                       const std::optional<Plan>& today, const Options& options, const RunSetup& setup,
                                       const std::function<void(int, const Result&)>& on_done) {
  return ScenarioRunner(base, scenarios, today, options, setup, on_done).run();
}

}  // namespace echelon
