// What others wait for comes first: given starts, roots, and plans that need only be costed. Otherwise the effort is
// shared among the activities that are possible just then. Tasks run outside the lock, and change shared state only
// when they are merged.

#include "engine/portfolio/coordinator.hpp"

#include "core/flow/gate_choice.hpp"
#include "core/problem/translate.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "engine/design/design.hpp"
#include "engine/design/design_walker.hpp"
#include "engine/regional/median_walker.hpp"
#include "engine/regional/seeding.hpp"
#include "engine/search/construction.hpp"
#include "engine/search/limit_search.hpp"
#include "engine/two_stage/flow_walker.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// More walks from nothing find other valleys, and fewer search around the elites.
constexpr double kFreshStartChance = 0.25;
/// Against the usual shares of the effort, as are the next four. Where two methods suit, the stronger gets more.
constexpr double kMosaicBesideMedians = 0.05;
constexpr double kDesignsAlone = 2.5;
constexpr double kDesignsBesideMedians = 0.5;
constexpr double kAdoptingWithoutTable = 0.25;
constexpr double kFlowsBesideLpTree = 0.08;
/// More improves the best plan sooner, and neglects its rivals.
constexpr double kBestEliteChance = 0.4;
/// For each search, while a table with gates has no plan. A first design with all gates open is slow and poor. More
/// give the tree's designs longer to come first, and delay a plan that only a walk over designs can find.
constexpr int kStepsBeforeFirstDesign = 10;
/// Shorter slices share news sooner, and take the lock more often.
constexpr Work kWalkSlice = 6'000'000;
/// With more, a walk's first LP takes so long that a greedy plan should come first.
constexpr Work kLanesWorthHaste = 400'000;
/// More gives better alternatives, and delays the end of a run that has its proof.
constexpr Work kAlternativesWork = 40'000'000;

constexpr std::array<std::pair<Activity, TreeKind>, 3> kTreeActivities{{{Activity::kDive, TreeKind::kFixedPrices},
                                                                        {Activity::kLpTree, TreeKind::kLp},
                                                                        {Activity::kJointTree, TreeKind::kJoint}}};

void mark_drawn(std::vector<Step>& steps, const Elite& elite) {
  if (!steps.empty()) steps.front().point.pool_event = elite.remote ? PoolEvent::kDrawnRemote : PoolEvent::kDrawn;
}

}  // namespace

Coordinator::Coordinator(const Problem& problem, ElitePool& pool, const Options& options, Parts parts,
                         const Deadline& deadline, Division* division, std::vector<StoredTree> stored)
    : Director(pool, options, parts),
      problem_(problem),
      methods_(choose_methods(problem, parts, deadline)),
      coarse_(methods_.design_walks ? std::make_shared<Coarse>(problem, methods_.open_sites) : nullptr),
      bounds_(problem, methods_, parts, deadline, {tree_workers(options), division, std::move(stored)}, coarse_) {
  for (int index = 0; index < options.searches; ++index) {
    if (coarse_) walkers_[Activity::kDesignWalk].push_back(make_design_walker(coarse_));
    if (methods_.median_walks) walkers_[Activity::kMedianWalk].push_back(make_median_walker());
    if (methods_.search == SearchKind::kFlows)
      walkers_[Activity::kFlowWalk].push_back(make_flow_walker(methods_.stages));
  }
  if (methods_.has_patches()) patchwork_.emplace(problem, combine(options.seed, options.searches));
  if (methods_.search != SearchKind::kTable) shares_.weigh(Activity::kAdopt, kAdoptingWithoutTable);
  if (methods_.median_walks) shares_.weigh(Activity::kMosaic, kMosaicBesideMedians);
  if (methods_.search == SearchKind::kDesigns)
    shares_.weigh(Activity::kDesignWalk, methods_.median_walks ? kDesignsBesideMedians : kDesignsAlone);
  if (methods_.lp_tree) shares_.weigh(Activity::kFlowWalk, kFlowsBesideLpTree);
}

