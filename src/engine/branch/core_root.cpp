// A lane gains only if it costs less than its unit's value. So the relaxation needs only each unit's cheapest lanes, as
// long as no value may pass the first lane left out. The ascent runs in stages of doubling length, and the lists grow
// between them.

#include "engine/branch/core_root.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// First steps, from a guess and from another relaxation's values. Longer ones travel faster, and spoil a good start.
constexpr double kColdStep = 0.3;
constexpr double kWarmStep = 0.03;
/// A stage begins with so many times the last one's final step, since longer lists may open new ground.
constexpr double kStepRecovery = 3;
/// At most, in a stage. More settle sooner, and may stop short.
constexpr int kCutsOfTheStep = 20;
/// 1 would move each value in proportion to the spread of its lanes' costs, and 0 all alike.
constexpr double kStepScalePower = 0.75;
/// Shorter stages give the patches a guide sooner, and make the core more often.
constexpr int kFirstStageIterations = 30;
constexpr int kLongestStage = 400;
/// On a vast core, so many stages split units, which is faster and weaker.
constexpr int kRoughStages = 3;
constexpr int kMostStages = 14;
/// The root is done once a stage closes less than this part of the gap.
constexpr double kWorthwhileStage = 0.01;
/// A step aims so many times the last stage's gain ahead, and at least the next share of the bound.
constexpr double kAimAhead = 2;
constexpr double kNearestTarget = 0.003;
/// Beyond those that gain. More leave a value room to rise, and slow each iteration.
constexpr int kSpareLanes = 6;
/// A list that would be longer ends here, which weakens the bound, but keeps the memory linear in the units.
constexpr double kMostCoreLanes = 2.5e7;
constexpr int kVastCoreLanes = 1'000'000;
/// A first value lies this far from the cost at the nearest site toward that at the second.
constexpr double kTowardSecond = 0.3;
/// Of a knapsack's price, and at most of the site's rent per load. A change means new lists, so it is made in the first
/// stages only.
constexpr double kFloorShare = 0.85;
constexpr double kSeldomOpen = 0.02;
constexpr int kStagesOfFloors = 4;
/// Floors suit full sites. They are given up if this share of the open sites has room.
constexpr double kMostWithRoom = 0.4;

}  // namespace

CoreRoot::CoreRoot(std::shared_ptr<const PricedCosts> costs, std::vector<double> values,
                   const std::vector<double>& site_price)
    : Root(std::move(costs), std::move(values)),
      floor_price_(costs_->distribution().sites()),
      step_(values_.empty() ? kColdStep : kWarmStep) {
  set_floor_prices(site_price.empty() ? std::vector(floor_price_.size(), kInfinity) : site_price);
}

bool CoreRoot::may_have_floors() const {
  const Distribution& distribution = costs_->distribution();
  // With a table, long lists cost little.
  return !costs_->has_rows() && !distribution.is_uncapacitated() && sum(distribution.fixed_cost) > 0;
}

void CoreRoot::set_floor_prices(const std::vector<double>& site_price) {
  const Distribution& distribution = costs_->distribution();
  if (!may_have_floors()) return;
  for (int site = 0; site < distribution.sites(); ++site) {
    const bool is_too_high = site_price[site] <= floor_price_[site];
    floor_price_[site] =
        kFloorShare * std::min(site_price[site], distribution.rent_per_load(site)) * (is_too_high ? kFloorShare : 1);
  }
  shortlists_.clear();
}

/// Where sites are full, a unit pays its part of the rent. Those that are cheapest with it cannot take everyone.
void CoreRoot::guess_from_rents(Effort& effort) {
  const Distribution& distribution = costs_->distribution();
  std::vector<double> rents(distribution.sites());
  for (int site = 0; site < distribution.sites(); ++site) rents[site] = distribution.rent_per_load(site);
  const LaneFinder finder(*costs_, usable_sites(distribution), std::move(rents));
  constexpr int kSitesPassed = 3;
  std::vector<NearSite> nearest;
  for (int unit = 0; unit < distribution.units(); ++unit) {
    finder.cheapest(unit, kSitesPassed, nearest);
    values_.push_back(nearest.empty() ? 0 : nearest.back().cost);
  }
  effort.work += finder.work(kSitesPassed) * distribution.units();
}

