#include "core/supply/lane_finder.hpp"

#include <algorithm>
#include <vector>

namespace echelon {

/// The cheapest so far, as a heap with the dearest on top.
struct LaneFinder::Query {
  int customer;
  int wanted;
  std::vector<NearDc>& heap;

  [[nodiscard]] double bar() const { return count(heap) == wanted ? heap.front().cost : kInfinity; }

  void offer(const NearDc& lane) const {
    if (lane.cost >= bar()) return;
    if (count(heap) == wanted) {
      std::ranges::pop_heap(heap, {}, &NearDc::cost);
      heap.pop_back();
    }
    heap.push_back(lane);
    std::ranges::push_heap(heap, {}, &NearDc::cost);
  }
};

std::vector<int> usable_dcs(const Distribution& sites) {
  std::vector<int> dcs = indices(sites.dcs());
  std::erase_if(dcs, [&](int dc) { return sites.status[dc] == DcStatus::kClosed; });
  return dcs;
}

std::vector<int> nearest_dcs(const PricedCosts& costs, const std::vector<int>& open) {
  const LaneFinder finder(costs, open);
  std::vector<NearDc> found;
  std::vector<int> dc_of(costs.sites().customers());
  for (int customer = 0; customer < count(dc_of); ++customer) {
    finder.cheapest(customer, 1, found);
    dc_of[customer] = found.empty() ? kNone : found.front().dc;
  }
  return dc_of;
}

Work LaneFinder::work(int most) const {
  return cluster_allowed_.empty() ? Work{6} * count(among_) + Work{30} * most : 500 + Work{110} * most;
}

LaneFinder::LaneFinder(const PricedCosts& costs) : LaneFinder(costs, usable_dcs(costs.sites())) {}

LaneFinder::LaneFinder(const PricedCosts& costs, const std::vector<int>& among)
    : costs_(costs),
      lanes_(costs.has_rows() ? nullptr : costs.problem().lanes.get()),
      among_(among),
      allowed_(costs.sites().dcs()) {
  for (const int dc : among) allowed_[dc] = true;
  if (lanes_ == nullptr) return;
  const Matrix& landed = costs.landed();
  cluster_allowed_.resize(lanes_->clusters().size());
  least_landed_.reset(count(cluster_allowed_), landed.columns(), kInfinity);
  for (int at = 0; at < count(cluster_allowed_); ++at) {
    for (int member = lanes_->clusters()[at].begin; member < lanes_->clusters()[at].end; ++member) {
      const int dc = lanes_->clustered()[member];
      if (!allowed_[dc]) continue;
      cluster_allowed_[at] = true;
      for (int product = 0; product < landed.columns(); ++product)
        least_landed_[at][product] = std::min(least_landed_[at][product], landed[dc][product]);
    }
  }
}

double LaneFinder::least_cost(int cluster, int customer) const {
  if (!cluster_allowed_[cluster]) return kInfinity;
  double cost = lanes_->least_cost(costs_.problem(), lanes_->clusters()[cluster], customer);
  if (least_landed_.columns() == 0) return cost;
  for (const Amount& want : costs_.problem().demand[customer])
    cost += want.quantity * least_landed_[cluster][want.item];
  return cost;
}

void LaneFinder::search(int cluster, Query& query) const {
  const Lanes::Cluster& own = lanes_->clusters()[cluster];
  if (own.halves == kNone) {
    for (int member = own.begin; member < own.end; ++member) {
      if (const int dc = lanes_->clustered()[member]; allowed_[dc]) query.offer({costs_.at(dc, query.customer), dc});
    }
    return;
  }
  NearDc near{least_cost(own.halves, query.customer), own.halves};
  NearDc far{least_cost(own.halves + 1, query.customer), own.halves + 1};
  if (far.cost < near.cost) std::swap(near, far);
  if (near.cost < query.bar()) search(near.dc, query);
  if (far.cost < query.bar()) search(far.dc, query);
}

double LaneFinder::cheapest(int customer, int most, std::vector<NearDc>& found) const {
  found.clear();
  for (const int dc : lanes_ == nullptr ? among_ : lanes_->unclustered(costs_.problem(), customer)) {
    if (const double cost = allowed_[dc] ? costs_.at(dc, customer) : kInfinity; cost < kInfinity)
      found.push_back({cost, dc});
  }
  if (cluster_allowed_.empty() && found.empty()) return kInfinity;
  if (count(found) > most + 1) {
    std::ranges::nth_element(found, found.begin() + most, {}, &NearDc::cost);
    found.resize(most + 1);
  }
  if (!cluster_allowed_.empty()) {
    std::ranges::make_heap(found, {}, &NearDc::cost);
    Query query{customer, most + 1, found};
    search(0, query);
  }
  std::sort(found.begin(), found.end(),
            [](const NearDc& a, const NearDc& b) { return a.cost < b.cost || (a.cost == b.cost && a.dc < b.dc); });
  if (count(found) <= most) return kInfinity;
  const double next = found.back().cost;
  found.pop_back();
  return next;
}

}  // namespace echelon