EffortShares::Choices Coordinator::possible_activities() const {
  EffortShares::Choices possible{};
  const auto allow = [&](Activity activity, bool allowed) { possible[static_cast<int>(activity)] = allowed; };
  for (const auto& [activity, kind] : kTreeActivities) allow(activity, iterations_ > 0 && bounds_.can_explore(kind));
  if (idle_.empty()) return possible;
  const SharedSolution best = pool_.best();
  const Guide& guide = *bounds_.guide();
  const bool on_table = methods_.search == SearchKind::kTable;
  const bool by_designs = methods_.search == SearchKind::kDesigns;
  const bool walks = parts_.has(Part::kWalks);
  const bool guided = best && guide.core;
  const std::int64_t patience = on_table && problem_.chooses_gates() ? kStepsBeforeFirstDesign : 1;
  const bool needs_first_design = !best && (by_designs || iterations_ > patience * count(searches_));
  allow(Activity::kDesignWalk, methods_.design_walks && ((walks && best) || needs_first_design));
  allow(Activity::kFlowWalk, methods_.search == SearchKind::kFlows);
  allow(Activity::kAdopt, proposals_.has_hope(cutoff()));
  allow(Activity::kMosaic, guided && patchwork_->can_cut() && parts_.has(Part::kRegions));
  allow(Activity::kMedianWalk,
        methods_.median_walks && best && !guide.count_price.empty() && suits_median_walker(count(best->open)) && walks);
  const bool suits_regions = best && count(best->open) > 3 && on_table && !problem_.distribution.split;
  const bool uses_regions = parts_.has(Part::kRegions) && parts_.has(Part::kPool);
  allow(Activity::kRegion, suits_regions && uses_regions && !guide.unit_value.empty());
  const bool nothing_else = std::ranges::count(possible, true) == 0;
  if (by_designs) {
    if (nothing_else) allow(Activity::kDesignWalk, true);
    return possible;
  }
  const bool others_failed = !best && (patchwork_ ? patchwork_->has_tried() : iterations_ > count(searches_));
  const bool walks_help = on_table ? walks || !best : others_failed;
  const bool is_last_resort = nothing_else && (on_table || (best && !bounds_.is_busy()));
  allow(Activity::kWalk, guide.costs->has_rows() && (walks_help || is_last_resort));
  allow(Activity::kRound, !guide.costs->has_rows() && is_last_resort);
  return possible;
}

/// A task goes to the search that has waited longest, except that the best walk under way gets most slices.
int Coordinator::take_search(const Task& task) {
  auto chosen = idle_.begin();
  if (task.activity == Activity::kWalk && !task.start && iterations_ % 4 != 0) {
    chosen = std::ranges::min_element(idle_, {}, [&](int index) {
      return searches_[index].is_walking() ? searches_[index].walk_value() : kInfinity;
    });
  } else if (const auto walkers = walkers_.find(task.activity); walkers != walkers_.end()) {
    // A first walk starts from a mere guess, and must not keep the relaxation's designs waiting.
    const bool begins = has_urgent_suggestion();
    chosen =
        std::ranges::max_element(idle_, {}, [&](int index) { return walkers->second[index]->is_walking() != begins; });
  }
  const int index = *chosen;
  idle_.erase(chosen);
  return index;
}

