#include "app/tuning/grid_search.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "core/problem/solution.hpp"

namespace echelon {
namespace {

constexpr int kLongestDcList = 40;
/// In the order of trying.
constexpr std::array<int, 11> kArcSizes{20, 5, 50, 10, 100, 1, 40, 30, 15, 2, 0};

/// 0 for the multiples of 4 and the short lists, where one entry more changes most; 1 for other even sizes.
int fineness(int size) { return size <= 3 || size % 4 == 0 ? 0 : 1 + size % 2; }

std::vector<TabuSizes> coarse_to_fine(int longest) {
  std::vector<std::pair<int, TabuSizes>> points;
  for (int arcs = 0; arcs < count(kArcSizes); ++arcs) {
    for (int closed = 0; closed <= longest; ++closed) {
      for (int opened = 0; opened <= longest; ++opened) {
        // The arc list seldom changes the result, since arc swaps only ever improve.
        const int level =
            std::max(fineness(closed), fineness(opened)) + closed / 16 + opened / 8 + (arcs > 0 ? 3 + arcs : 0);
        points.push_back({level, {closed, opened, kArcSizes[arcs]}});
      }
    }
  }
  std::ranges::stable_sort(points, {}, [](const auto& point) { return point.first; });
  std::vector<TabuSizes> grid{TabuSizes{}};
  for (const auto& point : points) grid.push_back(point.second);
  return grid;
}

std::vector<TabuSizes> neighbours(const TabuSizes& sizes, int longest) {
  std::vector<TabuSizes> near;
  for (const int closed : {sizes.closed - 1, sizes.closed, sizes.closed + 1}) {
    for (const int opened : {sizes.opened - 1, sizes.opened, sizes.opened + 1}) {
      if (std::min(closed, opened) >= 0 && std::max(closed, opened) <= longest)
        near.push_back({closed, opened, sizes.arcs});
    }
  }
  for (const int arcs : kArcSizes) near.push_back({sizes.closed, sizes.opened, arcs});
  return near;
}

}  // namespace

std::vector<ScoredSizes> search_sizes(int dcs, int batch_size, const SizeScorer& score) {
  const int longest = std::min(dcs, kLongestDcList);
  const std::vector<TabuSizes> grid = coarse_to_fine(longest);
  std::vector<ScoredSizes> tried;
  std::set<std::array<int, 3>> seen;
  for (auto next = grid.begin();;) {
    std::vector<TabuSizes> batch;
    const auto add = [&](const TabuSizes& sizes, int most) {
      if (count(batch) < most && seen.insert({sizes.closed, sizes.opened, sizes.arcs}).second) batch.push_back(sizes);
    };
    for (int best = 0; best < std::min(3, count(tried)); ++best) {
      for (const TabuSizes& sizes : neighbours(tried[best].sizes, longest)) add(sizes, batch_size / 2);
    }
    while (next != grid.end() && count(batch) < batch_size) add(*next++, batch_size);
    const std::vector<double> scores = batch.empty() ? std::vector<double>{} : score(batch);
    if (scores.empty()) return tried;
    for (int at = 0; at < count(batch); ++at) {
      tried.insert(std::ranges::upper_bound(tried, scores[at], cheaper, &ScoredSizes::score), {batch[at], scores[at]});
    }
  }
}

}  // namespace echelon
