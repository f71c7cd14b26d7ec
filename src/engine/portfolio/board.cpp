#include "engine/portfolio/board.hpp"

#include <algorithm>
#include <functional>
#include <memory>
#include <utility>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// More keep more threads busy, and each bounder learns less.
constexpr int kRepeatableTreeWorkers = 4;
/// With fewer, a core would spend more on meeting the others than on its part of a loop.
constexpr double kLanesPerCore = 6000;
constexpr double kVastGap = 0.1;
constexpr int kMostDonors = 64;

Forest::Setup with_workers(Forest::Setup trees, const Options& options) {
  trees.workers = options.iterations ? kRepeatableTreeWorkers : std::max(1, options.threads);
  return trees;
}

std::unique_ptr<const Merged> merge_periods(const Horizon& whole, const Options& options, const Deadline& deadline) {
  Effort effort{.deadline = deadline, .cores = std::max(1, options.threads)};
  return Merged::of(whole, effort);
}

/// Unless they are tied, every period's plan is kept by its design, so that the best of different schedules can be
/// spliced.
PoolEvent admit(const Horizon& horizon, const Elite& elite, bool crosses, Commons& commons) {
  const SharedSolution before = commons.pool.best();
  const PoolEvent event = commons.pool.publish(elite);
  if (horizon.is_plain) {
    if (crosses && before && count(commons.donors) < kMostDonors)
      commons.donors.push_back(event == PoolEvent::kNewBest ? before : elite.solution);
    return event;
  }
  if (horizon.is_tied()) return event;
  const auto plans = std::make_shared<PeriodPlans>(*commons.period_plans);
  const bool has_news = plans->add(*elite.solution);
  plans->add(*commons.pool.best());
  commons.period_plans = plans;
  const SharedSolution spliced = has_news && crosses && horizon.periods() > 1 ? plans->splice() : nullptr;
  return spliced && commons.pool.publish({spliced}) == PoolEvent::kNewBest ? PoolEvent::kNewBest : event;
}

}  // namespace

Board::Board(const Horizon& whole, const Options& options, Parts chosen, const Deadline& deadline, Forest::Setup trees)
    : horizon(whole),
      parts(chosen),
      methods(choose_methods(whole, chosen, deadline)),
      cores(options.iterations ? options.searches + 1 : std::max(1, options.threads)),
      widest(static_cast<int>(std::clamp<double>(whole.lanes() / kLanesPerCore, 1, cores))),
      merged(merge_periods(whole, options, deadline)),
      ground{.horizon = merged ? merged->horizon : whole,
             .merged = merged.get(),
             .has_zones = methods.search != SearchKind::kFlows,
             .has_coarse_root = methods.is_by_designs(),
             .open_sites = std::max(1, methods.open_sites)},
      learner(options.seed, options.tabu_sizes),
      forest(with_workers(std::move(trees), options)) {
  const Problem& busiest = horizon.problems[horizon.busiest()];
  guide = std::make_shared<const Guide>(
      plain_guide(std::make_shared<const PricedCosts>(busiest, zero_prices(busiest), deadline)));
  commons.emplace_back(horizon);
  for (int index = 0; index < options.searches; ++index) {
    searches.emplace_back(combine(options.seed, index), learner.initial(index), parts.has(Part::kCompoundMoves));
    idle.push_back(index);
    if (!parts.has(Part::kPool)) commons.emplace_back(horizon);
  }
}

int Board::idle_search(const std::function<bool(const Commons&)>& suits) {
  for (const int search : idle) {
    if (suits(commons_of(search))) return search;
    if (parts.has(Part::kPool)) break;
  }
  return kNone;
}

Task Board::on_search(Activity activity, int search, SearchJob job) {
  ECHELON_ASSERT(std::ranges::count(idle, search) == 1);
  std::erase(idle, search);
  has_begun = true;
  const ElitePool& known = commons_of(search).pool;
  Outlook outlook{*guide, known.best_cost(), known.admission_cost()};
  for (const ElitePool::Snapshot elites = known.snapshot(); const Elite& elite : *elites)
    outlook.elites.push_back(elite.solution);
  Search& host = searches[search];
  const int least = activity == Activity::kCrossover ? 0 : 1;
  return {activity,
          [this, search, &host, least, outlook, kept_alive = guide, job = std::move(job)](Effort& effort) -> Merge {
            Merge then;
            try {
              then = job(outlook, host, effort);
            } catch (const OutOfTime&) {  // NOLINT(bugprone-empty-catch): the run ends, with the steps that were made
            }
            return [this, search, &host, then, least, steps = host.take_steps()] {
              trail = {search, host.settings()};
              for (const Step& step : steps) {
                TracePoint& point = trail.points.emplace_back(step.point);
                const PoolEvent event = step.solution ? publish({step.solution}, search) : PoolEvent::kNothing;
                if (event == PoolEvent::kNewBest || point.pool_event == PoolEvent::kNothing) point.pool_event = event;
                if (event == PoolEvent::kNewBest)
                  trail.tenures = {point.tenure_closed, point.tenure_opened, point.tenure_arcs};
              }
              iterations += std::max(least, count(steps));
              idle.push_back(search);
              if (then) then();
            };
          }};
}

PoolEvent Board::publish(const Elite& elite, int search) {
  const bool crosses = parts.has(Part::kCrossover);
  const PoolEvent event = admit(horizon, elite, crosses && parts.has(Part::kPool), commons.front());
  if (search != kNone && !parts.has(Part::kPool)) {
    admit(horizon, elite, crosses, commons_of(search));
    commons.front().pool.publish({commons_of(search).pool.best()});
  }
  if (event == PoolEvent::kNewBest) forest.prune(pruning_level(horizon, pool().best_cost()));
  return event;
}

double Board::bound(TreeKind kind) const {
  return std::max(forest.bound(kind),
                  kind == TreeKind::kFixedPrices && is_global(kind) ? fixed_root_bound : -kInfinity);
}

double Board::bound() const {
  return std::max({bound(TreeKind::kFixedPrices), bound(TreeKind::kLp), bound(TreeKind::kJoint)});
}

bool Board::is_stuck() const {
  const double cost = pool().best_cost();
  if (cost == kInfinity) return has_failed;
  return bound() > 0 && bound() < (1 - kVastGap) * cost && !is_at_root();
}

}  // namespace echelon
