#include "core/supply/lane_finder.hpp"

#include <algorithm>
#include <vector>

namespace echelon {

/// The cheapest so far, as a heap with the dearest on top.
struct LaneFinder::Query {
  int unit;
  int wanted;
  std::vector<NearSite>& heap;

  [[nodiscard]] double bar() const { return count(heap) == wanted ? heap.front().cost : kInfinity; }

  void offer(const NearSite& lane) const {
    if (lane.cost >= bar()) return;
    if (count(heap) == wanted) {
      std::ranges::pop_heap(heap, {}, &NearSite::cost);
      heap.pop_back();
    }
    heap.push_back(lane);
    std::ranges::push_heap(heap, {}, &NearSite::cost);
  }
};

std::vector<int> usable_sites(const Distribution& distribution) {
  std::vector<int> sites = indices(distribution.sites());
  std::erase_if(sites, [&](int site) { return distribution.status[site] == DcStatus::kClosed; });
  return sites;
}

std::vector<int> nearest_sites(const PricedCosts& costs, const std::vector<int>& open) {
  const LaneFinder finder(costs, open);
  std::vector<NearSite> found;
  std::vector<int> site_of(costs.distribution().units());
  for (int unit = 0; unit < count(site_of); ++unit) {
    finder.cheapest(unit, 1, found);
    site_of[unit] = found.empty() ? kNone : found.front().site;
  }
  return site_of;
}

Work LaneFinder::work(int most) const {
  return cluster_allowed_.empty() ? Work{6} * count(among_) + Work{30} * most : 500 + Work{110} * most;
}

LaneFinder::LaneFinder(const PricedCosts& costs) : LaneFinder(costs, usable_sites(costs.distribution())) {}

LaneFinder::LaneFinder(const PricedCosts& costs, const std::vector<int>& among)
    : costs_(costs),
      lanes_(costs.has_rows() ? nullptr : costs.problem().lanes.get()),
      among_(among),
      allowed_(costs.distribution().sites()) {
  for (const int site : among) allowed_[site] = true;
  if (lanes_ == nullptr) return;
  const Matrix& landed = costs.landed();
  cluster_allowed_.resize(lanes_->clusters().size());
  least_landed_.reset(count(cluster_allowed_), landed.columns(), kInfinity);
  for (int at = 0; at < count(cluster_allowed_); ++at) {
    for (int member = lanes_->clusters()[at].begin; member < lanes_->clusters()[at].end; ++member) {
      const int site = lanes_->clustered()[member];
      if (!allowed_[site]) continue;
      cluster_allowed_[at] = true;
      for (int product = 0; product < landed.columns(); ++product)
        least_landed_[at][product] = std::min(least_landed_[at][product], landed[site][product]);
    }
  }
}

double LaneFinder::least_cost(int cluster, int unit) const {
  if (!cluster_allowed_[cluster]) return kInfinity;
  double cost = lanes_->least_cost(costs_.problem(), lanes_->clusters()[cluster], unit);
  if (least_landed_.columns() == 0) return cost;
  for (const Amount& want : costs_.problem().demand[unit]) cost += want.quantity * least_landed_[cluster][want.item];
  return cost;
}

void LaneFinder::search(int cluster, Query& query) const {
  const Lanes::Cluster& own = lanes_->clusters()[cluster];
  if (own.halves == kNone) {
    for (int member = own.begin; member < own.end; ++member) {
      if (const int site = lanes_->clustered()[member]; allowed_[site])
        query.offer({costs_.at(site, query.unit), site});
    }
    return;
  }
  NearSite near{least_cost(own.halves, query.unit), own.halves};
  NearSite far{least_cost(own.halves + 1, query.unit), own.halves + 1};
  if (far.cost < near.cost) std::swap(near, far);
  if (near.cost < query.bar()) search(near.site, query);
  if (far.cost < query.bar()) search(far.site, query);
}

double LaneFinder::cheapest(int unit, int most, std::vector<NearSite>& found) const {
  found.clear();
  for (const int site : lanes_ == nullptr ? among_ : lanes_->unclustered(costs_.problem(), unit)) {
    if (const double cost = allowed_[site] ? costs_.at(site, unit) : kInfinity; cost < kInfinity)
      found.push_back({cost, site});
  }
  if (cluster_allowed_.empty() && found.empty()) return kInfinity;
  if (count(found) > most + 1) {
    std::ranges::nth_element(found, found.begin() + most, {}, &NearSite::cost);
    found.resize(most + 1);
  }
  if (!cluster_allowed_.empty()) {
    std::ranges::make_heap(found, {}, &NearSite::cost);
    Query query{unit, most + 1, found};
    search(0, query);
  }
  std::sort(found.begin(), found.end(), [](const NearSite& a, const NearSite& b) {
    return a.cost < b.cost || (a.cost == b.cost && a.site < b.site);
  });
  if (count(found) <= most) return kInfinity;
  const double next = found.back().cost;
  found.pop_back();
  return next;
}

}  // namespace echelon
