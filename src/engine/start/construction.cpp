// First sets of sites. The sites are put in one of several orders, so that searches begin in different places. A set is
// then completed in that order until it keeps the counts, reaches every unit and has the capacity.

#include "engine/start/construction.hpp"

#include <algorithm>
#include <iterator>
#include <vector>

#include "core/supply/lane_finder.hpp"

namespace echelon {
namespace {

/// UCR-O is judged on a sample of the units, of about so many lanes, and at least the next number.
constexpr int kLanesSampled = 60'000;
constexpr int kFewestSampled = 64;

/// The paper's UCR-O before any flow exists: the cost per unit of load of filling a site with its cheapest units.
/// `sample` has units, each with the cost of its cheapest lane.
double unit_cost_when_full(const PricedCosts& costs, int site, const std::vector<std::pair<int, double>>& sample) {
  const Distribution& distribution = costs.distribution();
  std::vector<std::pair<double, double>> nearest;
  for (const auto& [unit, least_cost] : sample) {
    const double load = distribution.load[unit];
    if (const double cost = costs.at(site, unit); load > 0 && cost < kInfinity)
      nearest.emplace_back((cost - least_cost) / load, load);
  }
  const double share =
      distribution.total_load > 0 ? std::min(1.0, distribution.capacity[site] / distribution.total_load) : 1;
  const int kept = std::min(count(nearest), 1 + static_cast<int>(share * count(sample)));
  if (kept == 0) return kInfinity;
  std::nth_element(nearest.begin(), nearest.begin() + kept - 1, nearest.end());
  double cost = 0;
  double load = 0;
  for (int at = 0; at < kept; ++at) {
    cost += nearest[at].first * nearest[at].second;
    load += nearest[at].second;
  }
  return distribution.fixed_cost[site] / distribution.capacity[site] + cost / load;
}

class SiteSet {
 public:
  explicit SiteSet(const PricedCosts& costs)
      : costs_(costs),
        distribution_(costs.distribution()),
        reach_(distribution_.units()),
        open_(distribution_.sites()),
        tally_(distribution_.quotas) {}

  void toggle(int site) {
    const int sign = open_[site] ? -1 : 1;
    open_[site] = !open_[site];
    tally_.add(site, sign);
    capacity_ += sign * distribution_.capacity[site];
    min_load_ += sign * distribution_.min_load[site];
    for (int unit = 0; unit < distribution_.units(); ++unit) reach_[unit] += costs_[site][unit] < kInfinity ? sign : 0;
  }
  /// From now on the open site's capacity counts only for the units that it is the cheapest for.
  void discount(int site) {
    capacity_ -= distribution_.capacity[site];
    const std::vector<int> usable = usable_sites(distribution_);
    for (int unit = 0; unit < distribution_.units(); ++unit) {
      const auto is_cheaper = [&](int other) { return costs_[other][unit] < costs_[site][unit]; };
      if (std::ranges::none_of(usable, is_cheaper)) capacity_ += distribution_.load[unit];
    }
  }
  [[nodiscard]] bool has(int site) const { return open_[site]; }
  [[nodiscard]] bool may_drop(int site) const { return has(site) && distribution_.status[site] == DcStatus::kOptional; }
  [[nodiscard]] bool may_add(int site) const {
    return !has(site) && tally_.has_room(site) &&
           min_load_ + distribution_.min_load[site] <= distribution_.load_to_share();
  }
  [[nodiscard]] bool is_too_many(int site) const {
    return tally_.is_crowded(site) || min_load_ > distribution_.load_to_share();
  }
  [[nodiscard]] const Tally& tally() const { return tally_; }
  [[nodiscard]] bool lacks_capacity() const { return capacity_ < distribution_.load_to_cover(); }
  [[nodiscard]] bool reaches(int unit) const { return reach_[unit] > 0; }
  [[nodiscard]] std::vector<int> sites() const {
    std::vector<int> all = indices(distribution_.sites());
    std::erase_if(all, [&](int site) { return !has(site); });
    return all;
  }

