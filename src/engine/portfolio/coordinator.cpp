#include "engine/portfolio/coordinator.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "engine/exact/lp_tree.hpp"
#include "engine/plants/flow_walker.hpp"
#include "engine/plants/plant_walker.hpp"
#include "engine/portfolio/regime.hpp"
#include "engine/regional/median_walker.hpp"
#include "engine/regional/seeding.hpp"
#include "engine/search/construction.hpp"

namespace echelon {
namespace {

/// The search counts as stale once it has gone this long, and as long again as it took, without a new best plan.
constexpr Work kLeastPatience = 30'000'000;
constexpr double kFreshStartChance = 0.25;
constexpr double kMosaicBesideMedians = 0.05;
constexpr double kDivesBesideMosaic = 0.3;
constexpr double kFlowsBesideLpTree = 0.08;
constexpr double kBestEliteChance = 0.4;
constexpr Work kWalkSlice = 6'000'000;
constexpr Work kDiveSlice = 400'000'000;
constexpr Work kLpTreeSlice = 15'000'000;
constexpr Work kPlantBoundSlice = 60'000'000;
constexpr Work kLanesWorthHaste = 400'000;
constexpr Work kAlternativesWork = 40'000'000;

bool is_prover(Activity activity) { return activity == Activity::kLpTree || activity == Activity::kPlantBound; }

void mark_drawn(std::vector<Step>& steps, const Elite& elite) {
  if (!steps.empty()) steps.front().point.pool_event = elite.remote ? PoolEvent::kDrawnRemote : PoolEvent::kDrawn;
}

}  // namespace

Coordinator::Coordinator(const Problem& problem, ElitePool& pool, const Options& options, Parts parts,
                         const Deadline& deadline, Division* division)
    : problem_(problem),
      pool_(pool),
      parts_(parts),
      learner_(options.seed, options.tabu_sizes),
      shares_(parts.has(Part::kLearning)),
      bounds_(problem, parts, deadline, division) {
  for (int index = 0; index < options.searches; ++index) {
    searches_.emplace_back(combine(options.seed, index), learner_.initial(index), parts.has(Part::kCompoundMoves));
    idle_.push_back(index);
  }
  if (is_regional(problem)) patchwork_.emplace(problem, combine(options.seed, options.searches));
  if (patchwork_ && problem.distribution.is_uncapacitated()) {
    special_walk_ = Activity::kMedianWalk;
    std::generate_n(std::back_inserter(walkers_), options.searches, make_median_walker);
    shares_.weigh(Activity::kMosaic, kMosaicBesideMedians);
  } else if (patchwork_) {
    shares_.weigh(Activity::kDive, kDivesBesideMosaic);
  } else if (TwoStage::suits(problem)) {
    special_walk_ = Activity::kFlowWalk;
    const auto stages = std::make_shared<const TwoStage>(problem);
    std::generate_n(std::back_inserter(walkers_), options.searches, [&] { return make_flow_walker(stages); });
    if (suits_lp_tree(problem)) shares_.weigh(Activity::kFlowWalk, kFlowsBesideLpTree);
  } else if (problem.upstream.has_choice()) {
    special_walk_ = Activity::kPlantWalk;
    std::generate_n(std::back_inserter(walkers_), options.searches, make_plant_walker);
  }
}

EffortShares::Choices Coordinator::possible_activities() const {
  const bool idle = !idle_.empty();
  const SharedSolution best = pool_.best();
  const bool refinable = idle && best && !problem_.distribution.split && parts_.has(Part::kPool);
  EffortShares::Choices possible{};
  const auto allow = [&](Activity activity, bool allowed) { possible[static_cast<int>(activity)] = allowed; };
  const bool by_flows = special_walk_ == Activity::kFlowWalk;
  const bool whole_table = !patchwork_ && !by_flows;
  allow(Activity::kFlowWalk, idle && by_flows);
  allow(Activity::kPlantWalk, idle && best && special_walk_ == Activity::kPlantWalk && parts_.has(Part::kWalks));
  allow(Activity::kAdopt, idle && whole_table && proposals_.has_hope(cutoff()));
  allow(Activity::kPolish, refinable && whole_table && parts_.has(Part::kPolish));
  const bool guided = idle && best && bounds_.guide()->core;
  allow(Activity::kMosaic, guided && patchwork_->can_cut() && parts_.has(Part::kRegions));
  if (special_walk_ == Activity::kMedianWalk)
    allow(special_walk_, guided && suits_median_walker(count(best->open)) && parts_.has(Part::kWalks));
  allow(Activity::kRegion, refinable && whole_table && parts_.has(Part::kRegions) &&
                               !bounds_.guide()->unit_value.empty() && count(best->open) > 3);
  allow(Activity::kDive, bounds_.can_dive());
  for (const Activity prover : {Activity::kLpTree, Activity::kPlantBound})
    allow(prover, iterations_ > 0 && bounds_.can_prove(prover));
  const bool nothing_else = std::ranges::count(possible, true) == 0;
  const bool has_rows = bounds_.guide()->costs->has_rows();
  const bool walks_help = whole_table ? parts_.has(Part::kWalks) || !best
                                      : !best && (by_flows ? iterations_ > count(searches_) : patchwork_->has_tried());
  allow(Activity::kWalk,
        idle && has_rows && (walks_help || (nothing_else && (whole_table || (best && !bounds_.is_busy())))));
  allow(Activity::kRound, idle && !has_rows && nothing_else && best && !bounds_.is_busy());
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

bool Coordinator::take_urgent(Task& task) {
  const bool idle = !idle_.empty();
  // The root starts from a plan's costs where it has no table to take them from.
  const bool first_plan_begun = patchwork_ ? patchwork_->has_tried() || pool_.best() : has_begun();
  if (idle && !starts_.empty()) {
    task.activity = patchwork_ ? Activity::kRound : Activity::kWalk;
    task.start = std::move(starts_.front());
    starts_.pop_front();
  } else if (first_plan_begun && bounds_.take_root()) {
    task.activity = Activity::kRoot;
  } else if (idle && !crossed_.empty()) {
    task.activity = Activity::kCrossover;
    task.start = {{}, std::exchange(crossed_, {})};
  } else if (idle && patchwork_ && !(task.shares = patchwork_->take_shares()).empty()) {
    task.activity = Activity::kSettle;
  } else if (idle && patchwork_ && patchwork_->take_build(bounds_.is_ripe())) {
    task.activity = Activity::kRound;
    task.failures = patchwork_->failures();
  } else {
    return false;
  }
  return true;
}

std::optional<Task> Coordinator::next() {
  bounds_.trade();
  Task task;
  task.guide = bounds_.guide();
  if (!take_urgent(task)) {
    const EffortShares::Choices possible = possible_activities();
    if (std::ranges::count(possible, true) == 0) return std::nullopt;
    bounds_.weigh(shares_,
                  static_cast<double>(work_ - work_at_best_) / static_cast<double>(work_at_best_ + kLeastPatience));
    task.activity = shares_.choose(possible, task.charged);
  }
  if (task.activity == Activity::kRoot) return task;
  if (task.activity == Activity::kDive) {
    task.node = bounds_.take_node();
    return task;
  }
  if (is_prover(task.activity)) {
    bounds_.take_prover(task.activity);
    return task;
  }
  if (task.activity == Activity::kMosaic) task.patch = patchwork_->cut(*task.guide);
  task.hasty = !has_begun() && !task.start &&
               Work{problem_.distribution.sites()} * problem_.distribution.units() > kLanesWorthHaste;
  if (task.activity == Activity::kAdopt) task.attempt = proposals_.take();
  task.search = take_search(task.activity == Activity::kWalk && !task.start);
  return task;
}

void Coordinator::walk(Task& task, Search& search, const Outlook& outlook, Effort& effort) const {
  const ElitePool::Snapshot elites = pool_.snapshot();
  Random& random = search.random();
  if (task.start) {
    search.begin_walk(outlook, task.start->open, task.start->site_of, MoveKind::kRestart, effort);
  } else if (task.hasty) {
    search.construct_quickly(outlook, effort);
  } else if (search.is_walking()) {
    search.walk(outlook, kWalkSlice, effort);
  } else if (elites->empty() || !parts_.has(Part::kPool) || !search.has_walked() || random.chance(kFreshStartChance)) {
    search.begin_walk(outlook, {}, {}, MoveKind::kConstruct, effort);
  } else {
    const Elite& elite = draw_elite(*elites, random);
    search.begin_walk(outlook, elite.solution->open, elite.solution->site_of, MoveKind::kRestart, effort);
    task.steps = search.take_steps();
    mark_drawn(task.steps, elite);
    return;
  }
  task.steps = search.take_steps();
}

void Coordinator::run_search(Task& task, Effort& effort) {
  Search& search = searches_[task.search];
  const Outlook outlook{*task.guide, pool_.best_cost(), pool_.admission_cost()};
  if (task.activity == Activity::kWalk) return walk(task, search, outlook, effort);
  if (task.activity == Activity::kAdopt) {
    task.cost = search.adopt(outlook, task.attempt.proposal, 1 + std::min(task.attempt.earlier, 7), effort);
  } else if (task.activity == Activity::kCrossover && task.start) {
    search.complete(outlook, task.start->site_of, effort);
  } else if (task.activity == Activity::kRound) {
    search.record(MoveKind::kConstruct, kInfinity, false,
                  build_plan(*task.guide, task.start ? task.start->open : std::vector<int>{}, outlook.best_cost,
                             task.failures, search.assigner(effort)),
                  effort);
  } else if (task.activity == Activity::kMosaic) {
    task.patched = solve_patch(*task.guide, task.patch, search.assigner(effort));
  } else if (task.activity == Activity::kSettle) {
    effort.work += Work{150} * count(task.shares);
    search.record(MoveKind::kRegion, kInfinity, false,
                  complete_solution(problem_, std::move(task.shares), task.guide->costs->prices(), effort), effort);
  } else if (task.activity == special_walk_) {
    std::vector<SharedSolution> plans;
    const ElitePool::Snapshot elites = pool_.snapshot();
    for (const Elite& elite : *elites) plans.push_back(elite.solution);
    task.walk_cost = walkers_[task.search]->walk(outlook, plans, search, effort);
  } else {
    const ElitePool::Snapshot elites = pool_.snapshot();
    const Elite& elite =
        search.random().chance(kBestEliteChance) ? elites->front() : draw_elite(*elites, search.random());
    if (task.activity == Activity::kPolish) search.polish(outlook, *elite.solution, effort);
    if (task.activity == Activity::kRegion) search.improve_region(outlook, *elite.solution, effort);
    task.steps = search.take_steps();
    return mark_drawn(task.steps, elite);
  }
  task.steps = search.take_steps();
}

void Coordinator::execute(Task& task, const Deadline& deadline) {
  Effort effort{deadline, 20'000};
  if (task.activity == Activity::kRoot) {
    bounds_.advance_root(pool_.best(), effort);
  } else if (task.activity == Activity::kDive) {
    task.dive = dive(*task.guide->costs, task.guide->core.get(), task.node, pool_.best_cost(), kDiveSlice, effort);
  } else if (is_prover(task.activity)) {
    const Work slice = task.activity == Activity::kLpTree ? kLpTreeSlice : kPlantBoundSlice;
    task.yield = bounds_.advance_prover(task.activity, pool_.best(), slice, effort);
  } else {
    run_search(task, effort);
  }
  task.work = effort.work;
}

PoolEvent Coordinator::publish(const Elite& elite) {
  const SharedSolution rival = pool_.best();
  const PoolEvent event = pool_.publish(elite);
  if (event == PoolEvent::kNewBest) {
    bounds_.on_new_best(elite.solution);
    work_at_best_ = work_;
    if (patchwork_) patchwork_->offer(*elite.solution);
  }
  if (!rival || problem_.distribution.split || !parts_.has(Part::kCrossover) || !parts_.has(Part::kPool)) return event;
  const Solution& best = event == PoolEvent::kNewBest ? *elite.solution : *rival;
  const Solution& other = event == PoolEvent::kNewBest ? *rival : *elite.solution;
  const std::vector<int>& base = crossed_.empty() || event == PoolEvent::kNewBest ? best.site_of : crossed_;
  std::vector<int> child = cross(*bounds_.guide()->costs, base, other.site_of);
  if (child != best.site_of && child != other.site_of) crossed_ = std::move(child);
  return event;
}

void Coordinator::merge_patchwork(Task& task) {
  const SharedSolution solution = task.steps.empty() ? nullptr : task.steps.front().solution;
  if (task.activity == Activity::kRound) patchwork_->merge_build(solution, pool_.best());
  if (task.activity == Activity::kMosaic) patchwork_->merge_patch(task.patch, std::move(task.patched), task.work);
  if (task.activity == Activity::kSettle) patchwork_->merge_shares(solution, pool_.best(), task.work);
}

void Coordinator::merge_search(Task& task) {
  Search& search = searches_[task.search];
  for (Step& step : task.steps) {
    if (!step.solution) continue;
    const PoolEvent event = publish({step.solution});
    // A child that its limits have changed would otherwise be crossed with its parent for ever.
    if (task.activity == Activity::kCrossover && event != PoolEvent::kNewBest) crossed_.clear();
    if (event == PoolEvent::kNewBest || step.point.pool_event == PoolEvent::kNothing) step.point.pool_event = event;
  }
  iterations_ += std::max(1, count(task.steps));
  if (patchwork_) merge_patchwork(task);
  if (task.walk_cost) {
    learner_.report_walk(search.settings(), *task.walk_cost);
    search.use(learner_.draw());
  }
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
  work_ += task.work;
  if (task.activity == Activity::kRoot) {
    bounds_.merge_root();
  } else if (is_prover(task.activity)) {
    if (task.yield.solution) publish({task.yield.solution});
    bounds_.merge_prover(task.activity);
    for (Proposal& proposal : task.yield.proposals) proposals_.add(std::move(proposal));
  } else if (task.activity == Activity::kDive) {
    // The plan goes in first: the dive has pruned against it.
    if (task.dive.solution) publish({task.dive.solution});
    bounds_.merge_dive(*task.guide, task.node, task.dive);
    for (Proposal& proposal : task.dive.proposals) proposals_.add(std::move(proposal));
  } else {
    merge_search(task);
  }
  // Dives among lanes seldom find a plan, so they count triple and leave more to the searches.
  shares_.settle(task.activity, task.charged, task.work * (task.node.sites_decided ? 3 : 1),
                 pool_.best_cost() < cost_before);
}

void Coordinator::add_alternatives(const Deadline& deadline) {
  constexpr int kSetsTried = 32;
  const SharedSolution best = pool_.best();
  if (!best || best->open.empty() || problem_.distribution.units() == 0 || !problem_.is_dense()) return;
  const Guide& guide = *bounds_.guide();
  Effort effort{deadline};
  Search& search = searches_.front();
  SiteSearch walk(guide, best->open, search.settings(), true);
  SiteSearch::Workspace space;
  if (!walk.settle(guide, space, effort)) return;
  for (std::vector<int>& sites : walk.neighbours(guide, space, kSetsTried, search.random(), effort)) {
    if (deadline.passed() || effort.work > kAlternativesWork) return;
    const ElitePool::Snapshot elites = pool_.snapshot();
    const double bar = count(*elites) < kPlansReported ? kInfinity : (*elites)[kPlansReported - 1].solution->cost;
    search.adopt({guide, bar, bar}, {std::move(sites), -kInfinity}, 1, effort);
    for (const Step& step : search.take_steps()) {
      if (step.solution) pool_.publish({step.solution});
    }
  }
}

}  // namespace echelon
