// Plans are made and kept period by period. A shortest path through the kept designs, with the changes as its arcs,
// often gives a schedule that no walk has met.

#include "engine/assign/period_plans.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Pairs of designs x assets, over all stages: about a millisecond for a splice.
constexpr double kSpliceWork = 1e6;

}  // namespace

PeriodPlans::PeriodPlans(const Horizon& horizon)
    : horizon_(&horizon),
      most_(static_cast<int>(
          std::clamp(std::sqrt(kSpliceWork / (1 + count(horizon.assets)) / horizon.periods()), 4.0, 48.0))),
      entries_(horizon.periods()) {}

SharedSolution PeriodPlans::find(int period, const std::vector<int>& open) const {
  const auto found = std::ranges::find(entries_[period], open, &Entry::open);
  return found == entries_[period].end() ? nullptr : found->plan;
}

std::vector<SharedSolution> PeriodPlans::find(const Schedule& schedule) const {
  std::vector<SharedSolution> plans(horizon_->periods());
  for (int period = 0; period < count(plans); ++period)
    plans[period] = find(period, schedule[horizon_->stage_of[period]]);
  return plans;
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
        const Spending spent = horizon_->spending(path.states, states);
        return stage.affords(spent) ? path.cost + stage.discount * spent.money : kInfinity;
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
