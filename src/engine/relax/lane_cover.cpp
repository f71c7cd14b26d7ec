#include "engine/relax/lane_cover.hpp"

#include <algorithm>
#include <bit>

namespace echelon {
namespace {

/// More cover rare products too, and take longer.
constexpr int kMostCoverNodes = 200;

}  // namespace

LaneCover::LaneCover(const std::vector<Lanes>& needs, const std::vector<double>& costs)
    : needs_(needs), costs_(costs), by_cost_(indices(count(costs))) {
  std::ranges::sort(by_cost_, {}, [&](int lane) { return std::pair(costs[lane], lane); });
}

/// It branches on the unmet need with the fewest lanes.
void LaneCover::extend(Lanes chosen, Lanes barred, double cost) {
  const Lanes* scarcest = nullptr;
  for (const Lanes& need : needs_) {
    if ((need & chosen) != 0) continue;
    if (scarcest == nullptr || std::popcount(need & ~barred) < std::popcount(*scarcest & ~barred)) scarcest = &need;
  }
  if (scarcest == nullptr || ++nodes_ > kMostCoverNodes) {
    best_ = chosen;
    least_ = cost;
    return;
  }
  for (const int lane : by_cost_) {
    if (cost + costs_[lane] >= least_) return;
    if ((*scarcest & ~barred & only(lane)) == 0) continue;
    extend(chosen | only(lane), barred, cost + costs_[lane]);
    barred |= only(lane);
  }
}

LaneCover::Lanes LaneCover::cheapest(const std::vector<Lanes>& needs, const std::vector<double>& costs, Work& work) {
  LaneCover cover(needs, costs);
  cover.extend(0, 0, 0);
  work += work_of::looping(Work{cover.nodes_ + 2} * (count(needs) + count(costs)));
  return cover.best_;
}

}  // namespace echelon
