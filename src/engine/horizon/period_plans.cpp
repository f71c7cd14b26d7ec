// Plans are made and kept period by period. A shortest path through the kept designs, with the changes as its arcs,
// often gives a schedule that no walk has met.

#include "engine/horizon/period_plans.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/flow/exact.hpp"
#include "engine/search/limit_search.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Up to so many units for each open site they are large, and a search of their own packs them better.
constexpr int kMostUnitsWorthPacking = 40;
/// Longer searches fit large units more tightly, and leave time for fewer schedules.
constexpr int kPackingStages = 3;
/// Pairs of designs x assets, over all stages: about a millisecond for a splice.
constexpr double kSpliceWork = 1e6;

bool has_large_units(const Problem& problem, const std::vector<int>& sites) {
  return problem.is_dense() && !problem.distribution.split &&
         problem.distribution.units() <= kMostUnitsWorthPacking * count(sites);
}

/// The searches close what is idle.
SharedSolution with_design(const Problem& problem, SharedSolution plan, const std::vector<int>& open, Effort& effort) {
  if (!plan || open_facilities(problem, plan->open, plan->prices) == open) return plan;
  return complete_design(problem, open, shares_of(*plan), plan->prices, effort);
}

}  // namespace

SharedSolution plan_period(const Problem& problem, const Design& design, int length, const Assigner& assigner) {
  const std::vector<int> open = open_facilities(problem, design.sites, design.duals.prices);
  if (problem.distribution.units() == 0)
    return complete_design(problem, open, {}, design.duals.prices, assigner.effort);
  // One period without a plan loses the whole schedule. Small units nearly always fit after mending.
  const bool needs_packing = has_large_units(problem, design.sites);
  Assigner rounding = assigner;
  rounding.insists = !needs_packing;
  SharedSolution plan =
      with_design(problem, realise(problem, design, kInfinity, length, rounding), open, assigner.effort);
  if (!needs_packing) return plan;
  const PricedCosts costs(problem, design.duals.prices, design.sites);
  const Draft draft = assign_units(costs, design.sites, {}, {.stages = kPackingStages, .length = length}, assigner);
  if (draft.cost == kInfinity) return plan;
  SharedSolution packed = with_design(
      problem, complete_within_limits(costs, draft.site_of, costs.prices(), length, assigner), open, assigner.effort);
  return packed && (!plan || packed->cost < plan->cost) ? packed : plan;
}

PeriodPlans::PeriodPlans(const Horizon& horizon)
    : horizon_(&horizon),
      most_(static_cast<int>(
          std::clamp(std::sqrt(kSpliceWork / (1 + count(horizon.assets)) / horizon.periods()), 4.0, 48.0))),
      entries_(horizon.periods()) {}

SharedSolution PeriodPlans::find(int period, const std::vector<int>& open) const {
  const auto found = std::ranges::find(entries_[period], open, &Entry::open);
  return found == entries_[period].end() ? nullptr : found->plan;
}

bool PeriodPlans::add(const Solution& whole) {
  const Schedule schedule = horizon_->schedule(whole.open);
  bool has_news = false;
  for (int period = 0; period < horizon_->periods(); ++period) {
    std::vector<Entry>& entries = entries_[period];
    Entry entry{schedule[horizon_->stage_of[period]], whole.periods[period]};
    const auto known = std::ranges::find(entries, entry.open, &Entry::open);
    const bool is_news = known == entries.end() || cheaper(entry.plan->cost, known->plan->cost);
    has_news = has_news || is_news;
    if (!is_news) entry.plan = known->plan;
    if (known != entries.end()) entries.erase(known);
    entries.insert(entries.begin(), std::move(entry));
    if (count(entries) > most_) entries.pop_back();
  }
  return has_news;
}

SharedSolution PeriodPlans::splice() const {
  struct Path {
    std::vector<int> states;
    double cost = 0;
    std::vector<SharedSolution> plans{};
  };
  std::vector<Path> paths{{horizon_->existing_states()}};
  for (const Stage& stage : horizon_->stages) {
    std::vector<Path> longer;
    for (const Entry& entry : entries_[stage.periods.front()]) {
      std::vector<int> states = horizon_->states(entry.open);
      const auto reached = [&](const Path& path) {
        return path.cost + stage.discount * horizon_->change_cost(path.states, states);
      };
      std::vector<double> costs;
      std::ranges::transform(paths, std::back_inserter(costs), reached);
      const auto from = std::ranges::min_element(costs);
      Path path{std::move(states), *from, paths[from - costs.begin()].plans};
      for (const int period : stage.periods) {
        const SharedSolution& plan = path.plans.emplace_back(find(period, entry.open));
        path.cost += plan ? horizon_->factor[period] * plan->cost : kInfinity;
      }
      if (path.cost < kInfinity) longer.push_back(std::move(path));
    }
    if (longer.empty()) return nullptr;
    paths = std::move(longer);
  }
  const Path& cheapest = *std::ranges::min_element(paths, {}, &Path::cost);
  SharedSolution whole = join_periods(*horizon_, cheapest.plans);
  ECHELON_ASSERT(!whole || agree(whole->cost, cheapest.cost));
  return whole;
}

}  // namespace echelon
