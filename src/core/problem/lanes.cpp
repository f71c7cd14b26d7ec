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
/// A distance from two points differs from the verifier's by less than this share, and less than this many kilometres
/// where it is short.
constexpr double kDistanceError = 1e-7;

double chord(const Point& a, const Point& b) {
  return std::sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2]));
}

double shortest(double km) { return std::max(0.0, km - kDistanceError * (1 + km)); }
double longest(double km) { return km + kDistanceError * (1 + km); }

}  // namespace

void Box::take_in(const Point& point) {
  for (int axis = 0; axis < 3; ++axis) {
    low[axis] = std::min(low[axis], point[axis]);
    high[axis] = std::max(high[axis], point[axis]);
  }
}

double Box::distance_to(const Point& point) const {
  Point nearest = point;
  for (int axis = 0; axis < 3; ++axis) nearest[axis] = std::clamp(point[axis], low[axis], high[axis]);
  return chord(nearest, point);
}

Point point_of(const Network& network, const Location& place) {
  if (network.planar) return {place.longitude, place.latitude, 0};
  constexpr double kRadians = std::numbers::pi / 180;
  const double north = place.latitude * kRadians;
  const double east = place.longitude * kRadians;
  return {kEarthRadiusKm * std::cos(north) * std::cos(east), kEarthRadiusKm * std::cos(north) * std::sin(east),
          kEarthRadiusKm * std::sin(north)};
}

Lanes::Lanes(const Network& network, const Problem& problem)
    : network_(network),
      from_dcs_(network, LegKind::kCustomer),
      from_plants_(network, LegKind::kDirect),
      first_site_(network.dcs.size() + 1) {
  const Legend& legend = problem.legend;
  for (int site = 0; site < count(legend.sites); ++site) {
    if (legend.sites[site].dc != kAbsent) first_site_[legend.sites[site].dc + 1] = site + 1;
  }
  note_rows(problem);
  if (!network.customer_leg.lanes.empty() || network.customer_leg.rates.empty() || network.dcs.empty()) return;
  const std::vector<double> whole_loads = customer_loads(network);
  for (int unit = 0; unit < count(legend.units); ++unit) {
    const int customer = legend.units[unit].customer;
    const bool whole = network.customer_leg.per_customer && whole_loads[customer] > 0;
    rated_weight_.push_back(problem.distribution.load[unit] / (whole ? whole_loads[customer] : 1));
  }
  clustered_ = indices(first_site_.back());
  for (const int site : clustered_)
    site_points_.push_back(point_of(network, *network.dcs[legend.sites[site].dc].location));
  clusters_.push_back({.end = count(clustered_)});
  for (int index = 0; index < count(clusters_); ++index) {
    Cluster& cluster = clusters_[index];
    for (int at = cluster.begin; at < cluster.end; ++at) {
      cluster.least_handling = std::min(cluster.least_handling, problem.handling[clustered_[at]]);
      cluster.box.take_in(site_points_[clustered_[at]]);
    }
    if (cluster.end - cluster.begin > kLargestLeaf) split_cluster(index);
  }
}

void Lanes::note_rows(const Problem& problem) {
  is_limited_.resize(problem.distribution.sites());
  for (int row = 0; row < problem.lane_rows; ++row) {
    const RowMeaning& meaning = problem.legend.rows[row];
    if (meaning.kind == RowMeaning::Kind::kServiceLevel) {
      level_km_.push_back(network_.service_levels[meaning.entry].distance);
      least_level_room_ = std::min(least_level_room_, problem.rows[row].most);
      continue;
    }
    if (product_rows_.rows() == 0) product_rows_.reset(count(network_.dcs), problem.products(), kNone);
    product_rows_[network_.dc_products[meaning.entry].dc][network_.dc_products[meaning.entry].product] = row;
    for (const int site : problem.rows[row].gates) is_limited_[site] = 1;
  }
}

void Lanes::split_cluster(int index) {
  Cluster& cluster = clusters_[index];
  const Box& box = cluster.box;
  const int widest = std::ranges::max(indices(3), {}, [&](int axis) { return box.high[axis] - box.low[axis]; });
  std::ranges::sort(clustered_.begin() + cluster.begin, clustered_.begin() + cluster.end, {},
                    [&](int site) { return std::pair(site_points_[site][widest], site); });
  const int middle = (cluster.begin + cluster.end) / 2;
  cluster.halves = count(clusters_);
  clusters_.insert(clusters_.end(), {{.begin = cluster.begin, .end = middle}, {.begin = middle, .end = cluster.end}});
}

const Freight::Link& Lanes::link(const Site& site, int customer) const {
  thread_local Freight::Link found;
  (site.dc == kAbsent ? from_plants_ : from_dcs_).find(site.dc == kAbsent ? site.plant : site.dc, customer, found);
  return found;
}

double Lanes::cheapest_rate(const Customer& buyer, double km) const {
  double best = kInfinity;
  for (const Rate& rate : network_.customer_leg.rates) {
    const double road = km * rate.circuity;
    const bool in_time = buyer.max_lead_time == kUnlimited || road <= buyer.max_lead_time * rate.km_per_day;
    if (road <= buyer.max_distance && in_time) best = std::min(best, rate.base_cost + rate.cost_per_km * road);
  }
  return best;
}

