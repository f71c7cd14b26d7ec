// Coordinate ascent on the prices of the sites. Each unit knows its few cheapest lanes. A site's price is set to where
// the units that then prefer it would just fit, and sweeps over all sites repeat that.

#include "core/flow/balance.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/supply/lane_finder.hpp"

namespace echelon {
namespace {

/// More let a unit move farther from its nearest sites, and slow each sweep.
constexpr int kLanesBalanced = 4;
/// More leave less overload for the search to mend, and take longer.
constexpr int kSweeps = 60;
/// Going beyond each price's best carries a change across the network in fewer sweeps. The last ones do not.
constexpr double kOvershoot = 1.6;
constexpr int kPlainSweeps = 6;

class Balancer {
 public:
  Balancer(const PricedCosts& costs, const std::vector<int>& sites, std::vector<double>& price, Effort& effort)
      : distribution_(costs.distribution()),
        price_(price),
        lanes_(distribution_.units(), kLanesBalanced, {kInfinity, sites.front()}),
        suitors_(distribution_.sites()) {
    const LaneFinder finder(costs, sites, price);
    std::vector<NearSite> found;
    for (int unit = 0; unit < distribution_.units() && (unit % 1024 > 0 || !effort.deadline.passed()); ++unit) {
      finder.cheapest(unit, kLanesBalanced, found);
      const double load = distribution_.load[unit];
      for (int at = 0; at < count(found); ++at) {
        lanes_[unit][at] = {load > 0 ? found[at].cost / load - price[found[at].site] : at, found[at].site};
        if (load > 0) suitors_[found[at].site].push_back(unit);
      }
    }
    effort.work += finder.work(kLanesBalanced) * distribution_.units();
  }

  /// The price at which the site's load would be nearest to `most`, or 0 if it is within its limits there.
  double best_price(int site, double most) {
    bids_.clear();
    double always = 0;
    double at_zero = 0;
    for (const int unit : suitors_[site]) {
      double here = kInfinity;
      double elsewhere = kInfinity;
      for (const NearSite& lane : std::span(lanes_[unit], kLanesBalanced)) {
        if (lane.site == site) here = std::min(here, lane.cost);
        if (lane.site != site) elsewhere = std::min(elsewhere, lane.cost + price_[lane.site]);
      }
      const double load = distribution_.load[unit];
      at_zero += here < elsewhere ? load : 0;
      if (elsewhere == kInfinity) always += load;
      if (elsewhere < kInfinity) bids_.emplace_back(elsewhere - here, load);
    }
    if ((at_zero <= most && at_zero >= distribution_.min_load[site]) || bids_.empty()) return 0;
    double room = (at_zero > most ? most : distribution_.min_load[site]) - always;
    std::ranges::sort(bids_, std::greater{});
    for (int at = 0; at + 1 < count(bids_); ++at) {
      // Between this bid and the next, as far as this unit fits.
      if (room < bids_[at].second)
        return bids_[at].first + std::max(0.0, room) / bids_[at].second * (bids_[at + 1].first - bids_[at].first);
      room -= bids_[at].second;
    }
    return bids_.back().first;
  }

  [[nodiscard]] int cheapest_site(int unit) const {
    const NearSite lane = std::ranges::min(std::span(lanes_[unit], kLanesBalanced), {},
                                           [&](const NearSite& one) { return one.cost + price_[one.site]; });
    return lane.cost < kInfinity ? lane.site : kNone;
  }

 private:
  const Distribution& distribution_;
  const std::vector<double>& price_;
  Grid<NearSite> lanes_;  ///< By unit, with costs per unit of load.
  std::vector<std::vector<int>> suitors_;
  std::vector<std::pair<double, double>> bids_;  ///< The price up to which a unit prefers the site, and its load.
};

}  // namespace

std::vector<int> balance_sites(const PricedCosts& costs, const std::vector<int>& sites, double spare,
                               std::vector<double>& site_price, Effort& effort) {
  const Distribution& distribution = costs.distribution();
  site_price.resize(distribution.sites());
  Balancer balancer(costs, sites, site_price, effort);
  for (int sweep = 0; sweep < kSweeps && !effort.deadline.passed(); ++sweep) {
    for (const int site : sites) {
      const double best = balancer.best_price(site, (1 - spare) * distribution.capacity[site]);
      double& price = site_price[site];
      price = best > 0 && sweep < kSweeps - kPlainSweeps ? std::max(0.0, price + kOvershoot * (best - price)) : best;
    }
    effort.work += work_of::sorting(Work{kLanesBalanced} * distribution.units());
  }
  std::vector<int> site_of(distribution.units());
  for (int unit = 0; unit < count(site_of); ++unit) site_of[unit] = balancer.cheapest_site(unit);
  return site_of;
}

}  // namespace echelon
