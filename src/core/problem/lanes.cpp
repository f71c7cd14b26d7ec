#include "core/problem/lanes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "model/rules.hpp"

namespace echelon {
namespace {

constexpr int kLargestLeaf = 8;

Lanes::Point point_of(const Network& network, const Location& place) {
  if (network.planar) return {place.longitude, place.latitude, 0};
  constexpr double kRadians = std::numbers::pi / 180;
  const double north = place.latitude * kRadians;
  const double east = place.longitude * kRadians;
  return {kEarthRadiusKm * std::cos(north) * std::cos(east), kEarthRadiusKm * std::cos(north) * std::sin(east),
          kEarthRadiusKm * std::sin(north)};
}

double chord(const Lanes::Point& a, const Lanes::Point& b) {
  return std::sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2]));
}

}  // namespace

Lanes::Lanes(const Network& network, const Problem& problem)
    : network_(network),
      from_dcs_(network, LegKind::kCustomer),
      from_plants_(network, LegKind::kDirect),
      first_site_(network.dcs.size() + 1) {
  for (const Site& site : problem.sites) {
    handling_.push_back(site.dc == kAbsent ? 0 : figures_of(network.dcs[site.dc], site.size).handling_cost);
    if (site.dc != kAbsent) first_site_[site.dc + 1] = count(handling_);
  }
  if (!network.customer_leg.lanes.empty() || network.customer_leg.rates.empty() || network.dcs.empty()) return;
  const std::vector<double> whole_loads = customer_loads(network);
  for (int at = 0; at < count(problem.units); ++at) {
    const int customer = problem.units[at].customer;
    const bool whole = network.customer_leg.per_customer && whole_loads[customer] > 0;
    rated_weight_.push_back(problem.distribution.load[at] / (whole ? whole_loads[customer] : 1));
    customer_points_.push_back(point_of(network, *network.customers[customer].location));
  }
  clustered_ = indices(first_site_.back());
  for (const int dc : clustered_) dc_points_.push_back(point_of(network, *network.dcs[problem.sites[dc].dc].location));
  clusters_.push_back({.end = count(clustered_)});
  for (int index = 0; index < count(clusters_); ++index) split_cluster(index);
}

void Lanes::split_cluster(int index) {
  Cluster& cluster = clusters_[index];
  cluster.low = cluster.high = dc_points_[clustered_[cluster.begin]];
  for (int at = cluster.begin; at < cluster.end; ++at) {
    cluster.least_handling = std::min(cluster.least_handling, handling_[clustered_[at]]);
    for (int axis = 0; axis < 3; ++axis) {
      cluster.low[axis] = std::min(cluster.low[axis], dc_points_[clustered_[at]][axis]);
      cluster.high[axis] = std::max(cluster.high[axis], dc_points_[clustered_[at]][axis]);
    }
  }
  if (cluster.end - cluster.begin <= kLargestLeaf) return;
  const int widest = std::ranges::max(indices(3), {}, [&](int axis) { return cluster.high[axis] - cluster.low[axis]; });
  std::ranges::sort(clustered_.begin() + cluster.begin, clustered_.begin() + cluster.end, {},
                    [&](int dc) { return std::pair(dc_points_[dc][widest], dc); });
  const int middle = (cluster.begin + cluster.end) / 2;
  cluster.halves = count(clusters_);
  clusters_.insert(clusters_.end(), {{.begin = cluster.begin, .end = middle}, {.begin = middle, .end = cluster.end}});
}

const Freight::Link& Lanes::link(const Site& site, int customer) const {
  thread_local Freight::Link found;
  (site.dc == kAbsent ? from_plants_ : from_dcs_).find(site.dc == kAbsent ? site.plant : site.dc, customer, found);
  return found;
}

double Lanes::cheapest_rate(const Customer& site, double km) const {
  double best = kInfinity;
  for (const Rate& rate : network_.customer_leg.rates) {
    const double road = km * rate.circuity;
    if (road <= site.max_distance && (site.max_lead_time == kUnlimited || road <= site.max_lead_time * rate.km_per_day))
      best = std::min(best, rate.base_cost + rate.cost_per_km * road);
  }
  return best;
}

double Lanes::freight(const Problem& problem, int dc, int customer) const {
  const Site& site = problem.sites[dc];
  const int whose = problem.units[customer].customer;
  const Customer& buyer = network_.customers[whose];
  const auto times = [](double rate, double weight) { return rate < kInfinity ? rate * weight : kInfinity; };
  const double load = problem.distribution.load[customer];
  if (site.dc == kAbsent && site.plant == kAbsent) return times(unmet_cost(network_, whose), load);
  // This distance differs from the verifier's in its last digits, so it may not decide a service limit.
  if (site.dc != kAbsent && !clusters_.empty() && buyer.max_distance == kUnlimited &&
      buyer.max_lead_time == kUnlimited) {
    const double straight = chord(dc_points_[dc], customer_points_[customer]);
    const double km =
        network_.planar ? straight : 2 * kEarthRadiusKm * std::asin(std::min(1.0, straight / (2 * kEarthRadiusKm)));
    return cheapest_rate(buyer, km) * rated_weight_[customer];
  }
  const Freight::Link& lanes = link(site, whose);
  if (lanes.by_weight_only()) return times(lanes.cost_per_weight(), load);
  double cost = 0;
  for (const Amount& want : problem.demand[customer]) cost += want.quantity * lanes.ship(want.item).unit_cost;
  return cost;
}

double Lanes::cost(const Problem& problem, int dc, int customer) const {
  const Distribution& distribution = problem.distribution;
  if (!distribution.split && distribution.load[customer] > distribution.capacity[dc]) return kInfinity;
  bool fits = true;
  problem.each_limit(dc, customer, [&](int limit, double amount) {
    fits = fits &&
           (distribution.split ? amount == 0 || problem.limits.most[limit] > 0 : amount <= problem.limits.most[limit]);
  });
  return fits ? freight(problem, dc, customer) + handling_[dc] * distribution.load[customer] : kInfinity;
}

double Lanes::distance(const Problem& problem, int dc, int customer) const {
  const Site& site = problem.sites[dc];
  if (site.dc == kAbsent && site.plant == kAbsent) return kInfinity;
  const Freight::Link& lanes = link(site, problem.units[customer].customer);
  double longest = 0;
  for (const Amount& want : problem.demand[customer]) {
    longest = std::max(longest, lanes.ship(want.item).distance);
    if (count(lanes.lanes()) == 1) break;
  }
  return longest;
}

double Lanes::least_cost(const Problem& problem, const Cluster& cluster, int customer) const {
  Point nearest = customer_points_[customer];
  for (int axis = 0; axis < 3; ++axis) nearest[axis] = std::clamp(nearest[axis], cluster.low[axis], cluster.high[axis]);
  // A chord is never longer than its arc.
  const double km = chord(nearest, customer_points_[customer]) * (1 - tolerance::kProof);
  const double rate = cheapest_rate(network_.customers[problem.units[customer].customer], km);
  return rate < kInfinity
             ? rate * rated_weight_[customer] + cluster.least_handling * problem.distribution.load[customer]
             : kInfinity;
}

std::vector<int> Lanes::unclustered(const Problem& problem, int customer) const {
  std::vector<int> dcs;
  for (const int origin : from_dcs_.listed_origins(problem.units[customer].customer)) {
    for (int dc = first_site_[origin]; dc < first_site_[origin + 1]; ++dc) dcs.push_back(dc);
  }
  for (int dc = first_site_.back(); dc < count(problem.sites); ++dc) dcs.push_back(dc);
  return dcs;
}

}  // namespace echelon
