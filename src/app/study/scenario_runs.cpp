#include "app/study/scenario_runs.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

// Shares of the time.
constexpr double kForChecking = 0.05;
/// At least, since every other plan comes from it and is compared with it.
constexpr double kForBase = 0.25;
/// Of what is left, at most.
constexpr double kForCarrying = 0.5;
/// Levelling carries the plans of some to the base, and then its plan to all.
constexpr double kCarriesToLevel = 1.5;
/// Of what is left, where most scenarios will have no other plan than the base's.
constexpr double kForBaseAgain = 0.5;
/// Against that of a scenario whose sites are to be chosen.
constexpr double kEffortWhenFrozen = 0.4;

class ScenarioRunner {
 public:
  ScenarioRunner(const Network& base, std::vector<Scenario>& scenarios, const StudySetup& setup)
      : base_(base),
        scenarios_(scenarios),
        setup_(setup),
        series_(setup, {.network = [&](int at) { return scenarios[at].applied_to(base); },
                        .name = [&](int at) { return quote(scenarios[at].name); },
                        .prepare = [this](int at, Options& options) { return baseline_in(at, options); },
                        .renumbered =
                            [&](Plan plan, int from, int to) {
                              return scenarios[to].tables_of(base).from_base(
                                  scenarios[from].tables_of(base).to_base(std::move(plan)));
                            }}) {}

  std::vector<ScenarioRun> run() {
    series_.add_runs(count(scenarios_));
    std::vector<int> choosing;
    std::vector<int> freezing;
    for (int at = 0; at < count(scenarios_); ++at) {
      (scenarios_[at].freezes ? freezing : choosing).push_back(at);
      // A fault should show before the solves, and not end them.
      if (!runner().until(kForChecking).passed()) std::ignore = scenarios_[at].applied_to(base_);
    }
    const double effort = count(choosing) + kEffortWhenFrozen * count(freezing);
    const double share = std::min(1.0, kForBase + (1 - kForBase) * count(choosing) / effort);
    for (const Plan& start : setup_.options.starts) series_.carry(start, 0, {0}, runner().until(kForBase));
    series_.solve(0, setup_.options.starts, std::max(kForBase, 1 / (1 + effort)), 1);
    const std::vector<int> others(choosing.begin() + 1, choosing.end());
    deepen_base_if_time_is_short(count(others));
    const Clock::time_point carrying = Clock::now();
    carry_base(others, share);
    series_.hold_back(kCarriesToLevel * seconds_since(carrying));
    series_.improve(choosing, share);
    series_.hold_back(0);
    series_.level_with_base(others, runner().until(1));

    solve_frozen(freezing);
    return std::move(series_.runs());
  }

 private:
  [[nodiscard]] const Runner& runner() const { return series_.runner(); }

  void deepen_base_if_time_is_short(int others) {
    const CostedPlan* plan = series_.best(0);
    if (plan != nullptr && !is_settled(series_.runs()[0].result) && 2 * series_.affordable(others) < others)
      series_.solve(0, {as_start(plan->plan)}, kForBaseAgain, kForBaseAgain);
  }

  void solve_frozen(const std::vector<int>& freezing) {
    const CostedPlan* design = series_.best(0);
    if (design == nullptr) {
      for (const int at : freezing)
        series_.runs()[at].result.explanation = {"the base has no plan, so there are no sites to keep"};
      return;
    }
    for (const int at : freezing) scenarios_[at].design = design->plan;
    carry_base(freezing, 1);
    series_.improve(freezing, 1);
  }

  /// Without a time limit, each gets a whole solve anyway.
  void carry_base(const std::vector<int>& to, double share) {
    if (!runner().is_timed() || series_.best(0) == nullptr) return;
    series_.carry(series_.best(0)->plan, 0, to,
                  {Clock::now(), kForCarrying * runner().seconds_left(share), setup_.options.cancel});
  }

  /// It is costed under the scenario's edits, but at its own sites.
  std::optional<Baseline> baseline_in(int at, Options& options) {
    Scenario unfrozen = scenarios_[at];
    if (unfrozen.has_outage || (at > 0 && !series_.runs()[0].baseline)) return std::nullopt;
    unfrozen.design.reset();
    Options unused = options;
    const double seconds = std::min(seconds_for_baseline(setup_.options), std::max(0.1, runner().seconds_left()));
    std::optional<Plan> other = setup_.baseline;
    if (other) other = unfrozen.tables_of(base_).from_base(std::move(*other));
    return take_baseline(
        unfrozen.applied_to(base_), other, unfrozen.freezes ? unused : options,
        at == 0 ? setup_.assume : [](const std::string& /*sentence*/) {}, seconds);
  }

  const Network& base_;
  std::vector<Scenario>& scenarios_;
  const StudySetup& setup_;
  Series series_;
};

}  // namespace

std::vector<ScenarioRun> run_scenarios(const Network& base, std::vector<Scenario>& scenarios, const StudySetup& setup) {
  return ScenarioRunner(base, scenarios, setup).run();
}

}  // namespace echelon
