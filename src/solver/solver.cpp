#include "solver/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <future>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/flow/gate_choice.hpp"
#include "echelon/error.hpp"
#include "engine/paper/paper_engine.hpp"
#include "engine/portfolio/portfolio.hpp"
#include "model/assertion.hpp"
#include "model/charges.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"
#include "solver/cpus.hpp"
#include "solver/split_advice.hpp"

namespace echelon {
namespace {

constexpr double kSecondsBetweenProgress = 0.045;

void require_between(const char* option, double value, double least, double most) {
  if (value >= least && value <= most) return;
  throw InputError(fmt::format("{} is {}, but must be between {} and {}", option, value, least, most));
}

double search_seconds(const Options& options, double reserve) {
  if (!options.time_limit && options.iterations) return kInfinity;
  const double limit = options.time_limit.value_or(kDefaultTimeLimit);
  return std::max(limit - reserve, limit / 2);
}

std::string false_bound_warning(double bound, double cost) {
  return fmt::format(
      "the lower bound of {} is above a verified plan of {}, so it is dropped. The plan stands, but this is a fault in "
      "Echelon: please report it",
      readable(bound), readable(cost));
}

constexpr double kWideGap = 0.02;

void note_wide_gap(Result& result) {
  const double gap = relative_gap(result.plans[0].cost.total(), result.lower_bound.value_or(0));
  if (gap < kWideGap) return;
  const std::string state = result.lower_bound
                                ? fmt::format("the bound leaves room for a plan that is {:.1f}% cheaper", 100 * gap)
                                : "there is no bound yet, so a much cheaper plan may exist";
  result.notes.push_back(
      state + "; before you rely on this plan, give the run a longer time limit or more threads, or resume it");
}

}  // namespace

Options resolved(Options options) {
  require_between("time-limit", options.time_limit.value_or(1), 0.001, 1e9);
  require_between("iterations", static_cast<double>(options.iterations.value_or(1)), 1, 1e15);
  require_between("threads", options.threads, 0, 1024);
  require_between("searches", options.searches, 0, 4096);
  require_between("gap", options.gap, 0, 1);
  const TabuSizes sizes = options.tabu_sizes.value_or(TabuSizes{});
  require_between("tabu-closed", sizes.closed, 0, 10'000);
  require_between("tabu-opened", sizes.opened, 0, 10'000);
  require_between("tabu-arcs", sizes.arcs, 0, 10'000);
  if (options.threads == 0) options.threads = default_threads();
  // The number of searches shapes the result, so a repeatable run must not take it from the threads.
  if (options.searches == 0) options.searches = options.iterations ? 16 : std::max(6, 2 * options.threads);
  if (options.method == Method::kPaper) options.searches = 1;
  return options;
}

Result solve_network(const Network& network, const Options& options, const RunSetup& setup) {
  const Verifier verifier(network);
  return Solver(verifier, options, setup).run();
}

std::string rejected_plan_warning(const Verdict& verdict) {
  return "the search made a plan that the verifier rejects (" + verdict.violations.front() +
         "), so it and the bound are dropped. This is a fault in Echelon: please report it";
}

double relative_gap(double cost, double bound) { return cost > bound ? (cost - bound) / cost : 0; }

std::optional<double> reportable_bound(double bound, double cost, std::vector<std::string>& warnings) {
  if (bound == -kInfinity) return std::nullopt;
  bound = std::max(0.0, bound);
  if (warnings.empty() && contradicts(bound, cost)) warnings.push_back(false_bound_warning(bound, cost));
  if (!warnings.empty()) return std::nullopt;
  // The engine's sum of the same plan may differ in its last digits.
  return bound >= cost * (1 - tolerance::kProof) ? cost : bound;
}

void certify(Result& result, double bound) {
  if (std::isfinite(bound)) result.lower_bound = std::max(0.0, bound);
  if (result.plans.empty()) return;
  const double cost = result.plans.front().cost.total();
  const double claimed = std::max(bound, result.lower_bound.value_or(-kInfinity));
  result.lower_bound = reportable_bound(claimed, cost, result.warnings);
  result.status = result.lower_bound == cost ? Status::kOptimal : Status::kFeasible;
}

Solver::Solver(const Verifier& verifier, const Options& options, const RunSetup& setup)
    : verifier_(verifier),
      options_(resolved(options)),
      setup_(setup),
      clock_(setup.start),
      deadline_(setup.start, search_seconds(options_, setup.reserve) + setup.overtime, options.cancel,
                setup.simulates ? &clock_ : nullptr) {
  if (options_.method != Method::kPaper) return;
  setup_.table = TranslateOptions::Table::kDense;
  std::vector<std::string> rules = further_rules(verifier.network());
  // It ships from every plant that may open, and pays for those that it uses.
  if (!verifier.network().max_open_plants) std::erase(rules, "plant opening");
  if (!rules.empty())
    throw InputError("the paper's method does not have " + listed(rules, count(rules)) + "; use the portfolio");
}

Result Solver::run(const std::function<void()>& on_tick) {
  Result outcome = attempt(on_tick);
  if (setup_.division != nullptr) std::exchange(setup_.division, nullptr)->close();
  if (needs_leniency_) {
    lenient_ = true;
    engine_.reset();
    record_ = {};
    deadline_.take_back_end();
    outcome = attempt(on_tick);
  }
  if (!outcome.plans.empty()) look_at_splitting();
  if (const double cost = outcome.plans.empty() ? 0 : outcome.plans[0].cost.total();
      split_cost_.value_or(kInfinity) < (1 - kSplitWorthTelling) * cost) {
    outcome.notes.push_back(
        fmt::format("letting customers be split between DCs would save at least {:.1f}%; try sourcing=split",
                    std::floor(1000 * (1 - *split_cost_ / cost)) / 10));
  }
  const bool sought_bound = options_.method == Method::kPortfolio && setup_.parts.has(Part::kBound);
  const bool has_sound_plan = !outcome.plans.empty() && outcome.warnings.empty();
  if (sought_bound && has_sound_plan && outcome.stop_reason != StopReason::kGap) note_wide_gap(outcome);
  outcome.seconds = deadline_.elapsed();
  ECHELON_ASSERT(outcome.plans.empty() ==
                 (outcome.status == Status::kInfeasible || outcome.status == Status::kNoneFound));
  ECHELON_ASSERT(outcome.plans.empty() || outcome.lower_bound.value_or(0) <= outcome.plans[0].cost.total());
  return outcome;
}

Result Solver::attempt(const std::function<void()>& on_tick) {
  const Network& network = verifier_.network();
  Result outcome;
  try {
    horizon_ = make_horizon(
        verifier_, {.threads = options_.threads, .table = setup_.table, .lenient = lenient_, .tilt = setup_.tilt},
        deadline_);
    outcome.explanation = plain_obstacles(verifier_, horizon_, deadline_);
    Problem& problem = horizon_.problems.front();
    if (!outcome.explanation.empty()) {
      outcome.status = Status::kInfeasible;
      return outcome;
    }
    if (setup_.known_optimum && horizon_.is_plain) {
      Effort effort{deadline_};
      problem.known_optimum =
          complete_sketch(problem, to_sketch(network, problem, *setup_.known_optimum), zero_prices(problem), effort);
      if (!problem.known_optimum) throw std::logic_error("the translation lost the known optimum");
    }
    engine_ = options_.method == Method::kPaper ? make_paper_engine(network, problem, options_, deadline_)
                                                : make_portfolio(horizon_, options_, setup_.parts, deadline_,
                                                                 setup_.division, std::exchange(setup_.trees, {}));
  } catch (const OutOfTime& error) {
    outcome.stop_reason = deadline_.cancelled() ? StopReason::kInterrupted : StopReason::kTimeLimit;
    outcome.explanation = {error.what()};
    return outcome;
  }
  const StopReason reason = search(on_tick);
  outcome = result(options_.threads);
  outcome.stop_reason = reason == StopReason::kProven ? reason : imposed_reason_.value_or(reason);
  if (outcome.plans.empty()) explain_failure(outcome);
  return outcome;
}

bool Solver::has_had_its_time(double seconds_without_plan) const {
  const ElitePool::Snapshot plans = elites();
  if (plans->empty()) return false;
  const bool is_wide = engine_->bound() < (1 - kWideGap) * plans->front().solution->cost;
  const bool is_sequel_in_vain = is_wide || 2 * seconds_without_plan > setup_.sequel;
  return deadline_.left() <= setup_.overtime - (is_sequel_in_vain ? setup_.sequel : 0);
}

void Solver::look_at_splitting() {
  constexpr double kMostSeconds = 0.5;
  constexpr double kShareOfTime = 0.05;
  if (!setup_.advise || split_cost_ || options_.method == Method::kPaper || !horizon_.is_plain) return;
  const double seconds = std::min({kMostSeconds, kShareOfTime * deadline_.limit(), deadline_.left()});
  split_cost_ = cost_if_split(verifier_.network(), horizon_.problems.front(), *elites()->front().solution,
                              {Clock::now(), seconds, options_.cancel});
}

StopReason Solver::search(const std::function<void()>& on_tick) {
  const Unpinned unpinned;
  for (const Plan& start : options_.starts) engine_->receive(start, false);
  receive_bound(setup_.known_bound);
  const double began = deadline_.elapsed();
  const double patience = std::min(1.0, (deadline_.limit() - began) / 5);

  std::future<StopReason> running = std::async(std::launch::async, [this] { return engine_->run(); });
  // The search cannot always prove that there is no plan, so an LP tries beside it once a first plan is overdue.
  Deadline lp_deadline = deadline_.renewed();
  std::future<Findings> elastic;
  try {
    double told_at = -kInfinity;
    double seconds_without_plan = 0;
    while (running.wait_for(setup_.tick) != std::future_status::ready) {
      engine_->update(record_);
      if (on_tick) on_tick();
      if (elites()->empty()) seconds_without_plan = deadline_.elapsed();
      if (has_had_its_time(seconds_without_plan)) deadline_.end_now();
      if (deadline_.elapsed() < told_at + kSecondsBetweenProgress) continue;
      told_at = deadline_.elapsed();
      if (!elites()->empty()) {
        lp_deadline.end_now();
        if (deadline_.elapsed() > deadline_.limit() / 2) look_at_splitting();
      } else if (!elastic.valid() && deadline_.elapsed() > began + patience) {
        elastic = std::async(std::launch::async, [&] {
          Findings found = limits_to_raise(verifier_, horizon_, lp_deadline);
          if (!found.empty()) deadline_.end_now();
          return found;
        });
      }
      if (options_.on_progress) options_.on_progress(progress());
    }
  } catch (...) {
    deadline_.end_now();  // The futures wait for their threads as they unwind.
    lp_deadline.end_now();
    throw;
  }
  if (!elites()->empty()) lp_deadline.end_now();
  if (elastic.valid()) elastic_findings_ = elastic.get();
  const StopReason reason = running.get();
  engine_->update(record_);
  record_.setup_seconds = began;
  if (options_.on_progress) options_.on_progress(progress());
  return reason;
}

void Solver::explain_failure(Result& result) {
  constexpr double kGraceSeconds = 0.3;
  const double left = std::clamp(deadline_.left(), kGraceSeconds, 10.0);
  const Deadline deadline(Clock::now(), left, options_.cancel);
  result.explanation = elastic_findings_ ? *elastic_findings_ : limits_to_raise(verifier_, horizon_, deadline);
  const bool proven = !result.explanation.empty() || engine_->bound() == kInfinity;
  const Problem& problem = horizon_.problems.front();
  needs_leniency_ =
      proven && result.explanation.empty() && !lenient_ && (problem.distribution.split || problem.has_upstream());
  if (needs_leniency_) return;
  result.status = proven ? Status::kInfeasible : Status::kNoneFound;
  if (proven) result.stop_reason = StopReason::kProven;
  if (proven) result.lower_bound.reset();
  if (!result.explanation.empty()) return;
  if (!horizon_.is_plain) {
    result.explanation = why_no_schedule(proven, deadline);
    return;
  }
  const std::vector<std::vector<int>> misses = engine_->near_misses();
  if (!proven && std::ranges::all_of(misses, [](const auto& miss) { return miss.empty(); })) {
    result.explanation = {"the run ended before the search had assigned the customers to any design"};
    return;
  }
  result.explanation = nearest_violations(verifier_, problem, misses, deadline);
  if (result.explanation.empty()) return;
  result.explanation.insert(
      result.explanation.begin(),
      proven ? "every choice of DCs and assignments breaks some limit; the nearest plan breaks these:"
             : "the nearest plan breaks these limits:");
}

/// Stock and the costs of change forbid nothing. So each period is tried by itself without them and the charges, and if
/// each has a plan, it is the lanes' minimums or what ties the periods that leave none.
Findings Solver::why_no_schedule(bool proven, const Deadline& deadline) const {
  const Network& whole = verifier_.network();
  bool each_has_plan = true;
  for (int period = 0; period < verifier_.periods() && !deadline.passed(); ++period) {
    const Network network = without_charges(without_stock_or_changes(verifier_.period(period).network()));
    const double seconds = deadline.left() / (verifier_.periods() - period);
    const Options options{
        .time_limit = std::max(0.001, seconds), .threads = options_.threads, .gap = 1, .cancel = options_.cancel};
    Result alone = solve_network(network, options);
    each_has_plan = each_has_plan && !alone.plans.empty();
    // With storage, a period need not have a plan by itself.
    if (alone.status != Status::kInfeasible || !horizon_.carries.empty()) continue;
    for (std::string& finding : alone.explanation) finding = about_period(whole, period, finding);
    if (alone.explanation.empty())
      return {about_period(whole, period, "every choice of DCs and assignments breaks some limit")};
    return alone.explanation;
  }
  const auto has_min_flow = [](const Problem& problem) {
    return std::ranges::any_of(problem.upstream.charges, [](const Charge& charge) { return charge.rule.min_flow > 0; });
  };
  if (each_has_plan && !deadline.passed() && std::ranges::any_of(horizon_.problems, has_min_flow))
    return {fmt::format(
        "{} fills each lane that it uses to its min_flow{}; lower those, or give the lanes a further mode without one",
        proven ? "no plan" : "the search found no plan that",
        count(horizon_.stages) < horizon_.periods() ? " in all periods, with one design" : "")};
  std::vector<std::string> ties;
  if (horizon_.has_budget()) ties.emplace_back("the budget of max_investment and max_changes");
  if (horizon_.fixes_assignments) ties.emplace_back("fixed assignments");
  if (!horizon_.carries.empty() && !each_has_plan) ties.emplace_back("the sites' storage");
  if (!ties.empty())
    return {fmt::format("{} within {}{}", proven ? "no plan keeps all limits" : "the search found no plan",
                        listed(ties),
                        each_has_plan && !deadline.passed() ? ", though each period has one without" : "")};
  if (count(horizon_.stages) == horizon_.periods())
    return {proven ? "every choice of DCs and assignments breaks some limit" : "the search found no plan in its time"};
  const std::string lack =
      proven ? "no one design suits all periods" : "the search found no design that suits all periods";
  return {lack + (each_has_plan && !deadline.passed()
                      ? ", though each has a plan by itself; try design=evolving, or an unmet_cost"
                      : "")};
}

Result Solver::result(int cores) const {
  Result result;
  const double known_bound = bound();
  const ElitePool::Snapshot pool = elites();
  std::vector<std::pair<Plan, Verdict>> checked(std::min(kPlansReported, count(*pool)));
  Effort effort{.deadline = deadline_, .cores = cores};
  in_parallel(count(checked), effort, [&](int at, Effort& /*own*/) {
    checked[at].first = plan_of(*(*pool)[at].solution);
    checked[at].second = verifier_.verify(checked[at].first);
  });
  for (auto& [plan, verdict] : checked) {
    if (verdict.violations.empty()) {
      result.plans.push_back({std::move(plan), verdict.cost});
    } else {
      result.warnings.push_back(rejected_plan_warning(verdict));
    }
  }
  if (const auto bound = engine_ ? engine_->false_bound() : std::nullopt)
    result.warnings.push_back(false_bound_warning(*bound, pool->front().solution->cost));
  if (setup_.tilt.is_level())
    std::ranges::stable_sort(result.plans, cheaper, [](const CostedPlan& one) { return one.cost.total(); });
  certify(result, setup_.tilt.is_level() ? known_bound : -kInfinity);
  double best = kInfinity;
  for (const IncumbentPoint& point : record_.incumbents.rows()) {
    if (point.cost < best) result.seconds_to_best = point.seconds;
    best = std::min(best, point.cost);
  }
  result.seconds = deadline_.elapsed();
  return result;
}

Progress Solver::progress() const {
  Progress now{deadline_.elapsed(), {}, {}, engine_->iterations()};
  if (const double known = bound(); std::isfinite(known)) now.lower_bound = std::max(0.0, known);
  if (const ElitePool::Snapshot pool = elites(); !pool->empty()) now.cost = pool->front().solution->cost;
  return now;
}

Plan Solver::plan_of(const Solution& solution) const { return to_plan(horizon_, solution); }

double Solver::bound() const { return engine_ && engine_->bound() < kInfinity ? engine_->bound() : -kInfinity; }

void Solver::receive_bound(double bound) {
  if (!lenient_) engine_->receive_bound(bound);
}

ElitePool::Snapshot Solver::elites() const {
  return engine_ ? engine_->elites() : std::make_shared<const std::vector<Elite>>();
}

void Solver::stop(StopReason reason) {
  if (!deadline_.passed()) imposed_reason_ = reason;
  deadline_.end_now();
}

}  // namespace echelon
