// The sites lie in a k-d tree. No lane from a cluster costs less than the freight from its nearest corner plus its
// cheapest goods, so a search for a unit's best sites skips most clusters.

#include "core/supply/lane_finder.hpp"

#include <algorithm>
#include <vector>

#include "core/kernels/kernels.hpp"

namespace echelon {
namespace {

/// Up to this many, pricing all lanes is faster than searching the tree.
constexpr int kFewSites = 24;

}  // namespace

/// The cheapest so far, as a heap with the dearest on top.
struct LaneFinder::Query {
  int unit;
  int wanted;
  std::vector<NearSite>& heap;
  // What the unit's products cost is `scale` times these: by position in `among_`, and at least by cluster.
  double scale = 0;
  const double* upstream = nullptr;
  const double* least_upstream = nullptr;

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

std::vector<int> nearest_sites(const PricedCosts& costs, const std::vector<int>& open, Work& work) {
  const LaneFinder finder(costs, open);
  std::vector<NearSite> found;
  std::vector<int> site_of(costs.distribution().units());
  for (int unit = 0; unit < count(site_of); ++unit) {
    finder.cheapest(unit, 1, found);
    site_of[unit] = found.empty() ? kNone : found.front().site;
  }
  work += finder.work(1) * count(site_of);
  return site_of;
}

Work LaneFinder::work(int most) const {
  if (spans_.empty()) return 2 * costs_.work_to_read(count(among_)) + work_of::sorting(most);
  const Work supply = landed_.rows() > 1 ? work_of::scanning(Work{count(among_)} * landed_.rows() / 2) : 0;
  return work_of::building(5 + most) + supply;
}

LaneFinder::LaneFinder(const PricedCosts& costs) : LaneFinder(costs, usable_sites(costs.distribution())) {}

LaneFinder::LaneFinder(const PricedCosts& costs, const std::vector<int>& among, std::vector<double> site_price)
    : costs_(costs),
      lanes_(costs.has_rows() || count(among) <= kFewSites ? nullptr : costs.problem().lanes.get()),
      among_(among),
      site_price_(std::move(site_price)),
      allowed_(costs.distribution().sites()) {
  for (const int site : among) allowed_[site] = true;
  site_price_.resize(allowed_.size());
  if (lanes_ == nullptr) return;
  among_.clear();
  std::vector<int> before{0};
  for (const int site : lanes_->clustered()) {
    if (allowed_[site]) among_.push_back(site);
    before.push_back(count(among_));
  }
  landed_.reset(costs.landed().columns(), count(among_));
  for (int product = 0; product < landed_.rows(); ++product) {
    for (int at = 0; at < count(among_); ++at) landed_[product][at] = costs.landed()[among_[at]][product];
  }
  std::vector<double> prices;
  prices.reserve(among_.size());
  for (const int site : among_)
    prices.push_back(site_price_[site] + costs.prices().stock_at(site) -
                     credit_at(costs.problem(), costs.prices(), site));
  for (const Lanes::Cluster& cluster : lanes_->clusters())
    spans_.push_back({before[cluster.begin], before[cluster.end]});
  least_price_.resize(spans_.size());
  find_least(prices.data(), least_price_.data());
  least_landed_.reset(landed_.rows(), count(spans_));
  for (int product = 0; product < landed_.rows(); ++product) find_least(landed_[product], least_landed_[product]);
}

void LaneFinder::find_least(const double* by_position, double* by_cluster) const {
  for (int cluster = count(spans_) - 1; cluster >= 0; --cluster) {
    const int halves = lanes_->clusters()[cluster].halves;
    double least = halves == kNone ? kInfinity : std::min(by_cluster[halves], by_cluster[halves + 1]);
    for (int at = spans_[cluster].begin; at < spans_[cluster].end && halves == kNone; ++at)
      least = std::min(least, by_position[at]);
    by_cluster[cluster] = least;
  }
}

/// With several products, summing them for all sites at once is faster than for each one met, and bounds a cluster
/// exactly.
void LaneFinder::price_upstream(Query& query) const {
  if (landed_.rows() == 0) return;
  const std::vector<Amount>& demand = costs_.problem().demand[query.unit];
  if (count(demand) == 1) {
    query.scale = demand[0].quantity;
    query.upstream = landed_[demand[0].item];
    query.least_upstream = least_landed_[demand[0].item];
    return;
  }
  thread_local std::vector<double> sums;
  sums.assign(among_.size() + spans_.size(), 0);
  const auto add_scaled = kernels().add_scaled;
  for (const Amount& want : demand) add_scaled(sums.data(), landed_[want.item], want.quantity, count(among_));
  find_least(sums.data(), sums.data() + among_.size());
  query.scale = 1;
  query.upstream = sums.data();
  query.least_upstream = sums.data() + among_.size();
}

double LaneFinder::least_cost(int cluster, const Query& query) const {
  if (spans_[cluster].begin == spans_[cluster].end) return kInfinity;
  return lanes_->least_cost(costs_.problem(), lanes_->clusters()[cluster], query.unit) +
         least_price_[cluster] * costs_.distribution().load[query.unit] +
         (query.upstream == nullptr ? 0 : query.scale * query.least_upstream[cluster]);
}

void LaneFinder::search(int cluster, Query& query) const {
  const Lanes::Cluster& own = lanes_->clusters()[cluster];
  const Span& span = spans_[cluster];
  if (own.halves == kNone || span.end - span.begin <= 2) {
    for (int at = span.begin; at < span.end; ++at) {
      const int site = among_[at];
      if (!lanes_->is_rated(costs_.problem(), site, query.unit)) continue;
      const double rest =
          (site_price_[site] + costs_.prices().stock_at(site)) * costs_.distribution().load[query.unit] +
          (query.upstream == nullptr ? 0 : query.scale * query.upstream[at]);
      const double lane = costs_.problem().lane_cost(site, query.unit);
      const double credit = credit_at(costs_.problem(), costs_.prices(), site) * costs_.distribution().load[query.unit];
      if (lane + rest - credit < query.bar()) query.offer({lane + costs_.terms_cost(site, query.unit) + rest, site});
    }
    return;
  }
  NearSite near{least_cost(own.halves, query), own.halves};
  NearSite far{least_cost(own.halves + 1, query), own.halves + 1};
  if (far.cost < near.cost) std::swap(near, far);
  if (near.cost < query.bar()) search(near.site, query);
  if (far.cost < query.bar()) search(far.site, query);
}

double LaneFinder::cheapest(int unit, int most, std::vector<NearSite>& found) const {
  found.clear();
  const auto offer_all = [&](const std::vector<int>& sites) {
    for (const int site : sites) {
      if (!allowed_[site]) continue;
      const double priced = costs_.at(site, unit) + site_price_[site] * costs_.distribution().load[unit];
      if (priced < kInfinity) found.push_back({priced, site});
    }
  };
  if (lanes_ == nullptr) {
    offer_all(among_);
  } else {
    offer_all(lanes_->unclustered(costs_.problem(), unit));
  }
  if (spans_.empty() && found.empty()) return kInfinity;
  if (count(found) > most + 1) {
    std::ranges::nth_element(found, found.begin() + most, {}, &NearSite::cost);
    found.resize(most + 1);
  }
  if (!spans_.empty()) {
    std::ranges::make_heap(found, {}, &NearSite::cost);
    Query query{unit, most + 1, found};
    price_upstream(query);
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