bool Coordinator::take_urgent(Task& task) {
  const bool idle = !idle_.empty();
  // Without a table, the root takes its first values from the sites' rents per load, or else from a plan.
  const bool waits_for_plan =
      patchwork_ && (methods_.median_walks || problem_.is_dense() || sum(problem_.distribution.fixed_cost) == 0);
  const bool first_plan_begun = waits_for_plan ? patchwork_->has_tried() || pool_.best() : has_begun();
  if (idle && !starts_.empty()) {
    task.activity = patchwork_ ? Activity::kRound : Activity::kWalk;
    task.start = std::move(starts_.front());
    starts_.pop_front();
    if (methods_.search == SearchKind::kDesigns) {
      task.activity = Activity::kDesignWalk;
      task.suggestion = {task.start->open, -kInfinity};
    }
  } else if (has_begun() && bounds_.is_joint_root_due()) {
    task.activity = Activity::kJointTree;
  } else if (first_plan_begun && bounds_.take_root()) {
    task.activity = Activity::kRoot;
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
    bounds_.weigh(shares_, staleness());
    task.activity = shares_.choose(possible, task.charged);
  }
  if (task.activity == Activity::kRoot) return task;
  for (const auto& [activity, kind] : kTreeActivities) {
    if (task.activity != activity) continue;
    task.tree = bounds_.take(kind);
    return task;
  }
  if (task.activity == Activity::kMosaic) task.patch = patchwork_->cut(*task.guide);
  task.hasty = !has_begun() && !task.start && problem_.distribution.lanes() > kLanesWorthHaste;
  if (task.activity == Activity::kAdopt) task.attempt = proposals_.take();
  task.search = take_search(task);
  const bool begins_design =
      task.activity == Activity::kDesignWalk && !walkers_.at(task.activity)[task.search]->is_walking();
  if (begins_design && !task.suggestion) task.suggestion = take_suggestion(searches_[task.search].random());
  return task;
}

