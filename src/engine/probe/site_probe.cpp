#include "engine/probe/site_probe.hpp"

#include <algorithm>
#include <utility>

#include "core/problem/translate.hpp"
#include "engine/assign/rounding.hpp"
#include "engine/branch/joint_bounder.hpp"
#include "engine/portfolio/methods.hpp"
#include "engine/start/schedule_start.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// A DC that opens is tried in place of so many of those that lose most to it. Each takes an LP in every period.
constexpr int kSwapsProbed = 3;
/// A design's LP may be feasible while whole customers do not fit, so the next best is tried too.
constexpr int kDesignsRealised = 2;

Schedule with_state(Schedule schedule, const Asset& asset, int state) {
  for (std::vector<int>& open : schedule) {
    std::erase_if(open, [&](int facility) {
      return asset.state_of(facility) > kShut && asset.state_of(facility) < asset.changes.states();
    });
    if (state != kShut) open.insert(std::ranges::upper_bound(open, asset.facility(state)), asset.facility(state));
  }
  return schedule;
}

bool is_so_throughout(const Plan& plan, int dc, bool open) {
  const auto is_so = [&](const Plan& own) { return (std::ranges::count(own.open_dcs, dc) > 0) == open; };
  return plan.periods.empty() ? is_so(plan) : std::ranges::all_of(plan.periods, is_so);
}

}  // namespace

SiteProbe::SiteProbe(const Verifier& verifier, const Plan& plan, int threads, const Deadline& deadline)
    : deadline_(deadline), horizon_(make_horizon(verifier, {.threads = threads, .over_time = true}, deadline)) {
  const Methods methods = choose_methods(horizon_, {}, deadline);
  Effort effort{.deadline = deadline, .cores = threads};
  ground_.coarsen(methods.open_sites, effort);
  present_ = value(schedule_of(horizon_, plan), effort);
  if (!methods.joint_root) return;
  ground_.tile(effort);
  root_ = climb(joint_root(horizon_), effort).node;
}

/// Until the bounder branches or closes the node, or time runs out. The node keeps its restriction.
SiteProbe::Climbed SiteProbe::climb(Node node, Effort& effort) {
  const std::unique_ptr<Bounder> bounder = make_joint_bounder(ground_);
  Climbed climbed{std::move(node)};
  for (bool is_done = false; !is_done && !deadline_.passed();) {
    const Explored explored = bounder->explore({{climbed.node}}, effort);
    double least = explored.closed;
    for (const Node& part : explored.nodes) least = std::min(least, part.bound);
    climbed.node.bound = std::max(climbed.node.bound, least);
    if (!explored.nodes.empty()) {
      climbed.node.multipliers = explored.nodes.front().multipliers;
      climbed.node.sees_inlets = explored.nodes.front().sees_inlets;
    }
    if (!explored.proposals.empty()) climbed.design = horizon_.schedule(explored.proposals.back().open);
    is_done = count(explored.nodes) != 1;
  }
  return climbed;
}

/// A DC with sizes may have another in each stage, so a node for one of them can fix only one stage.
Node SiteProbe::forced_node(const Asset& asset, int state) const {
  Node node{.bound = root_.bound,
            .restriction = {horizon_.status()},
            .multipliers = root_.multipliers,
            .sees_inlets = root_.sees_inlets};
  const bool may_resize = state != kShut && asset.changes.states() > 2;
  const int fixed_stages = may_resize ? 1 : count(horizon_.stages);
  for (int stage = 0; stage < fixed_stages; ++stage) {
    for (int other = 1; other < asset.changes.states(); ++other)
      node.restriction.status[horizon_.opening(stage, asset.facility(other))] =
          other == state ? DcStatus::kOpen : DcStatus::kClosed;
  }
  return node;
}

