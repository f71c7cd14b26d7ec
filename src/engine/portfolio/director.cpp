// What the directors of one period and of a horizon share: the searches, the relaxation's suggestions, and the account
// of what each slice of work gave.

#include "engine/portfolio/director.hpp"

#include <algorithm>
#include <utility>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// The search counts as stale once it has gone this long, and as long again as it took, without a new best plan.
constexpr Work kLeastPatience = 30'000'000;
/// More walks from the relaxation's designs leave fewer from the elites.
constexpr double kSuggestionChance = 0.6;
/// Older ones come from weaker multipliers, and are dropped.
constexpr int kMostSuggestions = 4;
/// More keep more threads busy, and each bounder learns less.
constexpr int kRepeatableTreeWorkers = 4;

}  // namespace

Director::Director(ElitePool& pool, const Options& options, Parts parts)
    : pool_(pool), parts_(parts), learner_(options.seed, options.tabu_sizes) {
  for (int index = 0; index < options.searches; ++index) {
    searches_.emplace_back(combine(options.seed, index), learner_.initial(index), parts.has(Part::kCompoundMoves));
    idle_.push_back(index);
  }
}

int Director::tree_workers(const Options& options) {
  return options.iterations ? kRepeatableTreeWorkers : std::max(1, options.threads);
}

double Director::staleness() const {
  return static_cast<double>(work_ - work_at_best_) / static_cast<double>(work_at_best_ + kLeastPatience);
}

std::optional<Proposal> Director::take_suggestion(Random& random) {
  if (suggestions_.empty() || (has_taken_suggestion_ && !random.chance(kSuggestionChance))) return std::nullopt;
  has_taken_suggestion_ = true;
  Proposal latest = std::move(suggestions_.back());
  suggestions_.pop_back();
  return latest;
}

void Director::suggest(const Proposal& proposal, bool is_from_root) {
  if (!suggested_.insert(hash_of(proposal.open) + 3 * hash_of(proposal.gates)).second) return;
  suggestions_.push_back(proposal);
  has_taken_suggestion_ = has_taken_suggestion_ && !is_from_root;
  if (count(suggestions_) > kMostSuggestions) suggestions_.pop_front();
}

void Director::merge_steps(Task& task) {
  Search& search = searches_[task.search];
  for (Step& step : task.steps) {
    if (!step.solution) continue;
    const PoolEvent event = publish({step.solution});
    if (event == PoolEvent::kNewBest || step.point.pool_event == PoolEvent::kNothing) step.point.pool_event = event;
  }
  iterations_ += std::max(1, count(task.steps));
  if (task.walk_cost) {
    learner_.report_walk(search.settings(), *task.walk_cost);
    search.use(learner_.draw());
  }
  if (task.activity == Activity::kAdopt) {
    if (task.cost < kInfinity) learner_.report_assignment(search.settings(), task.cost - task.attempt.proposal.bound);
    proposals_.report(std::move(task.attempt), task.cost);
  }
  ECHELON_ASSERT(std::ranges::count(idle_, task.search) == 0);
  idle_.push_back(task.search);
}

void Director::merge(Task& task) {
  work_ += task.work;
  merge_results(task);
  // Dives among lanes seldom find a plan, so they count triple and leave more to the searches.
  const bool among_lanes = task.tree && task.tree->errand.nodes.front().sites_decided;
  shares_.settle(task.activity, task.charged, task.work * (among_lanes ? 3 : 1));
}

}  // namespace echelon
