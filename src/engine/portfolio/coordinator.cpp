#include "engine/portfolio/coordinator.hpp"

#include <algorithm>
#include <cmath>

#include "engine/search/construction.hpp"

namespace echelon {
namespace {

constexpr int kDivesPerLaneDive = 16;
constexpr double kFreshStartChance = 0.25;
constexpr double kBestEliteChance = 0.4;
constexpr Work kWalkSlice = 6'000'000;
constexpr Work kDiveSlice = 400'000'000;
constexpr Work kLanesWorthHaste = 400'000;
constexpr Work kAlternativesWork = 40'000'000;

void mark_drawn(std::vector<Step>& steps, const Elite& elite) {
  if (!steps.empty()) steps.front().point.pool_event = elite.remote ? PoolEvent::kDrawnRemote : PoolEvent::kDrawn;
}

}  // namespace

Coordinator::Coordinator(const Problem& problem, ElitePool& pool, const Options& options, int searches, Parts parts)
    : problem_(problem),
      pool_(pool),
      parts_(parts),
      learner_(options.seed, options.tabu_sizes),
      shares_(parts.has(Part::kLearning)),
      root_(std::make_shared<const PricedCosts>(problem, zero_prices(problem.upstream))),
      root_wanted_(parts.has(Part::kBound)) {
  guide_ = std::make_shared<const Guide>(root_.guide());
  for (int index = 0; index < searches; ++index) {
    searches_.emplace_back(combine(options.seed, index), learner_.initial(index), parts.has(Part::kCompoundMoves));
    idle_.push_back(index);
  }
}

EffortShares::Choices Coordinator::possible_activities() const {
  const bool idle = !idle_.empty();
  const SharedSolution best = pool_.best();
  const bool refinable = idle && best && !problem_.distribution.split && parts_.has(Part::kPool);
  EffortShares::Choices possible{};
  const auto allow = [&](Activity activity, bool allowed) { possible[static_cast<int>(activity)] = allowed; };
  allow(Activity::kAdopt, idle && proposals_.has_hope(cutoff()));
  allow(Activity::kPolish, refinable && parts_.has(Part::kPolish));
  allow(Activity::kRegion,
        refinable && parts_.has(Part::kRegions) && !guide_->customer_value.empty() && count(best->open) > 3);
  allow(Activity::kDive, tree_ && tree_->has_nodes() && parts_.has(Part::kTree));
  const bool nothing_else = std::ranges::count(possible, true) == 0;
  allow(Activity::kWalk, idle && (parts_.has(Part::kWalks) || !best || nothing_else));
  return possible;
}

/// Walks go to the search that has waited longest, except that the best walk under way gets most slices.
int Coordinator::take_search(bool to_walk) {
  auto chosen = idle_.begin();
  if (to_walk && iterations_ % 4 != 0) {
    chosen = std::ranges::min_element(idle_, {}, [&](int index) {
      return searches_[index].is_walking() ? searches_[index].walk_value() : kInfinity;
    });
  }
  const int index = *chosen;
  idle_.erase(chosen);
  return index;
}

std::optional<Task> Coordinator::next() {
  Task task;
  task.guide = guide_;
  const bool first_walk_begun = count(idle_) < count(searches_) || iterations_ > 0;
  if (!idle_.empty() && !starts_.empty()) {
    task.start = std::move(starts_.front());
    starts_.pop_front();
  } else if (root_wanted_ && first_walk_begun) {
    root_wanted_ = false;
    task.activity = Activity::kRoot;
    return task;
  } else if (!idle_.empty() && !crossed_.empty()) {
    task.activity = Activity::kCrossover;
    task.start = {{}, std::exchange(crossed_, {})};
  } else {
    const EffortShares::Choices possible = possible_activities();
    if (std::ranges::count(possible, true) == 0) return std::nullopt;
    task.activity = shares_.choose(possible, task.charged);
  }
  if (task.activity == Activity::kDive && tree_) {
    // Deciding lanes only serves the proof, while deciding DCs also finds plans.
    task.node = tree_->take(++dives_ % kDivesPerLaneDive == 0);
    return task;
  }
  task.hasty = !first_walk_begun && !task.start &&
               Work{problem_.distribution.dcs()} * problem_.distribution.customers() > kLanesWorthHaste;
  if (task.activity == Activity::kAdopt) task.attempt = proposals_.take();
  task.search = take_search(task.activity == Activity::kWalk && !task.start);
  return task;
}

void Coordinator::walk(Task& task, Search& search, const Outlook& outlook, Effort& effort) const {
  const ElitePool::Snapshot elites = pool_.snapshot();
  Random& random = search.random();
  if (task.start) {
    search.begin_walk(outlook, task.start->open, task.start->dc_of, MoveKind::kRestart, effort);
  } else if (task.hasty) {
    search.construct_quickly(outlook, effort);
  } else if (search.is_walking()) {
    search.walk(outlook, kWalkSlice, effort);
  } else if (elites->empty() || !parts_.has(Part::kPool) || !search.has_walked() || random.chance(kFreshStartChance)) {
    search.begin_walk(outlook, {}, {}, MoveKind::kConstruct, effort);
  } else {
    const Elite& elite = draw_elite(*elites, random);
    const Solution& from = *elite.solution;
    const Solution& toward = *random.pick(*elites).solution;
    if (parts_.has(Part::kRelinking) && dc_distance(from, toward) >= 4 && random.chance(0.6)) {
      search.begin_walk(outlook, dcs_between(from.open, toward.open, random), {}, MoveKind::kRelink, effort);
    } else {
      search.begin_walk(outlook, from.open, from.dc_of, MoveKind::kRestart, effort);
    }
    task.steps = search.take_steps();
    mark_drawn(task.steps, elite);
    return;
  }
  task.steps = search.take_steps();
}

void Coordinator::execute(Task& task, const Deadline& deadline) {
  Effort effort{deadline, 20'000};
  const double best_cost = pool_.best_cost();
  if (task.activity == Activity::kRoot) {
    root_.advance(best_cost, effort);
  } else if (task.activity == Activity::kDive) {
    task.dive = dive(*task.guide->costs, task.node, best_cost, task.guide->cost_ceiling, kDiveSlice, effort);
  } else {
    Search& search = searches_[task.search];
    const Outlook outlook{*task.guide, best_cost, pool_.admission_cost()};
    if (task.activity == Activity::kWalk) {
      walk(task, search, outlook, effort);
    } else if (task.activity == Activity::kAdopt) {
      task.cost = search.adopt(outlook, task.attempt.proposal, 1 + std::min(task.attempt.earlier, 7), effort);
      task.steps = search.take_steps();
    } else if (task.activity == Activity::kCrossover && task.start) {
      search.complete(outlook, task.start->dc_of, effort);
      task.steps = search.take_steps();
    } else {
      const ElitePool::Snapshot elites = pool_.snapshot();
      const Elite& elite =
          search.random().chance(kBestEliteChance) ? elites->front() : draw_elite(*elites, search.random());
      if (task.activity == Activity::kPolish) {
        search.polish(outlook, *elite.solution, effort);
      } else {
        search.improve_region(outlook, *elite.solution, effort);
      }
      task.steps = search.take_steps();
      mark_drawn(task.steps, elite);
    }
  }
  task.work = effort.work;
}

PoolEvent Coordinator::publish(const Elite& elite) {
  const SharedSolution rival = pool_.best();
  const PoolEvent event = pool_.publish(elite);
  if (tree_ && event == PoolEvent::kNewBest) tree_->prune(cutoff());
  if (!rival || problem_.distribution.split || !parts_.has(Part::kCrossover) || !parts_.has(Part::kPool)) return event;
  const Solution& best = event == PoolEvent::kNewBest ? *elite.solution : *rival;
  const Solution& other = event == PoolEvent::kNewBest ? *rival : *elite.solution;
  const std::vector<int>& base = crossed_.empty() || event == PoolEvent::kNewBest ? best.dc_of : crossed_;
  std::vector<int> child = cross(*guide_->costs, base, other.dc_of);
  if (child != best.dc_of && child != other.dc_of) crossed_ = std::move(child);
  return event;
}

void Coordinator::merge_root() {
  root_bound_ = root_.bound();
  guide_ = std::make_shared<const Guide>(root_.guide());
  root_wanted_ = !root_.finished();
  if (!root_.finished() || root_bound_ == kInfinity) return;
  tree_.emplace(root_.node()).prune(cutoff());
}

void Coordinator::merge_search(Task& task) {
  Search& search = searches_[task.search];
  for (Step& step : task.steps) {
    if (!step.solution) continue;
    const PoolEvent event = publish({step.solution});
    if (event == PoolEvent::kNewBest || step.point.pool_event == PoolEvent::kNothing) step.point.pool_event = event;
  }
  iterations_ += std::max(1, count(task.steps));
  if (task.activity == Activity::kAdopt) {
    if (task.cost < kInfinity) learner_.report_assignment(search.settings(), task.cost - task.attempt.proposal.bound);
    proposals_.report(std::move(task.attempt), task.cost);
  }
  if (task.activity == Activity::kWalk && !task.hasty && !search.is_walking()) {
    learner_.report_walk(search.settings(), search.walk_value());
    search.use(learner_.draw());
  }
  idle_.push_back(task.search);
}

void Coordinator::merge(Task& task) {
  const double cost_before = pool_.best_cost();
  if (task.activity == Activity::kRoot) {
    merge_root();
  } else if (task.activity == Activity::kDive && tree_) {
    // The plan goes in first: the dive has pruned against it.
    if (task.dive.solution) publish({task.dive.solution});
    tree_->finish(task.node.bound, std::move(task.dive.nodes), task.dive.unsettled);
    for (Proposal& proposal : task.dive.proposals) proposals_.add(std::move(proposal));
  } else {
    merge_search(task);
  }
  // Dives among lanes seldom find a plan, so they count triple and leave more to the searches.
  shares_.settle(task.activity, task.charged, task.work * (task.node.dcs_decided ? 3 : 1),
                 pool_.best_cost() < cost_before);
}

void Coordinator::add_alternatives(const Deadline& deadline) {
  constexpr int kSetsTried = 32;
  const SharedSolution best = pool_.best();
  if (!best || best->open.empty() || problem_.distribution.customers() == 0) return;
  Effort effort{deadline};
  Search& search = searches_.front();
  DcSearch walk(*guide_, best->open, search.settings(), true);
  DcSearch::Workspace space;
  if (!walk.settle(*guide_, space, effort)) return;
  for (std::vector<int>& dcs : walk.neighbours(*guide_, space, kSetsTried, search.random(), effort)) {
    if (deadline.passed() || effort.work > kAlternativesWork) return;
    const ElitePool::Snapshot elites = pool_.snapshot();
    const double bar = count(*elites) < kPlansReported ? kInfinity : (*elites)[kPlansReported - 1].solution->cost;
    search.adopt({*guide_, bar, bar}, {std::move(dcs), -kInfinity}, 1, effort);
    for (const Step& step : search.take_steps()) {
      if (step.solution) pool_.publish({step.solution});
    }
  }
}

double Coordinator::bound() const {
  double bound = tree_ ? tree_->bound() : root_bound_;
  if (problem_.whole_costs && std::isfinite(bound)) bound = std::ceil(bound - 1e-6 - 1e-11 * std::abs(bound));
  return bound >= cutoff() ? pool_.best_cost() : bound;
}

}  // namespace echelon