/// Between the costs from a plan's nearest and second site, and at least enough to pay for the capacity taken.
void CoreRoot::guess_values(const Solution* plan, Effort& effort) {
  const Distribution& distribution = costs_->distribution();
  if (sum(floor_price_) > 0) return guess_from_rents(effort);
  const LaneFinder finder(*costs_, plan != nullptr ? plan->open : usable_sites(distribution));
  values_.resize(distribution.units());
  std::vector<NearSite> nearest;
  for (int unit = 0; unit < distribution.units(); ++unit) {
    const double second = finder.cheapest(unit, 1, nearest);
    if (nearest.empty()) continue;
    const auto [first, site] = nearest.front();
    const double rent = distribution.capacity[site] > 0
                            ? distribution.fixed_cost[site] / distribution.capacity[site] * distribution.load[unit]
                            : 0;
    values_[unit] = first + std::max(rent, second < kInfinity ? kTowardSecond * (second - first) : 0);
  }
  effort.work += finder.work(1) * distribution.units();
}

int CoreRoot::depth_of(int unit, const LaneFinder& finder, Effort& effort) {
  const Distribution& distribution = costs_->distribution();
  const int longest = std::max(8 * kSpareLanes, static_cast<int>(kMostCoreLanes / distribution.units()));
  Shortlist& list = shortlists_[unit];
  for (;;) {
    const auto gaining =
        static_cast<int>(std::ranges::upper_bound(list.lanes, values_[unit], {}, &NearSite::cost) - list.lanes.begin());
    const int depth = std::min(longest, gaining + gaining / 2 + kSpareLanes);
    if (depth <= count(list.lanes) || list.next == kInfinity) return std::min(depth, count(list.lanes));
    const int length = std::min(longest, depth * (costs_->has_rows() ? 4 : 2));
    list.next = finder.cheapest(unit, length, list.lanes);
    list.lanes.shrink_to_fit();
    effort.work += finder.work(length);
  }
}

std::shared_ptr<const LaneCore> CoreRoot::make_core(Effort& effort) {
  const Distribution& distribution = costs_->distribution();
  const LaneFinder finder(*costs_, usable_sites(distribution), floor_price_);
  shortlists_.resize(distribution.units());
  auto core = std::make_shared<LaneCore>();
  core->floor_price = floor_price_;
  core->first.resize(distribution.sites() + 1);
  core->first_suitor.push_back(0);
  std::vector<int> depths;
  for (int unit = 0; unit < distribution.units(); ++unit) {
    if (unit % 256 == 0 && effort.deadline.passed()) return nullptr;
    const int depth = depths.emplace_back(depth_of(unit, finder, effort));
    const std::vector<NearSite>& lanes = shortlists_[unit].lanes;
    for (int at = 0; at < depth; ++at) {
      ++core->first[lanes[at].site + 1];
      if (at < 2 || lanes[at - 2].cost <= values_[unit]) core->suitors.push_back(lanes[at].site);
    }
    core->first_suitor.push_back(count(core->suitors));
    core->most_value.push_back(depth < count(lanes) ? lanes[depth].cost : shortlists_[unit].next);
    core->step_scale.push_back(depth == 0 ? 0 : std::max(lanes[depth - 1].cost, values_[unit]) - lanes[0].cost);
  }
  std::partial_sum(core->first.begin(), core->first.end(), core->first.begin());
  core->is_vast = core->first.back() > kVastCoreLanes && may_have_floors();
  core->unit.resize(core->first.back());
  core->cost.resize(core->first.back());
  core->load.resize(core->first.back());
  std::vector<int> filled = core->first;
  // A few lanes at a huge stand-in cost must not take all of the step.
  std::vector<double> sorted = core->step_scale;
  std::erase(sorted, 0);
  std::ranges::sort(sorted);
  const double usual = sorted.empty() ? 1 : sorted[sorted.size() / 2];
  for (int unit = 0; unit < distribution.units(); ++unit) {
    constexpr double kWidestRatio = 1000;
    core->step_scale[unit] =
        core->step_scale[unit] > 0
            ? std::pow(std::clamp(core->step_scale[unit] / usual, 1 / kWidestRatio, kWidestRatio), kStepScalePower)
            : 1;
    for (int at = 0; at < depths[unit]; ++at) {
      const NearSite& lane = shortlists_[unit].lanes[at];
      ECHELON_ASSERT(lane.cost <= core->most_value[unit]);
      const int place = filled[lane.site]++;
      core->unit[place] = unit;
      core->cost[place] = lane.cost;
      core->load[place] = distribution.load[unit];
    }
  }
  effort.work += work_of::following(count(core->cost));
  return core;
}

