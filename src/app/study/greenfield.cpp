#include "app/study/greenfield.hpp"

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
  const auto limited = [&](int at) {
    Network own = network;
    sweep.apply(at, own);
    return own;
  };
  Series series(setup, {limited, [&](int at) { return counted(fewest + at, "DC"); }});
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

}  // namespace echelon