 private:
  const PricedCosts& costs_;
  const Distribution& distribution_;
  std::vector<int> reach_;
  std::vector<bool> open_;
  Tally tally_;
  double capacity_ = 0;
  double min_load_ = 0;
};

/// Makes it the allowed set that keeps most of its sites, and adds those that come first in the order.
void meet_counts(const Distribution& distribution, const std::vector<int>& order, SiteSet& set) {
  std::vector<double> rank(distribution.sites());
  for (int at = 0; at < count(order); ++at) rank[order[at]] = set.has(order[at]) ? at - count(order) : at;
  const Quotas::Choice choice = distribution.quotas.cheapest(rank, distribution.status);
  if (!choice.feasible) return;
  for (const int site : order) {
    if (set.may_drop(site)) set.toggle(site);
  }
  for (const int site : choice.chosen) set.toggle(site);
}

}  // namespace

std::vector<int> order_sites(const Guide& guide, std::vector<int> sites, DcOrder order, Random& random,
                             Effort& effort) {
  const PricedCosts& costs = *guide.costs;
  const Distribution& distribution = costs.distribution();
  std::erase_if(sites, [&](int site) { return costs.problem().distribution.status[site] == DcStatus::kClosed; });
  std::vector<std::pair<int, double>> sample;
  const int stride = 1 + distribution.units() / std::max(kFewestSampled, kLanesSampled / (1 + count(sites)));
  for (int unit = random.below(stride); order == DcOrder::kUcrO && unit < distribution.units(); unit += stride) {
    double& least = sample.emplace_back(unit, kInfinity).second;
    for (const int site : sites) least = std::min(least, costs.at(site, unit));
  }
  effort.work += work_of::sorting(count(sites)) + 3 * costs.work_to_read(Work{count(sites)} * count(sample));
  std::vector<double> key(distribution.sites(), kInfinity);
  for (const int site : sites) {
    if (distribution.capacity[site] == 0) continue;
    if (order == DcOrder::kUcrO) {
      key[site] = unit_cost_when_full(costs, site, sample);
    } else if (order == DcOrder::kLagrangian && !guide.unit_value.empty()) {
      key[site] = guide.openness[site] > 0.02 ? -guide.openness[site] * random.uniform(0.5, 1)
                                              : std::abs(guide.reduced_cost(site)) / distribution.capacity[site];
    } else {
      key[site] = distribution.fixed_cost[site] / distribution.capacity[site] *
                  (order == DcOrder::kUcrF ? 1 : random.uniform(1, 1.4));
    }
  }
  random.shuffle(sites);
  std::ranges::stable_sort(sites, {}, [&](int site) { return key[site]; });
  return sites;
}

std::vector<double> odds_by_order(int sites, const std::vector<int>& order) {
  std::vector<double> odds(sites);
  for (int at = 0; at < count(order); ++at) odds[order[at]] = 1 - 1.0 * at / count(order);
  return odds;
}

std::vector<int> complete_sites(const PricedCosts& costs, const std::vector<int>& chosen, std::vector<int> order) {
  const Distribution& distribution = costs.distribution();
  std::erase_if(order, [&](int site) { return distribution.status[site] == DcStatus::kClosed; });
  SiteSet set(costs);
  for (const int site : order) {
    if (distribution.status[site] == DcStatus::kOpen || std::ranges::find(chosen, site) != chosen.end())
      set.toggle(site);
  }
  for (int at = count(order) - 1; at >= 0; --at) {
    if (set.may_drop(order[at]) && set.is_too_many(order[at])) set.toggle(order[at]);
  }
  if (set.tally().shortage() > 0) meet_counts(distribution, order, set);
  for (int unit = 0; unit < distribution.units(); ++unit) {
    if (set.reaches(unit)) continue;
    const auto first =
        std::ranges::find_if(order, [&](int site) { return set.may_add(site) && costs[site][unit] < kInfinity; });
    if (first != order.end()) set.toggle(*first);
  }
  // Leaving all unmet is a plan, but a walk would take many steps to get away from it.
  if (const int unmet = costs.problem().upstream.unsupplied_site; chosen.empty() && unmet != kNone && set.has(unmet))
    set.discount(unmet);
  for (const int site : order) {
    if (set.lacks_capacity() && set.may_add(site)) set.toggle(site);
  }
  // At the site limit, trade the smallest for larger ones.
  for (const int site : order) {
    if (!set.lacks_capacity()) break;
    if (set.has(site)) continue;
    const int smallest = std::ranges::min(
        order, {}, [&](int open) { return set.may_drop(open) ? distribution.capacity[open] : kInfinity; });
    if (!set.may_drop(smallest) || distribution.capacity[smallest] >= distribution.capacity[site]) continue;
    const int shortage = set.tally().shortage();
    set.toggle(smallest);
    set.toggle(set.may_add(site) ? site : smallest);
    if (set.tally().shortage() <= shortage) continue;
    set.toggle(site);
    set.toggle(smallest);
  }
  return set.sites();
}

}  // namespace echelon
