#include "app/study/count_sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// A low count may have no plan without a proof of that, so the search for its first must leave time for the others.
constexpr double kMostShareOfOneCount = 0.6;

/// A plan with fewer DCs is one with more too.
void pass_plans_on(Series& series, int first, int last) {
  for (int at = first; at < last; ++at) {
    if (const CostedPlan* plan = series.best(at)) offer_plan(*plan, series.runs()[at + 1].result);
  }
}

void solve_in_turn(Series& series) {
  const int counts = count(series.runs());
  for (int at = 0; at < counts;) {
    const int waiting = std::max(1, series.affordable(counts - at));
    const CostedPlan* before = series.best(at);
    series.solve(at, before == nullptr ? std::vector<Plan>{} : std::vector{as_start(before->plan)}, 1.0 / waiting,
                 at + 1 == counts ? 1 : kMostShareOfOneCount);
    const int later = counts - at - 1;
    const int solves = series.affordable(later);
    if (later == 0 || solves == 0) return;
    // Without a plan or a proof after so long, the loosest count is the surest.
    const bool has_failed = series.runs()[at].result.status == Status::kNoneFound && series.runner().is_timed();
    const int next = at + (has_failed ? later : later / solves);
    pass_plans_on(series, at, next);
    at = next;
  }
}

/// Run N allows N - 1 changes, and the first any number. Where few changes have no plan, that may take long to prove,
/// so those come last.
void solve_downwards(Series& series) {
  for (int at = count(series.runs()) - 1, looser = 0; at > 0; looser = at--) {
    const Result& before = series.runs()[looser].result;
    if (before.status == Status::kInfeasible) series.runs()[at].result = before;
    if (before.plans.empty()) continue;
    const double share = 1.0 / std::max(1, series.affordable(at));
    series.solve(at, {as_start(before.plans[0].plan)}, share, std::min(1.0, 2 * share));
  }
}

void offer_within_limits(const CostedPlan& plan, const Verifier& verifier, Sweep& sweep) {
  const double changes = measure_on(Axis::kChanges, verifier, plan.plan);
  for (int at = 0; at < count(sweep.runs); ++at) {
    if (changes <= sweep.limits[at]) offer_plan(plan, sweep.runs[at].result);
  }
}

}  // namespace

void require_count_range(const std::string& option, int fewest, int most) {
  constexpr int kMostCounts = 200;
  if (fewest < 0 || fewest > most || most - fewest >= kMostCounts)
    throw InputError(
        fmt::format("{} is {}..{}, but must rise, over at most {} counts", option, fewest, most, kMostCounts));
}

Sweep sweep_dc_counts(const Network& network, int fewest, int most, const StudySetup& setup) {
  require_sweepable(network, Axis::kDcs);
  if (network.max_open_dcs)
    setup.assume(fmt::format("each count replaces the max_open_dcs of {}", *network.max_open_dcs));
  Sweep sweep{.today = baseline_of_sweep(network, setup)};
  for (int dcs = fewest; dcs <= most; ++dcs) sweep.limits.push_back(dcs);
  Series series(
      setup, {[&](int at) { return sweep.limited(at, network); }, [&](int at) { return counted(fewest + at, "DC"); }});
  const int counts = count(sweep.limits);
  series.add_runs(counts);
  solve_in_turn(series);
  if (series.runner().is_timed()) series.improve(indices(counts), 1);
  sweep.is_cut_short = series.runner().is_interrupted();
  for (int at = 0; at + 1 < counts; ++at) {
    // After Ctrl-C, a count that was never tried is better left empty.
    if (!sweep.is_cut_short || series.best(at + 1) != nullptr) pass_plans_on(series, at, at + 1);
  }
  sweep.runs = std::move(series.runs());
  for (int at = counts - 2; at >= 0; --at) inherit_bound(sweep.runs[at + 1].result, sweep.runs[at].result);
  return sweep;
}

Sweep sweep_changes(const Network& network, int points, const StudySetup& setup) {
  constexpr double kShareOfBest = 0.25;
  const Verifier verifier(network);
  Sweep sweep{.axis = Axis::kChanges, .limits = {network.max_changes}, .today = baseline_of_sweep(network, setup)};
  Series series(setup, {[&](int at) { return sweep.limited(at, network); },
                        [](int at) { return at == 0 ? "cheapest" : counted(at - 1, "change"); }});
  series.add_runs(1);
  series.solve(0, {}, kShareOfBest, 1);
  if (const CostedPlan* best = series.best(0)) {
    const int steps = std::min(points - 1, static_cast<int>(measure_on(sweep.axis, verifier, best->plan)));
    for (int changes = 0; changes < steps; ++changes) sweep.limits.push_back(changes);
    series.add_runs(steps);
    solve_downwards(series);
    if (series.runner().is_timed()) series.improve(indices(1 + steps), 1);
  }
  sweep.is_cut_short = series.runner().is_interrupted();
  sweep.runs = std::move(series.runs());
  if (sweep.runs[0].result.plans.empty()) return sweep;

  for (int at = 0; at < count(sweep.runs); ++at) {
    for (const CostedPlan& plan : std::vector(sweep.runs[at].result.plans)) offer_within_limits(plan, verifier, sweep);
  }
  // The cheapest comes last, under the limit that it needs.
  sweep.limits[0] = measure_on(sweep.axis, verifier, sweep.runs[0].result.plans[0].plan);
  const int kept = std::min(count(sweep.runs), 1 + static_cast<int>(sweep.limits[0]));
  sweep.runs.resize(kept);
  sweep.limits.resize(kept);
  std::rotate(sweep.runs.begin(), sweep.runs.begin() + 1, sweep.runs.end());
  std::rotate(sweep.limits.begin(), sweep.limits.begin() + 1, sweep.limits.end());
  for (int at = kept - 2; at >= 0; --at) inherit_bound(sweep.runs[at + 1].result, sweep.runs[at].result);
  return sweep;
}

}  // namespace echelon