void CoreRoot::advance(const SharedSolution& best, Effort& effort) {
  const double known_cost = best ? best->cost : kInfinity;
  if (values_.empty()) guess_values(best.get(), effort);
  const std::shared_ptr<const LaneCore> core = make_core(effort);
  if (!core) return;
  const double cutoff = pruning_level(costs_->problem(), known_cost);
  Relaxation relaxation(*costs_, core.get());
  if (core->is_vast && stage_ < kRoughStages) relaxation.allow_splitting();
  if (!relaxation.restrict_to(node_.restriction)) {
    node_.bound = kInfinity;
    finished_ = true;
    return;
  }
  const int iterations =
      std::min(core->is_vast ? kLongestStage / 4 : kLongestStage, kFirstStageIterations << std::min(stage_, 8));
  const Ascent ascent = ascend(relaxation, values_,
                               {.iterations = iterations,
                                .step = step_,
                                .patience = std::max(4, iterations / kCutsOfTheStep),
                                .cutoff = cutoff,
                                .target = std::min(known_cost, aim_)},
                               effort);
  ++stage_;
  step_ = std::min(kStepRecovery * ascent.step, 0.5);
  // A poor plan is no target: aim a few stages' gain ahead.
  if (stage_ > 1 && ascent.bound > 0)
    aim_ = ascent.bound + std::max(kAimAhead * (ascent.bound - node_.bound), kNearestTarget * ascent.bound);
  values_ = ascent.unit_value;
  const double gain = ascent.bound - node_.bound;
  if (ascent.bound == kInfinity) node_.bound = kInfinity;
  if (node_.bound < kInfinity && (gain > 0 || !node_.multipliers)) {
    keep(ascent, relaxation, effort);
    guide_.core = core;
  }
  const double gap = std::min(known_cost - node_.bound, 0.02 * std::abs(node_.bound));
  const bool is_in_earnest = core->is_vast ? stage_ > kRoughStages : iterations == kLongestStage;
  const bool converged = is_in_earnest && (gain < kWorthwhileStage * gap || stage_ >= kMostStages);
  finished_ = converged || node_.bound >= cutoff || effort.deadline.passed();
  if (finished_) shortlists_ = {};
  if (!finished_ && stage_ <= kStagesOfFloors && sum(floor_price_) > 0)
    revise_floor_prices(relaxation.site_prices(), ascent.openness);
}

void CoreRoot::revise_floor_prices(std::vector<double> site_price, const std::vector<double>& openness) {
  double with_room = 0;
  for (int site = 0; site < count(site_price); ++site) {
    if (site_price[site] <= floor_price_[site]) with_room += openness[site];
    // A site that stays closed need not be full.
    if (openness[site] < kSeldomOpen) site_price[site] = kInfinity;
  }
  if (with_room < kMostWithRoom * sum(openness)) return set_floor_prices(site_price);
  // The floors have let sites that are far from full off their rents, so the values are of no use either.
  std::ranges::fill(floor_price_, 0);
  shortlists_.clear();
  values_.clear();
  stage_ = 0;
  step_ = kColdStep;
  aim_ = kInfinity;
}

}  // namespace echelon