void Coordinator::walk(Task& task, Search& search, const Outlook& outlook, Effort& effort) const {
  const ElitePool::Snapshot elites = pool_.snapshot();
  Random& random = search.random();
  const bool may_draw_elite = !elites->empty() && parts_.has(Part::kPool) && search.has_walked();
  if (task.start) {
    search.begin_walk(outlook, task.start->open, task.start->site_of, MoveKind::kRestart, effort);
  } else if (task.hasty) {
    search.construct_quickly(outlook, effort);
  } else if (search.is_walking()) {
    search.walk(outlook, kWalkSlice, effort);
  } else if (!may_draw_elite || random.chance(kFreshStartChance)) {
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

/// Patches pay for the lanes' rows but do not keep them, so their plan may need mending.
SharedSolution Coordinator::settle(const Task& task, const Assigner& assigner) const {
  const PricedCosts& costs = *task.guide->costs;
  assigner.effort.work += work_of::building(count(task.shares));
  SharedSolution plan = complete_solution(problem_, task.shares, costs.prices(), assigner.effort);
  if (plan || !problem_.is_priced()) return plan;
  Design design{sites_in_use(costs.distribution(), task.shares), {costs.prices(), task.guide->site_price}};
  return open_until_feasible(problem_, design, assigner.effort) ? realise(problem_, design, kInfinity, 2, assigner)
                                                                : nullptr;
}

void Coordinator::run_search(Task& task, Effort& effort) {
  Search& search = searches_[task.search];
  const Outlook outlook{*task.guide, pool_.best_cost(), pool_.admission_cost(),
                        task.suggestion ? &*task.suggestion : nullptr};
  const bool on_table = methods_.search == SearchKind::kTable;
  if (task.activity == Activity::kWalk) return walk(task, search, outlook, effort);
  if (task.activity == Activity::kAdopt && !on_table) {
    const Proposal& proposal = task.attempt.proposal;
    const SharedSolution best = pool_.best();
    const Prices& prices = best ? best->prices : task.guide->costs->prices();
    Design design{
        proposal.open,
        {proposal.gates.empty() ? prices : with_gates(problem_, prices, proposal.gates), proposal.site_price}};
    if (methods_.design_walks || open_until_feasible(problem_, design, effort))
      search.record(MoveKind::kAdopt, kInfinity, false,
                    realise(problem_, design, outlook.best_cost, 2, search.assigner(effort)), effort);
  } else if (task.activity == Activity::kAdopt) {
    task.cost = search.adopt(outlook, task.attempt.proposal, 1 + std::min(task.attempt.earlier, 7), effort);
  } else if (task.activity == Activity::kRound) {
    search.record(MoveKind::kConstruct, kInfinity, false,
                  build_plan(*task.guide, task.start ? task.start->open : std::vector<int>{}, outlook.best_cost,
                             task.failures, search.assigner(effort)),
                  effort);
  } else if (task.activity == Activity::kMosaic) {
    task.patched = solve_patch(*task.guide, task.patch, search.assigner(effort));
  } else if (task.activity == Activity::kSettle) {
    search.record(MoveKind::kRegion, kInfinity, false, settle(task, search.assigner(effort)), effort);
  } else if (walkers_.contains(task.activity)) {
    std::vector<SharedSolution> plans;
    const ElitePool::Snapshot elites = pool_.snapshot();
    for (const Elite& elite : *elites) plans.push_back(elite.solution);
    task.walk_cost = walkers_.at(task.activity)[task.search]->walk(outlook, plans, search, effort);
  } else {
    ECHELON_ASSERT(task.activity == Activity::kRegion);
    const ElitePool::Snapshot elites = pool_.snapshot();
    const Elite& elite =
        search.random().chance(kBestEliteChance) ? elites->front() : draw_elite(*elites, search.random());
    search.improve_region(outlook, *elite.solution, effort);
    task.steps = search.take_steps();
    return mark_drawn(task.steps, elite);
  }
  task.steps = search.take_steps();
}

void Coordinator::execute(Task& task, const Deadline& deadline) {
  Effort effort{deadline, 20'000};
  if (task.activity == Activity::kRoot) {
    bounds_.advance_root(pool_.best(), effort);
  } else if (task.tree) {
    bounds_.explore(*task.tree, *task.guide, effort);
  } else {
    run_search(task, effort);
  }
  task.work = effort.work;
}

Arrival Coordinator::translate(const Network& network, const Plan& plan, Effort& effort) const {
  const Sketch sketch = to_sketch(network, problem_, plan);
  const SharedSolution best = pool_.best();
  return {complete_sketch(problem_, sketch, best ? best->prices : zero_prices(problem_), effort),
          {sketch.open.value_or(std::vector<int>{}), main_sites(problem_.distribution.units(), sketch.shares)}};
}

PoolEvent Coordinator::publish(const Elite& elite) {
  const PoolEvent event = pool_.publish(elite);
  if (event == PoolEvent::kNewBest) {
    bounds_.on_new_best(elite.solution);
    note_new_best();
    if (patchwork_) patchwork_->offer(*elite.solution);
  }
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
  merge_steps(task);
  if (patchwork_) merge_patchwork(task);
  if (task.activity == Activity::kWalk && !task.hasty && !search.is_walking()) {
    learner_.report_walk(search.settings(), search.walk_value());
    search.use(learner_.draw());
  }
}

void Coordinator::merge_tree(Task& task) {
  Explored& explored = task.tree->explored;
  // The plan goes in first: the tree has pruned against it.
  if (explored.solution) publish({explored.solution});
  bounds_.merge(*task.tree, *task.guide);
  const bool is_joint = task.tree->kind == TreeKind::kJoint;
  for (Proposal& proposal : explored.proposals) {
    if (is_joint && methods_.design_walks) suggest(proposal, task.tree->errand.nodes.front().is_root);
    const bool is_bounded_design = is_joint && methods_.joint_tree && std::isfinite(proposal.bound);
    const bool adopts =
        methods_.search == SearchKind::kTable || (is_bounded_design && methods_.search != SearchKind::kFlows);
    if (adopts) proposals_.add(std::move(proposal));
  }
}

void Coordinator::merge_results(Task& task) {
  if (task.activity == Activity::kRoot) {
    bounds_.merge_root();
  } else if (task.tree) {
    merge_tree(task);
  } else {
    merge_search(task);
  }
}

void Coordinator::add_alternatives(const Deadline& deadline) {
  constexpr int kSetsTried = 32;
  const SharedSolution best = pool_.best();
  if (!best || best->open.empty() || problem_.distribution.units() == 0 || !problem_.is_dense()) return;
  // A proof can come before the guide has prices.
  const Guide guide = problem_.is_priced() ? plain_guide(std::make_shared<const PricedCosts>(problem_, best->prices))
                                           : *bounds_.guide();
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
