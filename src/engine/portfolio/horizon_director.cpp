// Walks over schedules make the plans, and trees over all periods bound them. Every period's plan is kept by its
// design, so that the best of different schedules can be spliced.

#include "engine/portfolio/horizon_director.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "core/flow/exact.hpp"
#include "engine/exact/lp_tree.hpp"
#include "engine/horizon/horizon_bounder.hpp"
#include "engine/horizon/horizon_lp.hpp"
#include "engine/horizon/period_value.hpp"
#include "engine/horizon/schedule_start.hpp"
#include "model/periods.hpp"

namespace echelon {
namespace {

// Against the usual shares of the effort. More for the walks gives better plans, and more for the trees a proof.
constexpr double kScheduleWalks = 2.5;
constexpr double kAdoptingSchedules = 0.5;
constexpr double kTreeThatTrails = 0.2;
constexpr double kTreesWhenStale = 4;
constexpr double kLpTreeWhenStale = 12;
/// More gives better alternatives, and delays the end of a run that has its proof.
constexpr Work kOtherSchedulesWork = 30'000'000;

}  // namespace

HorizonDirector::HorizonDirector(const Horizon& horizon, ElitePool& pool, const Options& options, Parts parts,
                                 const Deadline& deadline, Division* division, std::vector<StoredTree> stored)
    : Director(pool, options, parts),
      horizon_(horizon),
      methods_(choose_methods(horizon, parts, deadline)),
      ground_(horizon, methods_.open_sites),
      forest_({tree_workers(options), division, std::move(stored)}),
      period_plans_(std::make_shared<const PeriodPlans>(horizon)) {
  while (walkers_.size() < searches_.size()) walkers_.push_back(std::make_unique<ScheduleWalker>(ground_));
  if (methods_.lp_tree)
    forest_.plant(TreeKind::kLp, lp_root(horizon.status()), Forest::Use::kBound,
                  [&horizon] { return make_lp_bounder([&horizon] { return std::make_unique<HorizonLp>(horizon); }); });
  if (methods_.joint_root)
    forest_.plant(TreeKind::kJoint, {.restriction = {horizon.status()}, .is_root = true},
                  methods_.joint_tree ? Forest::Use::kBound : Forest::Use::kRootBound,
                  [this] { return make_horizon_bounder(ground_); });
  shares_.weigh(Activity::kDesignWalk, kScheduleWalks);
  shares_.weigh(Activity::kAdopt, kAdoptingSchedules);
}

double HorizonDirector::bound() const {
  return std::max(forest_.bound(TreeKind::kLp), forest_.bound(TreeKind::kJoint));
}

Arrival HorizonDirector::translate(const Network& /*network*/, const Plan& plan, Effort& effort) const {
  const Schedule schedule = schedule_of(horizon_, plan);
  std::vector<SharedSolution> plans;
  for (int period = 0; period < horizon_.periods(); ++period) {
    const Problem& problem = horizon_.problems[period];
    const Plan& own = plan_in(plan, period);
    const Sketch sketch = to_sketch(*horizon_.networks[period], problem, own);
    const std::vector<int>& open = schedule[horizon_.stage_of[period]];
    Design design = design_of(problem, open, {zero_prices(problem)});
    if (!problem.stock.empty()) {
      std::vector<double> loads = delivered_loads(problem.distribution, sketch.shares);
      add_transfers(problem, sites_of_dcs(*horizon_.networks[period], problem, own), own.transfer_flows, loads);
      design.duals.prices.stock = own.transfer_flows.empty() ? tangent_slopes(problem, design.sites, loads)
                                                             : slopes_keeping_hubs(problem, design.sites, loads);
    }
    plans.push_back(complete_design(problem, open, sketch.shares, design.duals.prices, effort));
  }
  return {join_periods(horizon_, std::move(plans)), {horizon_.openings(schedule), {}}};
}

PoolEvent HorizonDirector::admit(const Elite& elite) {
  const PoolEvent event = pool_.publish(elite);
  if (event == PoolEvent::kNewBest) {
    forest_.prune(pruning_level(horizon_, elite.solution->cost));
    note_new_best();
  }
  return event;
}

PoolEvent HorizonDirector::publish(const Elite& elite) {
  const PoolEvent event = admit(elite);
  if (!parts_.has(Part::kPool)) return event;
  const auto plans = std::make_shared<PeriodPlans>(*period_plans_);
  const bool has_news = plans->add(*elite.solution);
  plans->add(*pool_.best());
  period_plans_ = plans;
  if (!has_news || horizon_.periods() == 1 || !parts_.has(Part::kCrossover)) return event;
  const SharedSolution spliced = plans->splice();
  return spliced && admit({spliced}) == PoolEvent::kNewBest ? PoolEvent::kNewBest : event;
}

void HorizonDirector::weigh_trees() {
  const double urgency = std::clamp(staleness(), 1.0, kTreesWhenStale);
  const bool lp_leads = methods_.lp_tree && forest_.bound(TreeKind::kLp) >= forest_.bound(TreeKind::kJoint);
  shares_.weigh(Activity::kLpTree,
                lp_leads ? 2 * std::clamp(staleness(), 1.0, kLpTreeWhenStale) : 2 * urgency * kTreeThatTrails);
  shares_.weigh(Activity::kJointTree, lp_leads ? kTreeThatTrails / 2 : urgency * (methods_.lp_tree ? 0.5 : 1));
}

bool HorizonDirector::has_root_design() const {
  return has_urgent_suggestion() && !is_at_root() && parts_.has(Part::kWalks);
}

bool HorizonDirector::is_root_walker_idle() const { return std::ranges::count(idle_, root_walker_) > 0; }

std::optional<Activity> HorizonDirector::choose_activity(Work& charged) {
  // The walk from the root's last design gains the most. A long first walk would put its turn far off.
  const bool is_root_walk_due = has_root_design() || is_root_walker_idle();
  if (!idle_.empty() && (!starts_.empty() || !has_begun() || is_root_walk_due)) return Activity::kDesignWalk;
  // The searches gain much from the root's designs, so it has a thread of its own if there is one to spare.
  if (is_at_root() && !methods_.lp_tree && forest_.workers() > 1 && forest_.can_explore(TreeKind::kJoint))
    return Activity::kJointTree;
  const SharedSolution best = pool_.best();
  EffortShares::Choices possible{};
  const auto allow = [&](Activity activity, bool allowed) { possible[static_cast<int>(activity)] = allowed; };
  allow(Activity::kLpTree, iterations_ > 0 && forest_.can_explore(TreeKind::kLp));
  allow(Activity::kJointTree, iterations_ > 0 && forest_.can_explore(TreeKind::kJoint));
  if (!idle_.empty()) {
    allow(Activity::kAdopt, proposals_.has_hope(pruning_level(horizon_, pool_.best_cost())));
    allow(Activity::kDesignWalk, parts_.has(Part::kWalks) || !best || std::ranges::count(possible, true) == 0);
  }
  if (std::ranges::count(possible, true) == 0) return std::nullopt;
  weigh_trees();
  return shares_.choose(possible, charged);
}

/// A walk under way is finished first, unless there is a start or a new design from the root to begin one at.
int HorizonDirector::take_search(Activity activity) {
  const bool wants_walking = activity == Activity::kDesignWalk && starts_.empty() && !has_urgent_suggestion();
  const auto suits = [&](int index) { return walkers_[index]->is_walking() == wants_walking; };
  const auto chosen =
      is_root_walker_idle() ? std::ranges::find(idle_, root_walker_) : std::ranges::max_element(idle_, {}, suits);
  const int index = *chosen;
  idle_.erase(chosen);
  return index;
}

std::optional<Task> HorizonDirector::next() {
  forest_.trade();
  Task task;
  const std::optional<Activity> activity = choose_activity(task.charged);
  if (!activity) return std::nullopt;
  task.activity = *activity;
  if (task.activity == Activity::kLpTree || task.activity == Activity::kJointTree) {
    task.tree = forest_.take(task.activity == Activity::kLpTree ? TreeKind::kLp : TreeKind::kJoint, pool_.best());
    return task;
  }
  task.period_plans = period_plans_;
  task.liked = liked_;
  task.search = take_search(task.activity);
  if (task.activity == Activity::kAdopt) task.attempt = proposals_.take();
  if (task.activity != Activity::kDesignWalk || walkers_[task.search]->is_walking()) return task;
  if (starts_.empty()) {
    if (has_root_design()) root_walker_ = task.search;
    task.suggestion = take_suggestion(searches_[task.search].random());
  } else {
    task.suggestion = {std::move(starts_.front().open), -kInfinity};
    starts_.pop_front();
  }
  return task;
}

void HorizonDirector::run_search(Task& task, Effort& effort) {
  Search& search = searches_[task.search];
  ScheduleWalker& walker = *walkers_[task.search];
  HorizonOutlook outlook{{}, *task.period_plans, *task.liked, task.suggestion ? &*task.suggestion : nullptr};
  const ElitePool::Snapshot elites = pool_.snapshot();
  for (const Elite& elite : *elites) outlook.elites.push_back(elite.solution);
  try {
    if (task.activity == Activity::kDesignWalk) task.walk_cost = walker.walk(outlook, search, effort);
    if (task.activity == Activity::kAdopt)
      task.cost = walker.adopt(outlook, task.attempt.proposal, task.attempt.earlier, search, effort);
  } catch (const OutOfTime&) {  // NOLINT(bugprone-empty-catch): the run ends, with the steps that were made
  }
  task.steps = search.take_steps();
}

void HorizonDirector::execute(Task& task, const Deadline& deadline) {
  Effort effort{deadline, 20'000};
  if (task.tree) {
    task.tree->explored = task.tree->bounder->explore(task.tree->errand, effort);
  } else {
    run_search(task, effort);
  }
  task.work = effort.work;
}

void HorizonDirector::merge_results(Task& task) {
  if (!task.tree) {
    if (task.search == root_walker_ && !walkers_[task.search]->is_walking()) root_walker_ = kNone;
    return merge_steps(task);
  }
  Explored& explored = task.tree->explored;
  // The plan goes in first: the tree has pruned against it.
  if (explored.solution) publish({explored.solution});
  forest_.merge(*task.tree);
  for (Proposal& proposal : explored.proposals) {
    std::vector<int> liked = *liked_;
    for (const int opening : proposal.open) liked.push_back(opening % horizon_.facilities());
    std::ranges::sort(liked);
    liked.erase(std::unique(liked.begin(), liked.end()), liked.end());
    liked_ = std::make_shared<const std::vector<int>>(std::move(liked));
    suggest(proposal, task.tree->errand.nodes.front().is_root);
    if (std::isfinite(proposal.bound)) proposals_.add(std::move(proposal));
  }
}

void HorizonDirector::add_alternatives(const Deadline& deadline) {
  const SharedSolution best = pool_.best();
  if (!best) return;
  Effort effort{deadline};
  const HorizonOutlook outlook{{best}, *period_plans_, *liked_};
  try {
    for (const SharedSolution& plan :
         ScheduleWalker(ground_).alternatives(outlook, kPlansReported, kOtherSchedulesWork, searches_.front(), effort))
      pool_.publish({plan});
  } catch (const OutOfTime&) {  // NOLINT(bugprone-empty-catch): the best plan stands alone
  }
}

}  // namespace echelon
