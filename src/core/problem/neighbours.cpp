#include "core/problem/neighbours.hpp"

#include <algorithm>
#include <cmath>
#include <queue>
#include <utility>

#include "core/problem/lanes.hpp"

namespace echelon {
namespace {

/// Of the mean load. It keeps units of next to no load from being grouped with anything at all.
constexpr double kLeastWeight = 0.02;

double cost_per_load(const Problem& problem, int site, int unit) {
  const double load = problem.distribution.load[unit];
  return load > 0 ? problem.lane_cost(site, unit) / load : kInfinity;
}

int nearest_site(const Problem& problem, int unit) {
  const bool is_listed = problem.lanes && problem.lanes->clusters().empty();
  const std::vector<int> sites =
      is_listed ? problem.lanes->unclustered(problem, unit) : indices(problem.distribution.sites());
  if (sites.empty()) return 0;
  return std::ranges::min(sites, {}, [&](int site) {
    return problem.distribution.quotas.counts(site) ? problem.lane_cost(site, unit) : kInfinity;
  });
}

/// Each landmark is the site nearest to the unit that is farthest from those before. Units that a landmark does not
/// reach lie apart, by the number of their own nearest site.
std::vector<Point> points_from_costs(const Problem& problem) {
  const int units = problem.distribution.units();
  std::vector<Point> points(units);
  std::vector<double> distance(units, kInfinity);
  double dearest = 0;
  for (int axis = 0, farthest = 0; axis < 3; ++axis) {
    const int landmark = nearest_site(problem, farthest);
    for (int unit = 0; unit < units; ++unit) {
      const double cost = points[unit][axis] = cost_per_load(problem, landmark, unit);
      distance[unit] = std::min(distance[unit], cost);
      if (cost < kInfinity) dearest = std::max(dearest, cost);
    }
    farthest = static_cast<int>(std::ranges::max_element(distance) - distance.begin());
  }
  for (int unit = 0; unit < units; ++unit) {
    if (sum(points[unit]) == kInfinity) points[unit] = {(1 + dearest) * (2 + nearest_site(problem, unit)), 0, 0};
  }
  return points;
}

}  // namespace

Neighbours::Neighbours(const Problem& problem)
    : points_(problem.points.empty() ? points_from_costs(problem) : problem.points) {
  const Distribution& distribution = problem.distribution;
  const double mean = distribution.total_load > 0 ? distribution.total_load / distribution.units() : 1;
  for (const double load : distribution.load) weight_.push_back(load / mean + kLeastWeight);
}

Neighbours::Spread Neighbours::spread_of(const std::vector<int>& units) const {
  double total = 0;
  Point centre{};
  const Point& origin = points_[units.front()];
  for (const int unit : units) {
    total += weight_[unit];
    for (int axis = 0; axis < 3; ++axis) centre[axis] += weight_[unit] * (points_[unit][axis] - origin[axis]);
  }
  Point squares{};
  for (int axis = 0; axis < 3; ++axis) {
    centre[axis] = origin[axis] + centre[axis] / total;
    for (const int unit : units) {
      const double offset = points_[unit][axis] - centre[axis];
      squares[axis] += weight_[unit] * offset * offset;
    }
  }
  const auto axis = static_cast<int>(std::ranges::max_element(squares) - squares.begin());
  return {std::sqrt(total * sum(squares)), axis, centre[axis]};
}

UnitGroups Neighbours::divide(UnitGroups groups, int wanted) const {
  std::vector<Spread> spreads;
  std::priority_queue<std::pair<double, int>> widest;
  const auto measure = [&](int at) {
    spreads.resize(groups.size());
    spreads[at] = spread_of(groups[at]);
    if (spreads[at].error > 0) widest.emplace(spreads[at].error, at);
  };
  for (int at = 0; at < count(groups); ++at) measure(at);
  while (count(groups) < wanted && !widest.empty()) {
    const int at = widest.top().second;
    widest.pop();
    const auto is_low = [&](int unit) { return points_[unit][spreads[at].axis] < spreads[at].centre; };
    const auto middle = std::stable_partition(groups[at].begin(), groups[at].end(), is_low);
    if (middle == groups[at].begin() || middle == groups[at].end()) continue;
    std::vector<int> high(middle, groups[at].end());
    groups[at].erase(middle, groups[at].end());
    groups.push_back(std::move(high));
    measure(at);
    measure(count(groups) - 1);
  }
  return groups;
}

UnitGroups Neighbours::pack(std::vector<int> units, int size) const {
  if (count(units) <= size) return {std::move(units)};
  const int axis = spread_of(units).axis;
  std::ranges::sort(units, {}, [&](int unit) { return std::pair(points_[unit][axis], unit); });
  const int first_half = (count(units) + size - 1) / size / 2 * size;
  const auto middle = units.begin() + first_half;
  UnitGroups groups = pack({units.begin(), middle}, size);
  std::ranges::move(pack({middle, units.end()}, size), std::back_inserter(groups));
  return groups;
}

}  // namespace echelon