/// It differs from the verifier's distance in its last digits, so it decides a limit only where those do not matter.
double Lanes::quick_km(const Problem& problem, int site, int unit) const {
  const double straight = chord(site_points_[site], problem.points[unit]);
  return network_.planar ? straight : 2 * kEarthRadiusKm * std::asin(std::min(1.0, straight / (2 * kEarthRadiusKm)));
}

double Lanes::freight(const Problem& problem, int site, int unit) const {
  const Site& source = problem.legend.sites[site];
  const int customer = problem.legend.units[unit].customer;
  const Customer& buyer = network_.customers[customer];
  const auto times = [](double rate, double weight) { return rate < kInfinity ? rate * weight : kInfinity; };
  const double load = problem.distribution.load[unit];
  if (source.dc == kAbsent && source.plant == kAbsent) return times(unmet_cost(network_, customer), load);
  if (is_clustered(site)) {
    const double km = quick_km(problem, site, unit);
    if (buyer.max_distance == kUnlimited && buyer.max_lead_time == kUnlimited)
      return cheapest_rate(buyer, km) * rated_weight_[unit];
    if (cheapest_rate(buyer, shortest(km)) == kInfinity) return kInfinity;
    if (count(network_.customer_leg.rates) == 1 && cheapest_rate(buyer, longest(km)) < kInfinity)
      return cheapest_rate(buyer, km) * rated_weight_[unit];
  }
  const Freight::Link& lanes = link(source, customer);
  if (lanes.by_weight_only()) return times(lanes.cost_per_weight(), load);
  double cost = 0;
  for (const Amount& want : problem.demand[unit]) cost += want.quantity * lanes.ship(want.item).unit_cost;
  return cost;
}

bool Lanes::fits_rows(const Problem& problem, int site, int unit) const {
  const Distribution& distribution = problem.distribution;
  if (is_limited_[site] == 0 && distribution.load[unit] < least_level_room_) return true;
  thread_local std::vector<Term> terms;
  find_terms(problem, site, unit, terms);
  return std::ranges::all_of(terms, [&](const Term& term) {
    return distribution.split ? problem.rows[term.row].most > 0 : term.amount <= problem.rows[term.row].most;
  });
}

double Lanes::cost(const Problem& problem, int site, int unit) const {
  const Distribution& distribution = problem.distribution;
  if (!distribution.split && distribution.load[unit] > distribution.capacity[site]) return kInfinity;
  if (!fits_rows(problem, site, unit)) return kInfinity;
  return freight(problem, site, unit) + problem.handling[site] * distribution.load[unit];
}

int Lanes::levels_missed(const Problem& problem, int site, int unit) const {
  const auto missed_at = [&](double km) {
    return static_cast<int>(std::ranges::lower_bound(level_km_, km) - level_km_.begin());
  };
  const Site& source = problem.legend.sites[site];
  if (source.dc == kAbsent && source.plant == kAbsent) return count(level_km_);
  if (is_clustered(site)) {
    const double km = quick_km(problem, site, unit);
    const auto [least, most] = std::ranges::minmax(network_.customer_leg.rates, {}, &Rate::circuity);
    if (const int missed = missed_at(shortest(km) * least.circuity); missed == missed_at(longest(km) * most.circuity))
      return missed;
  }
  const Freight::Link& lanes = link(source, problem.legend.units[unit].customer);
  double farthest = 0;
  for (const Amount& want : problem.demand[unit]) {
    farthest = std::max(farthest, lanes.ship(want.item).distance);
    if (count(lanes.lanes()) == 1) break;
  }
  return missed_at(farthest);
}

void Lanes::find_terms(const Problem& problem, int site, int unit, std::vector<Term>& terms) const {
  terms.clear();
  const double load = problem.distribution.load[unit];
  const int missed = level_km_.empty() || load == 0 ? 0 : levels_missed(problem, site, unit);
  for (int level = 0; level < missed; ++level) terms.push_back({level, load});
  if (is_limited_[site] == 0) return;
  const int* rows = product_rows_[problem.legend.sites[site].dc];
  for (const Amount& want : problem.demand[unit]) {
    if (rows[want.item] != kNone) terms.push_back({rows[want.item], want.quantity});
  }
}

// A chord is never longer than its arc.
double Lanes::least_cost(const Problem& problem, const Cluster& cluster, int unit) const {
  const double km = shortest(cluster.box.distance_to(problem.points[unit]));
  const double rate = cheapest_rate(network_.customers[problem.legend.units[unit].customer], km);
  return rate < kInfinity ? rate * rated_weight_[unit] + cluster.least_handling * problem.distribution.load[unit]
                          : kInfinity;
}

double Lanes::least_rate(int site, const Box& box) const {
  static const Customer anyone{.name = ""};
  return cheapest_rate(anyone, shortest(box.distance_to(site_points_[site])));
}

std::vector<int> Lanes::unclustered(const Problem& problem, int unit) const {
  std::vector<int> sites;
  for (const int dc : from_dcs_.listed_origins(problem.legend.units[unit].customer)) {
    for (int site = first_site_[dc]; site < first_site_[dc + 1]; ++site) sites.push_back(site);
  }
  for (int site = first_site_.back(); site < problem.distribution.sites(); ++site) sites.push_back(site);
  return sites;
}

}  // namespace echelon
