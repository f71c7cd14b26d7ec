#include "core/problem/lanes.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>
#include <vector>

#include "model/rules.hpp"
#include "model/service_levels.hpp"

namespace echelon {
namespace {

/// Smaller leaves let a search skip more sites, and make it visit more clusters.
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

Lanes::Lanes(const Network& network, const Problem& problem, const Tilt& tilt)
    : network_(network),
      from_dcs_(network, LegKind::kCustomer),
      from_plants_(network, LegKind::kDirect),
      rows_(network, problem),
      tilt_(tilt),
      has_lane_rows_(!network.customer_leg.lanes.empty()),
      first_site_(network.dcs.size() + 1) {
  const Legend& legend = problem.legend;
  for (int site = 0; site < count(legend.sites); ++site) {
    if (legend.sites[site].dc != kAbsent) first_site_[legend.sites[site].dc + 1] = site + 1;
    if (legend.sites[site].is_constant) constant_site_ = site;
  }
  note_rows(problem);
  note_levels();
  if (!rates_apply(network, LegKind::kCustomer) || network.customer_leg.rates.empty() || network.dcs.empty()) return;
  const auto tilt_per_km = [&](const Rate& rate) {
    return rate.circuity * (tilt.distance + tilt.co2 * rate.co2_per_km);
  };
  if (!network.customer_leg.per_customer)
    least_tilt_ = tilt_per_km(std::ranges::min(network.customer_leg.rates, {}, tilt_per_km));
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
  using enum RowMeaning::Kind;
  for (int at = 0; at < problem.lane_rows; ++at) {
    const LimitRow& row = problem.rows[at];
    const auto [kind, entry] = problem.legend.rows[at];
    if (kind == kServiceLevel) least_level_room_ = std::min(least_level_room_, row.most);
    if (kind == kFlowMin) minimums_.push_back(entry);
    has_flow_limits_ = has_flow_limits_ || kind == kFlowMax || kind == kFlowMin;
    may_bar_lanes_ = may_bar_lanes_ || has_flow_limits_ || ((kind == kCo2 || kind == kMeanDistance) && row.most == 0);
    if (kind != kDcProduct && kind != kVolume) continue;
    for (const int site : row.gates) is_limited_[site] = 1;
  }
  std::ranges::stable_sort(minimums_, {}, [&](int limit) { return rows_.limits.all()[limit].destination; });
}

void Lanes::note_levels() {
  std::map<std::vector<int>, int> known;
  for (int customer = 0; customer < count(network_.customers) && !rows_.levels.empty(); ++customer) {
    std::vector<int> own = indices(count(rows_.levels));
    std::erase_if(own, [&](int level) { return !counts_for(network_, rows_.levels[level], customer); });
    level_set_of_.push_back(known.try_emplace(own, count(known)).first->second);
    if (level_set_of_.back() == count(level_sets_)) level_sets_.push_back(std::move(own));
  }
}

void Lanes::rate_all(int threads, const Deadline& deadline) const {
  from_dcs_.rate_all(threads, deadline);
  from_plants_.rate_all(threads, deadline);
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

double Lanes::cheapest_rate(int customer, double km) const {
  static const Customer anyone{.name = ""};
  const Customer& buyer = customer == kAbsent ? anyone : network_.customers[customer];
  double best = kInfinity;
  for (const Rate& rate : network_.customer_leg.rates) {
    const double road = km * rate.circuity;
    const bool in_time = buyer.max_lead_time == kUnlimited || road <= buyer.max_lead_time * rate.km_per_day;
    if (road > buyer.max_distance || !in_time) continue;
    const double unit_cost = rate.base_cost + rate.cost_per_km * road;
    const double freight = customer == kAbsent ? unit_cost : from_dcs_.with_charges(customer, unit_cost, rate);
    best = std::min(best, freight + network_.carbon_price * rate.co2_per_km * road);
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
  if (source.dc != kAbsent && !network_.dcs[source.dc].serves_customers) return kInfinity;
  if (is_rated(problem, site, unit)) {
    const double km = quick_km(problem, site, unit);
    const auto rate_at = [&](double straight) { return cheapest_rate(customer, straight); };
    if (buyer.max_distance == kUnlimited && buyer.max_lead_time == kUnlimited) return rate_at(km) * rated_weight_[unit];
    if (rate_at(shortest(km)) == kInfinity) return kInfinity;
    if (count(network_.customer_leg.rates) == 1 && rate_at(longest(km)) < kInfinity)
      return rate_at(km) * rated_weight_[unit];
  }
  if (is_by_tariffs(source, customer)) {
    const RatedLane lane = from_dcs_.by_tariffs(source.dc, customer);
    if (lane.distance > buyer.max_distance || lane.lead_time > buyer.max_lead_time) return kInfinity;
    return times(lane.unit_cost + network_.carbon_price * lane.co2, load);
  }
  const Freight::Link& lanes = link(source, customer);
  if (lanes.by_weight_only()) return times(lanes.ship(kAnyItem).price, load);
  double cost = 0;
  for (const Amount& want : problem.demand[unit]) cost += want.quantity * lanes.ship(want.item).price;
  return cost;
}

double Lanes::duties(const Problem& problem, int site, int unit) const {
  if (network_.duties.empty() || site == problem.upstream.unsupplied_site) return 0;
  const Site& source = problem.legend.sites[site];
  const bool is_direct = source.dc == kAbsent;
  return (is_direct ? from_plants_ : from_dcs_)
      .duties()
      .on_all(is_direct ? source.plant : source.dc, problem.legend.units[unit].customer, problem.demand[unit],
              problem.distribution.load[unit]);
}

bool Lanes::fits_rows(const Problem& problem, int site, int unit) const {
  const Distribution& distribution = problem.distribution;
  if (is_limited_[site] == 0 && !may_bar_lanes_ && distribution.load[unit] < least_level_room_) return true;
  thread_local std::vector<Term> terms;
  find_terms(problem, site, unit, terms);
  return std::ranges::all_of(terms, [&](const Term& term) {
    const LimitRow& row = problem.rows[term.row];
    // Rows on arcs hold as written, to the tolerance of an LP.
    const double room = row.most * (row.on_arcs ? 1 + tolerance::kLp : 1);
    return row.is_signed || (distribution.split ? room > 0 : term.amount <= room);
  });
}

double Lanes::cost(const Problem& problem, int site, int unit) const {
  const Distribution& distribution = problem.distribution;
  if (!distribution.split && distribution.load[unit] > distribution.capacity[site]) return kInfinity;
  if (site == constant_site_ || !fits_rows(problem, site, unit)) return kInfinity;
  const double cost =
      freight(problem, site, unit) + problem.handling[site] * distribution.load[unit] + duties(problem, site, unit);
  return tilt_.is_level() ? cost : cost + tilt_of(problem, site, unit);
}

double Lanes::tilt_of(const Problem& problem, int site, int unit) const {
  const Haul way = site == problem.upstream.unsupplied_site ? Haul{.km = tilt_.unmet_km} : haul(problem, site, unit);
  return tilt_.co2 * way.co2 + tilt_.distance * way.km * problem.distribution.load[unit];
}

Lanes::Haul Lanes::haul(const Problem& problem, int site, int unit) const {
  if (count(network_.customer_leg.rates) == 1 && is_rated(problem, site, unit)) {
    const Rate& rate = network_.customer_leg.rates.front();
    const double km = quick_km(problem, site, unit) * rate.circuity;
    return {km, rate.co2_per_km * km * rated_weight_[unit]};
  }
  return exact_haul(problem, site, unit);
}

Lanes::Haul Lanes::exact_haul(const Problem& problem, int site, int unit) const {
  const Site& source = problem.legend.sites[site];
  const int customer = problem.legend.units[unit].customer;
  const auto by_weight = [&](const auto& way) {
    return Haul{std::max(0.0, way.distance), way.co2 * problem.distribution.load[unit], way.lead_time};
  };
  if (is_by_tariffs(source, customer)) return by_weight(from_dcs_.by_tariffs(source.dc, customer));
  const Freight::Link& lanes = link(source, customer);
  if (count(lanes.lanes()) == 1 && lanes.by_weight_only()) return by_weight(lanes.ship(kAnyItem));
  Haul all;
  for (const Amount& want : problem.demand[unit]) {
    const Shipment way = lanes.ship(want.item);
    all = {std::max(all.km, way.distance), all.co2 + want.quantity * way.co2, std::max(all.days, way.lead_time)};
  }
  return all;
}

void Lanes::add_level_terms(const Problem& problem, int site, int unit, std::vector<Term>& terms) const {
  const double load = problem.distribution.load[unit];
  if (level_sets_.empty() || load == 0) return;
  const std::vector<int>& levels = level_sets_[level_set_of_[problem.legend.units[unit].customer]];
  if (levels.empty()) return;
  const auto misses = [&](int level, const Haul& way) { return !is_within(rows_.levels[level], way.km, way.days); };
  const auto haul_that_decides = [&] {
    if (!is_rated(problem, site, unit)) return exact_haul(problem, site, unit);
    const double km = quick_km(problem, site, unit);
    Haul least{.km = kInfinity, .days = kInfinity};
    Haul most;
    for (const Rate& rate : network_.customer_leg.rates) {
      const double days_per_km = rate.km_per_day > 0 ? rate.circuity / rate.km_per_day : 0;
      least = {std::min(least.km, shortest(km) * rate.circuity), 0, std::min(least.days, shortest(km) * days_per_km)};
      most = {std::max(most.km, longest(km) * rate.circuity), 0, std::max(most.days, longest(km) * days_per_km)};
    }
    const auto is_settled = [&](int level) { return misses(level, least) == misses(level, most); };
    return std::ranges::all_of(levels, is_settled) ? least : exact_haul(problem, site, unit);
  };
  const bool is_unmet = site == problem.upstream.unsupplied_site;
  const Haul way = is_unmet ? Haul{} : haul_that_decides();
  for (const int level : levels) {
    if (is_unmet || misses(level, way)) terms.push_back({level, load});
  }
}

void Lanes::add_haul_terms(const Problem& problem, int site, int unit, std::vector<Term>& terms) const {
  const bool counts_co2 = rows_.co2 != kNone && rows_.co2 < problem.lane_rows;
  if (rows_.mean_distance == kNone && !counts_co2) return;
  const double load = problem.distribution.load[unit];
  Haul way;
  if (site == problem.upstream.unsupplied_site) {
    if (rows_.mean_distance != kNone) way.km = problem.rows[rows_.mean_distance].most / problem.distribution.total_load;
  } else {
    way = haul(problem, site, unit);
  }
  if (rows_.mean_distance != kNone && load * way.km > 0) terms.push_back({rows_.mean_distance, load * way.km});
  if (counts_co2 && way.co2 > 0) terms.push_back({rows_.co2, way.co2});
}

/// A minimum counts what could have moved under it, and comes another way.
void Lanes::add_limit_terms(const Problem& problem, int site, int unit, std::vector<Term>& terms) const {
  const Site& source = problem.legend.sites[site];
  const int customer = problem.legend.units[unit].customer;
  const bool is_unmet = site == problem.upstream.unsupplied_site;
  const Freight::Link* lanes = is_unmet ? nullptr : &link(source, customer);
  const auto add = [&](int row, double amount) {
    if (row == kNone || amount == 0) return;
    const auto known = std::ranges::find(terms, row, &Term::row);
    (known == terms.end() ? terms.emplace_back(Term{row, 0}) : *known).amount += amount;
  };
  const std::vector<FlowLimit>& limits = rows_.limits.all();
  for (const Amount& want : problem.demand[unit]) {
    const Passage passage = delivery_passage(source.dc, source.plant, customer, want.item,
                                             is_unmet ? kAbsent : lanes->ship(want.item).mode);
    if (!is_unmet)
      rows_.limits.each_match(passage,
                              [&](int limit, double amount) { add(rows_.flow_max[limit], want.quantity * amount); });
    for (const int destination : {kAbsent, customer}) {
      const auto destination_of = [&](int at) { return limits[at].destination; };
      for (const int at : rows_with(minimums_, destination_of, destination)) {
        const bool could_count = limits[at].item == kAnyItem || limits[at].item == want.item;
        if (could_count && (is_unmet || !matches(limits[at], passage)))
          add(rows_.flow_min[at], want.quantity * rows_.limits.amount(limits[at], want.item));
      }
    }
  }
}

void Lanes::find_terms(const Problem& problem, int site, int unit, std::vector<Term>& terms) const {
  terms.clear();
  if (site == constant_site_) return;
  const double load = problem.distribution.load[unit];
  add_level_terms(problem, site, unit, terms);
  const int dc = problem.legend.sites[site].dc;
  double volume = 0;
  for (int at = 0; is_limited_[site] != 0 && at < count(problem.demand[unit]); ++at) {
    const Amount& want = problem.demand[unit][at];
    volume += want.quantity * network_.products[want.item].volume;
    if (const int row = rows_.of_product(dc, want.item); row != kNone) terms.push_back({row, want.quantity});
  }
  add_haul_terms(problem, site, unit, terms);
  if (dc != kAbsent && load > 0) {
    for (const Term term : {Term{rows_.hub_capacity[dc], load}, Term{rows_.hub_minimum[dc], -load}}) {
      if (term.row != kNone && term.row < problem.lane_rows) terms.push_back(term);
    }
  }
  if (volume > 0 && rows_.volume[dc] != kNone) terms.push_back({rows_.volume[dc], volume});
  if (!has_flow_limits_) return;
  add_limit_terms(problem, site, unit, terms);
  std::ranges::sort(terms, {}, &Term::row);
}

// A chord is never longer than its arc.
double Lanes::least_cost(const Problem& problem, const Cluster& cluster, int unit) const {
  const double km = shortest(cluster.box.distance_to(problem.points[unit]));
  const int customer = problem.legend.units[unit].customer;
  const double rate = cheapest_rate(customer, km) + least_tilt_ * km;
  return rate < kInfinity ? rate * rated_weight_[unit] + cluster.least_handling * problem.distribution.load[unit]
                          : kInfinity;
}

double Lanes::least_rate(const Problem& problem, int site, const Box& box) const {
  if (!network_.dcs[problem.legend.sites[site].dc].serves_customers) return kInfinity;
  const double km = shortest(box.distance_to(site_points_[site]));
  return cheapest_rate(kAbsent, km) + least_tilt_ * km;
}

std::vector<int> Lanes::unclustered(const Problem& problem, int unit) const {
  const bool all_are_by_tariffs = from_dcs_.rated() != nullptr && from_dcs_.rated()->terms().rates_all_pairs;
  if (all_are_by_tariffs) return indices(problem.distribution.sites());
  std::vector<int> sites;
  for (const int dc : from_dcs_.listed_origins(problem.legend.units[unit].customer)) {
    for (int site = first_site_[dc]; site < first_site_[dc + 1]; ++site) sites.push_back(site);
  }
  for (int site = first_site_.back(); site < problem.distribution.sites(); ++site) sites.push_back(site);
  return sites;
}

}  // namespace echelon
