// A plan for every period takes far longer than a step. So the walk keeps its best few schedules, and makes plans of
// them when it ends, or sooner if one is clearly better.

#include "engine/horizon/schedule_walker.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/horizon/schedule_start.hpp"

namespace echelon {
namespace {

/// Shorter slices share news sooner, and take the lock more often.
constexpr Work kScheduleSlice = 40'000'000;
/// A longer walk climbs out of deeper valleys, and leaves time for fewer starts.
constexpr int kScheduleStepsWithoutGain = 12;
/// A schedule is made a plan if its value is within this share of the best plan's schedule. The coarse values err by
/// about that.
constexpr double kCoarseDoubt = 0.0005;
/// While a walk goes on, it waits with that unless the schedule gains this share.
constexpr double kGainWorthAPlan = 0.004;
/// More plans from each walk, and longer searches for each, leave less time for walking.
constexpr int kSchedulesKept = 3;
constexpr int kPlanLength = 2;
/// While there is no plan. More rescue tighter networks, and delay the next start.
constexpr int kMostWidenings = 6;
/// Times the work of the last plan. More walks farther, and reports gains later.
constexpr int kWalkingForEachPlan = 2;
/// A walk that has stalled this share above the best schedule is given up early.
constexpr double kFarBehind = 0.01;
/// More walks from nothing find other valleys, and fewer search around the elites.
constexpr double kFreshScheduleChance = 0.1;
/// A walk sees these many facilities at most, besides the ones that plans and the relaxation have opened.
constexpr int kRandomEntrants = 200;

}  // namespace

void ScheduleWalker::set_up(const Deadline& deadline) {
  while (count(problems_) < horizon_.periods())
    problems_.push_back(&ground_.coarse[problems_.size()]->problem(deadline));
}

std::vector<Duals> ScheduleWalker::hints_from(const HorizonOutlook& outlook) const {
  std::vector<Duals> hints;
  hints.reserve(problems_.size());
  for (int period = 0; period < horizon_.periods(); ++period)
    hints.push_back(
        {outlook.elites.empty() ? zero_prices(*problems_[period]) : outlook.elites.front()->periods[period]->prices});
  return hints;
}

Schedule ScheduleWalker::choose_start(const HorizonOutlook& outlook, Random& random, Effort& effort) {
  if (outlook.suggestion != nullptr) return horizon_.schedule(outlook.suggestion->open);
  if (outlook.elites.empty() || random.chance(kFreshScheduleChance))
    return fresh_schedule(horizon_, problems_, random, effort);
  const std::vector<int>& best = outlook.elites.front()->open;
  if (std::exchange(walked_from_, hash_of(best)) != hash_of(best)) return horizon_.schedule(best);
  return schedule_from_elites(horizon_, outlook.elites, random);
}

/// An asset enters with all its sizes.
void ScheduleWalker::choose_entrants(const HorizonOutlook& outlook, Random& random) {
  std::vector<bool> is_seen(horizon_.assets.size());
  const auto see = [&](const std::vector<int>& openings) {
    for (const int opening : openings) {
      if (const int asset = horizon_.asset_of[opening % horizon_.facilities()]; asset != kNone) is_seen[asset] = true;
    }
  };
  see(outlook.liked);
  see(horizon_.openings(search_->present().schedule));
  for (const SharedSolution& elite : outlook.elites) see(elite->open);
  std::vector<int> assets = indices(count(horizon_.assets));
  random.shuffle(assets);
  entrants_.clear();
  int left = kRandomEntrants;
  for (const int at : assets) {
    const Asset& asset = horizon_.assets[at];
    const bool is_due =
        is_seen[at] || asset.changes.existing != kShut || only_passes(horizon_.problems.front(), asset.first);
    for (int state = 1, wanted = left; state < asset.changes.states() && (is_due || wanted > 0); ++state) {
      const int facility = asset.facility(state);
      const auto may_open = [&](const Problem* problem) {
        return problem->facilities.status[facility] == DcStatus::kOptional;
      };
      if (std::ranges::none_of(problems_, may_open)) continue;
      entrants_.push_back(facility);
      left -= is_due ? 0 : 1;
    }
  }
  std::ranges::sort(entrants_);
}

bool ScheduleWalker::begin(const HorizonOutlook& outlook, Search& host, Effort& effort) {
  Schedule schedule = choose_start(outlook, host.random(), effort);
  std::vector<Duals> hints = hints_from(outlook);
  if (!mend_schedule(horizon_, problems_, schedule, hints, host.random(), effort)) return false;
  if (!search_.emplace(horizon_, problems_, host.settings(), host.has_compound_moves())
           .begin(std::move(schedule), std::move(hints), effort)) {
    search_.reset();
    return false;
  }
  choose_entrants(outlook, host.random());
  least_value_ = kInfinity;
  note(outlook.elites.empty() ? MoveKind::kConstruct : MoveKind::kRestart, host, effort);
  return true;
}

void ScheduleWalker::note(MoveKind kind, Search& host, Effort& effort) {
  const ValuedSchedule& present = search_->present();
  host.record(kind, present.value, false, nullptr, effort);
  least_value_ = std::min(least_value_, present.value);
  if (!present.is_feasible() || tried_.contains(hash_of(horizon_.openings(present.schedule)))) return;
  met_.emplace(present.value, present);
  if (count(met_) > kSchedulesKept) met_.erase(std::prev(met_.end()));
}

/// On the problems themselves, a schedule's value is about the least that its plans cost.
double ScheduleWalker::value_to_beat(const HorizonOutlook& outlook, Search& host, Effort& effort) {
  const auto is_exact = [](const std::shared_ptr<Coarse>& coarse) { return coarse->is_the_problem(); };
  if (outlook.elites.empty() || std::ranges::all_of(ground_.coarse, is_exact)) return outlook.best_cost();
  const std::vector<int>& best = outlook.elites.front()->open;
  if (std::exchange(reference_, hash_of(best)) != hash_of(best)) {
    ScheduleSearch valuing(horizon_, problems_, host.settings(), false);
    reference_value_ =
        valuing.begin(horizon_.schedule(best), hints_from(outlook), effort) ? valuing.present().value : kInfinity;
  }
  return reference_value_ * (1 + kCoarseDoubt);
}

SharedSolution ScheduleWalker::realise_schedule(const ValuedSchedule& valued, const PeriodPlans* known, int length,
                                                int& failed, Search& host, Effort& effort) const {
  std::vector<SharedSolution> plans;
  for (failed = 0; failed < horizon_.periods(); ++failed) {
    SharedSolution plan = known != nullptr ? known->find(failed, valued.schedule[horizon_.stage_of[failed]]) : nullptr;
    if (!plan)
      plan = plan_period(horizon_.problems[failed], valued.periods[failed].design, length, host.assigner(effort));
    if (!plan) return nullptr;
    plans.push_back(std::move(plan));
  }
  return join_periods(horizon_, std::move(plans));
}

/// The LP can split a unit that fits nowhere whole, so a stage that gets no plan is given more sites.
SharedSolution ScheduleWalker::first_plan(ValuedSchedule valued, Search& host, Effort& effort) const {
  int failed = kNone;
  SharedSolution plan = realise_schedule(valued, nullptr, 1, failed, host, effort);
  for (int left = kMostWidenings + count(horizon_.stages); !plan && left > 0 && !effort.deadline.passed(); --left) {
    const Problem& problem = *problems_[failed];
    const int stage = horizon_.stage_of[failed];
    Design design = valued.periods[failed].design;
    if (problem.distribution.units() == 0 || !open_more(problem, design, effort)) return nullptr;
    valued.schedule[stage] = open_facilities(problem, design.sites, design.duals.prices);
    if (!keeps_rules(horizon_, stage, valued.schedule[stage])) return nullptr;
    for (const int period : horizon_.stages[stage].periods)
      valued.periods[period].design =
          design_of(*problems_[period], valued.schedule[stage], valued.periods[period].design.duals);
    plan = realise_schedule(valued, nullptr, kPlanLength, failed, host, effort);
  }
  return plan;
}

void ScheduleWalker::realise_best(const HorizonOutlook& outlook, double to_beat, bool goes_on, Search& host,
                                  Effort& effort) {
  bool has_plan = !outlook.elites.empty();
  for (bool first = true; !met_.empty() && (first || !goes_on); first = false) {
    if (met_.begin()->first > to_beat * (goes_on ? 1 - kGainWorthAPlan : 1)) return;
    ValuedSchedule valued = std::move(met_.extract(met_.begin()).mapped());
    if (!tried_.insert(hash_of(horizon_.openings(valued.schedule))).second) continue;
    int failed = kNone;
    SharedSolution plan =
        has_plan ? realise_schedule(valued, &outlook.period_plans, goes_on ? 1 : kPlanLength, failed, host, effort)
                 : first_plan(std::move(valued), host, effort);
    has_plan = has_plan || plan;
    if (plan) host.record(MoveKind::kAdopt, kInfinity, true, std::move(plan), effort);
  }
}

std::optional<double> ScheduleWalker::walk(const HorizonOutlook& outlook, Search& host, Effort& effort) {
  set_up(effort.deadline);
  if (!search_ && !begin(outlook, host, effort)) return std::nullopt;
  bool goes_on = true;
  const Work start = effort.work;
  const auto can_make_first_plan = [&] { return outlook.elites.empty() && !met_.empty(); };
  while (goes_on && effort.work < start + kScheduleSlice && !effort.deadline.passed() && !can_make_first_plan()) {
    const std::optional<MoveKind> kind = search_->step(entrants_, host.random(), effort);
    if (kind) note(*kind, host, effort);
    goes_on = kind && search_->steps_since_best() < kScheduleStepsWithoutGain;
  }
  const double to_beat = value_to_beat(outlook, host, effort);
  const bool is_far_behind =
      search_->steps_since_best() > kScheduleStepsWithoutGain / 3 && least_value_ > to_beat * (1 + kFarBehind);
  goes_on = goes_on && !is_far_behind;
  work_since_plan_ += effort.work - start;
  if (!goes_on || work_since_plan_ >= kWalkingForEachPlan * work_of_plan_) {
    const Work before = effort.work;
    realise_best(outlook, to_beat, goes_on, host, effort);
    work_of_plan_ = effort.work - before;
    work_since_plan_ = 0;
  }
  if (goes_on) return std::nullopt;
  search_.reset();
  met_.clear();
  return least_value_;
}

double ScheduleWalker::adopt(const HorizonOutlook& outlook, const Proposal& proposal, int earlier, Search& host,
                             Effort& effort) {
  set_up(effort.deadline);
  const Schedule schedule = horizon_.schedule(proposal.open);
  for (int stage = 0; stage < count(schedule); ++stage) {
    if (!keeps_rules(horizon_, stage, schedule[stage])) return kInfinity;
  }
  ScheduleSearch valuing(horizon_, problems_, host.settings(), false);
  if (!valuing.begin(schedule, hints_from(outlook), effort)) return kInfinity;
  const ValuedSchedule& valued = valuing.present();
  SharedSolution plan;
  int failed = kNone;
  if (valued.is_feasible() && valued.value < value_to_beat(outlook, host, effort))
    plan = realise_schedule(valued, earlier == 0 ? &outlook.period_plans : nullptr, kPlanLength + std::min(earlier, 6),
                            failed, host, effort);
  const double cost = plan ? plan->cost : kInfinity;
  host.record(MoveKind::kAdopt, valued.value, false, std::move(plan), effort);
  return cost;
}

std::vector<SharedSolution> ScheduleWalker::alternatives(const HorizonOutlook& outlook, int most, Work budget,
                                                         Search& host, Effort& effort) {
  set_up(effort.deadline);
  std::vector<SharedSolution> plans;
  const Schedule best = horizon_.schedule(outlook.elites.front()->open);
  if (!search_.emplace(horizon_, problems_, host.settings(), false).begin(best, hints_from(outlook), effort))
    return plans;
  choose_entrants(outlook, host.random());
  for (int step = 0; step < 2 * most && effort.work < budget && search_->step(entrants_, host.random(), effort);
       ++step) {
    int failed = kNone;
    const ValuedSchedule& present = search_->present();
    if (SharedSolution plan =
            present.is_feasible() ? realise_schedule(present, &outlook.period_plans, 1, failed, host, effort) : nullptr)
      plans.push_back(std::move(plan));
  }
  return plans;
}

}  // namespace echelon