ValuedSchedule SiteProbe::value(Schedule schedule, Effort& effort) const {
  std::vector<Duals> hints;
  hints.reserve(horizon_.periods());
  for (int period = 0; period < horizon_.periods(); ++period)
    hints.push_back(present_.periods.empty() ? Duals{zero_prices(horizon_.problems[period])}
                                             : present_.periods[period].design.duals);
  return value_schedule(horizon_, ground_.coarse_problems(), std::move(schedule), hints, true, effort);
}

std::vector<double> SiteProbe::loads_of(const ValuedSchedule& valued) const {
  std::vector<double> loads(horizon_.facilities());
  for (int period = 0; period < horizon_.periods(); ++period) {
    for (const Share& row : valued.periods[period].shares)
      loads[row.site] += row.share * ground_.coarse[period]->problem().distribution.load[row.unit];
  }
  return loads;
}

void SiteProbe::add_swaps(ValuedSchedule widened, std::vector<ValuedSchedule>& designs, Effort& effort) const {
  const std::vector<double> before = loads_of(present_);
  const std::vector<double> after = loads_of(widened);
  std::vector<int> losers = indices(horizon_.facilities());
  std::erase_if(losers, [&](int site) { return horizon_.asset_of[site] == kNone || before[site] == 0; });
  std::ranges::stable_sort(losers, {}, [&](int site) { return after[site] / before[site]; });
  losers.resize(std::min(count(losers), kSwapsProbed));
  for (const int site : losers)
    designs.push_back(value(with_state(widened.schedule, horizon_.assets[horizon_.asset_of[site]], kShut), effort));
  designs.push_back(std::move(widened));
}

std::optional<Plan> SiteProbe::realise_best(std::vector<ValuedSchedule> designs, std::uint64_t seed) const {
  std::erase_if(designs, [&](const ValuedSchedule& design) {
    const auto breaks_rules = [&](int stage) { return !keeps_rules(horizon_, stage, design.schedule[stage]); };
    return design.value(horizon_) == kInfinity || std::ranges::any_of(indices(count(design.schedule)), breaks_rules);
  });
  std::ranges::stable_sort(designs, {}, [&](const ValuedSchedule& design) { return design.value(horizon_); });
  designs.resize(std::min(count(designs), kDesignsRealised));
  LoneAssigner assigner(seed, deadline_);
  for (const ValuedSchedule& valued : designs) {
    const std::vector<SharedSolution> unknown(horizon_.periods());
    if (const SharedSolution whole = plan_schedule(ground_, valued, unknown, kInfinity, 1, false, assigner.get()))
      return to_plan(horizon_, *whole);
  }
  return std::nullopt;
}

SiteProbe::Finding SiteProbe::flip(int dc, bool open, std::uint64_t seed) try {
  const Asset& asset = horizon_.assets[dc];
  Effort effort{deadline_};
  std::vector<ValuedSchedule> designs;
  double bound = kInfinity;
  for (int state = 0; state < asset.changes.states(); ++state) {
    if ((state != kShut) != open) continue;
    if (state != kShut && horizon_.status(0)[asset.facility(state)] == DcStatus::kClosed) continue;
    const Climbed climbed = root_.multipliers ? climb(forced_node(asset, state), effort) : Climbed{root_};
    bound = std::min(bound, climbed.node.bound);
    if (climbed.design) designs.push_back(value(with_state(*climbed.design, asset, state), effort));
    ValuedSchedule nearest = value(with_state(present_.schedule, asset, state), effort);
    if (open) {
      add_swaps(std::move(nearest), designs, effort);
    } else {
      designs.push_back(std::move(nearest));
    }
  }
  ECHELON_ASSERT(bound >= root_.bound);
  std::optional<Plan> plan = realise_best(std::move(designs), seed);
  // The problem does not force the DC, so the making of a plan is free to change it back.
  if (plan && !is_so_throughout(*plan, dc, open)) plan.reset();
  return {std::move(plan), bound};
} catch (const OutOfTime&) {
  return {};
}

}  // namespace echelon
