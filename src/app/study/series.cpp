#include "app/study/series.hpp"

#include <algorithm>
#include <utility>

#include "model/periods.hpp"
#include "model/rules.hpp"
#include "solver/evaluate.hpp"
#include "solver/side_by_side.hpp"

namespace echelon {
namespace {

/// Of the time for improving. The rest is for second visits, which start from the plans of all.
constexpr double kFirstVisitShare = 0.75;
constexpr int kMostStarts = 12;
/// A solve that is shorter than so many first plans seldom improves on its start.
constexpr double kLooksWorthSolving = 3;

double seconds_to_solve_in(const Runner& runner) { return std::max(runner.seconds_left(), 10 * kLeastTimeLimit); }

double gap_of(const Result& result) {
  return result.plans.empty() ? kInfinity : relative_gap(result.plans[0].cost.total(), result.lower_bound.value_or(0));
}

double seconds_to_first_plan(const RunRecord& record) {
  const auto& points = record.incumbents.rows();
  const auto first = std::ranges::find_if(points, [](const IncumbentPoint& point) { return point.cost < kInfinity; });
  return first == points.end() ? 0 : first->seconds;
}

/// Unset unless it breaks no limit.
std::optional<CostedPlan> suited_to(const Network& network, Plan plan, const Deadline& deadline) {
  const Verifier verifier(network);
  Verdict verdict = verifier.verify(plan);
  const auto has_sound_deliveries = [&](int period) {
    return verifier.period(period).verify_distribution(as_start(plan_in(plan, period))).fully_costed;
  };
  if (!verdict.violations.empty() && std::ranges::all_of(indices(verifier.periods()), has_sound_deliveries))
    verdict = evaluate(verifier, plan = as_start(plan), deadline);
  if (!verdict.violations.empty()) return std::nullopt;
  return CostedPlan{std::move(plan), verdict.cost};
}

}  // namespace

bool is_settled(const Result& result) {
  return result.status == Status::kOptimal || result.status == Status::kInfeasible ||
         result.stop_reason == StopReason::kGap;
}

void offer_plan(const CostedPlan& plan, Result& result) {
  if (!result.plans.empty() && result.plans[0].cost.total() <= plan.cost.total()) return;
  result.plans = {plan};
  result.explanation.clear();
  certify(result, -kInfinity);
}

Series::Series(const StudySetup& setup, Edits edits)
    : setup_(setup), edits_(std::move(edits)), runner_(setup.options, setup.start) {}

void Series::add_runs(int number) {
  ScenarioRun untried{runner_.options(), {}, {}};
  untried.options.starts.clear();
  untried.result.stop_reason = StopReason::kTimeLimit;
  untried.result.explanation = {"the command ended before this was tried"};
  runs_.insert(runs_.end(), number, untried);
  solves_.resize(runs_.size());
  hold_back(0);
}

void Series::hold_back(double seconds) {
  // Each run's network is made anew for its files, and a folder that is missing is worse than a second unused.
  constexpr double kSlackInWriting = 1.6;
  runner_.set_reserve(kSlackInWriting * count(runs_) * setup_.seconds_to_write + carry_seconds_, seconds);
}

const CostedPlan* Series::best(int at) const {
  return runs_[at].result.plans.empty() ? nullptr : runs_[at].result.plans.data();
}

int Series::affordable(int wanted, double each) const {
  if (wanted == 0 || runner_.until(1).passed()) return 0;
  const double solves = runner_.seconds_left() / std::max(kLeastTimeLimit, kLooksWorthSolving * look_seconds_ + each);
  return static_cast<int>(std::clamp<double>(solves, 1, wanted));
}

void Series::solve(int at, std::vector<Plan> starts, double share, double most, const Tilt& tilt) {
  // However long the reading took, the first run is tried.
  const bool is_first = sum(solves_) == 0;
  if (runner_.until(1).passed() && !is_first) return;
  Options options = runner_.options();
  options.starts = std::move(starts);
  RunSetup setup{.tilt = tilt};
  if (runner_.is_timed()) {
    const double left = seconds_to_solve_in(runner_);
    options.time_limit = std::max(kLeastTimeLimit, share * left);
    if (best(at) == nullptr) setup.overtime = std::max(0.0, most - share) * left;
  }
  solve_with(at, std::move(options), std::move(setup));
  if (look_seconds_ == 0) look_seconds_ = seconds_to_first_plan(runs_[at].record);
}

void Series::solve_with(int at, Options options, RunSetup setup) {
  ScenarioRun& run = runs_[at];
  if (solves_[at] == 0 && edits_.prepare) run.baseline = edits_.prepare(at, options);
  setup.start = Clock::now();
  setup.parts = setup_.parts;
  setup.known_bound = run.result.lower_bound.value_or(-kInfinity);
  if (options.time_limit) {
    const double left = seconds_to_solve_in(runner_);
    options.time_limit = std::min(*options.time_limit, left);
    setup.overtime = std::min(setup.overtime, left - *options.time_limit);
  }
  if (setup.overtime > 0) setup.tick = std::chrono::milliseconds(5);
  const Network network = edits_.network(at);
  const Verifier verifier(network);
  Solver solver(verifier, options, setup);
  take(at, solver, solver.run());
  const std::scoped_lock lock(telling_);
  if (setup_.on_done) setup_.on_done(edits_.name(at), run.result);
}

void Series::take(int at, const Solver& solver, Result result) {
  ScenarioRun& run = runs_[at];
  const double seconds_before = run.result.seconds;
  const double seconds = seconds_before + result.seconds;
  const double bound = std::max(result.lower_bound, run.result.lower_bound).value_or(-kInfinity);
  const CostedPlan* known = best(at);
  if (known != nullptr && result.status == Status::kInfeasible)
    result.warnings.emplace_back(
        "a solve proved that there is no plan, but one is known. This is a fault in Echelon: please report it");
  const bool gains =
      known == nullptr || (!result.plans.empty() && cheaper(result.plans[0].cost.total(), known->cost.total()));
  if (gains || solves_[at] == 0) {
    if (known != nullptr) offer_plan(*known, result);
    result.seconds_to_best += seconds_before;
    std::ranges::move(run.result.warnings, std::back_inserter(result.warnings));
    run = {solver.options(), std::move(result), solver.record(), std::move(run.baseline)};
    run.options.starts.clear();
  } else {
    std::ranges::move(result.warnings, std::back_inserter(run.result.warnings));
    run.result.stop_reason = result.stop_reason;
  }
  if (run.result.status != Status::kInfeasible) certify(run.result, bound);
  if (run.result.status == Status::kOptimal) run.result.stop_reason = StopReason::kProven;
  run.result.seconds = seconds;
  ++solves_[at];
}

void Series::carry(const Plan& plan, int from, const std::vector<int>& to, const Deadline& deadline) {
  const Clock::time_point start = Clock::now();
  side_by_side(count(to), runner_.options().threads, [&](int at) {
    if (deadline.passed()) return;
    try {
      const Network network = edits_.network(to[at]);
      if (const std::optional<CostedPlan> suited = suited_to(network, edits_.renumbered(plan, from, to[at]), deadline))
        offer_plan(*suited, runs_[to[at]].result);
    } catch (const OutOfTime&) {
      return;
    }
  });
  carry_seconds_ = std::max(carry_seconds_, seconds_since(start) * std::min(runner_.options().threads, count(to)));
  hold_back(0);
}

void Series::level_with_base(const std::vector<int>& runs, const Deadline& deadline) {
  if (best(0) == nullptr || is_settled(runs_[0].result)) return;
  const double before = best(0)->cost.total();
  for (const int at : runs) {
    if (solves_[at] > 0 && best(at) != nullptr) carry(best(at)->plan, at, {0}, deadline);
  }
  if (cheaper(best(0)->cost.total(), before)) carry(best(0)->plan, 0, runs, deadline);
}

/// Its own plans, and then those of the nearest runs that have other sites. Costing each takes about a quick look.
std::vector<Plan> Series::starts_for(int at, const std::vector<std::optional<Plan>>& others, double seconds) const {
  const double most = std::clamp<double>(seconds / (kLooksWorthSolving * look_seconds_ + kTiny), 1, kMostStarts);
  std::vector<Plan> starts;
  const auto add = [&](const Plan& plan) {
    const auto is_alike = [&](const Plan& start) { return same_sites(start, plan); };
    if (count(starts) + 1 <= most && std::ranges::none_of(starts, is_alike)) starts.push_back(as_start(plan));
  };
  for (const CostedPlan& own : runs_[at].result.plans) add(own.plan);
  for (int distance = 1; distance < count(others); ++distance) {
    for (const int other : {at - distance, at + distance}) {
      if (other >= 0 && other < count(others) && others[other] && count(starts) + 1 <= most)
        add(edits_.renumbered(*others[other], other, at));
    }
  }
  return starts;
}

void Series::improve(std::vector<int> runs, double share) {
  const std::vector<int> neighbours = runs;
  for (int round = 0; !runner_.until(share).passed() && (runner_.is_timed() || round < 2); ++round) {
    std::erase_if(runs, [&](int at) { return is_settled(runs_[at].result); });
    if (runs.empty() || (round > 0 && runner_.seconds_left(share) < look_seconds_)) return;
    // Among those without a bound, an edit that changes the cost most is likeliest to call for another plan.
    const auto cost_of = [&](int at) { return best(at) == nullptr ? 0 : best(at)->cost.total(); };
    std::ranges::stable_sort(runs, std::greater{}, [&](int at) {
      return std::pair(gap_of(runs_[at].result), std::abs(cost_of(at) - cost_of(0)));
    });
    // Starts come from earlier rounds only, so that the order in which runs end changes nothing.
    std::vector<std::optional<Plan>> others(runs_.size());
    for (int at = 0; at < count(runs_); ++at) {
      if (best(at) != nullptr && (at == 0 || std::ranges::binary_search(neighbours, at)))
        others[at] = as_start(best(at)->plan);
    }
    std::vector<Question> questions;
    for (const int at : runs) {
      // The base has had its visit, and gains nothing before the others have had theirs.
      if (round == 0 && solves_[at] > 0) continue;
      const auto answer = [this, at, round, &others](Options options) {
        const bool is_revisit = solves_[at] > 0;
        if (is_revisit && !options.iterations && !options.time_limit)
          options.time_limit = 0.1 + runs_[at].result.seconds / 4;
        if (is_revisit && options.iterations) options.iterations = 1 + *options.iterations / 4;
        options.starts = starts_for(at, others, runner_.is_timed() ? *options.time_limit : kInfinity);
        // A run that has no plan gets more time than its share, and more in each round.
        const double overtime = best(at) == nullptr && runner_.is_timed() ? (1 + round) * *options.time_limit : 0;
        solve_with(at, std::move(options), {.overtime = overtime});
      };
      questions.push_back({1, answer, kLooksWorthSolving});
    }
    const double left = runner_.seconds_left(share);
    const bool has_time_to_revisit = affordable(2 * count(questions) + 1) > 2 * count(questions);
    const double seconds = round == 0 && has_time_to_revisit ? kFirstVisitShare * left : left;
    runner_.ask(questions, look_seconds_, {Clock::now(), seconds, runner_.options().cancel});
    if (runner_.options().iterations && round > 0) return;
  }
}

}  // namespace echelon
