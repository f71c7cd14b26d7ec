// A publisher copies the short list, changes the copy and swaps it in. A reader takes only a pointer.

#include "engine/portfolio/elite_pool.hpp"

#include <algorithm>
#include <cmath>

#include "model/assertion.hpp"

namespace echelon {
namespace {

int most_redundant(const std::vector<Elite>& elites) {
  int worst = count(elites) - 1;
  double worst_score = 0;
  // The cheaper half is safe: planners ask for those as alternatives.
  for (int at = std::max(1, count(elites) / 2); at < count(elites); ++at) {
    const Solution& plan = *elites[at].solution;
    int nearest = std::numeric_limits<int>::max();
    for (int other = 0; other < at; ++other) nearest = std::min(nearest, site_distance(plan, *elites[other].solution));
    if (const double score = (plan.cost - elites[0].solution->cost) / std::sqrt(nearest); score > worst_score) {
      worst_score = score;
      worst = at;
    }
  }
  return worst;
}

}  // namespace

int site_distance(const Solution& a, const Solution& b) {
  int shared = 0;
  auto other = b.open.begin();
  for (const int site : a.open) {
    while (other != b.open.end() && *other < site) ++other;
    shared += other != b.open.end() && *other == site ? 1 : 0;
  }
  int gates = 0;
  for (int gate = 0; gate < count(a.prices.shut); ++gate) gates += a.prices.shut[gate] == b.prices.shut[gate] ? 0 : 1;
  return count(a.open) + count(b.open) - 2 * shared + gates;
}

PoolEvent ElitePool::publish(Elite elite) {
  const std::scoped_lock lock(publishing_);
  const Solution* plan = elite.solution.get();
  ECHELON_ASSERT(std::isfinite(plan->cost) && std::ranges::is_sorted(plan->open));
  auto elites = std::make_shared<std::vector<Elite>>(*snapshot());
  const bool is_best = elites->empty() || cheaper(plan->cost, elites->front().solution->cost);
  const auto twin = std::ranges::find_if(*elites, [&](const Elite& other) {
    return other.solution->open == plan->open && other.solution->prices.shut == plan->prices.shut;
  });
  if (twin != elites->end()) {
    if (!cheaper(plan->cost, twin->solution->cost)) return PoolEvent::kRejected;
    elites->erase(twin);
  }
  const auto place =
      std::ranges::find_if(*elites, [&](const Elite& other) { return cheaper(plan->cost, other.solution->cost); });
  elites->insert(place, std::move(elite));
  if (count(*elites) > capacity_) {
    const auto leaver = elites->begin() + most_redundant(*elites);
    if (leaver->solution.get() == plan) return PoolEvent::kRejected;
    elites->erase(leaver);
  }
  const std::scoped_lock swap_lock(swapping_);
  elites_ = std::move(elites);
  return is_best ? PoolEvent::kNewBest : PoolEvent::kAdmitted;
}

ElitePool::Snapshot ElitePool::snapshot() const {
  const std::scoped_lock lock(swapping_);
  return elites_;
}

SharedSolution ElitePool::best() const {
  const Snapshot elites = snapshot();
  return elites->empty() ? nullptr : elites->front().solution;
}

double ElitePool::best_cost() const {
  const SharedSolution solution = best();
  return solution ? solution->cost : kInfinity;
}

double ElitePool::admission_cost() const {
  const Snapshot elites = snapshot();
  return count(*elites) < capacity_ ? kInfinity : elites->back().solution->cost;
}

}  // namespace echelon
