#include "model/freight.hpp"
#include "model/charges.hpp"

#include <algorithm>

#include <tuple>
#include <utility>
#include <vector>

namespace echelon {
namespace {

bool is_better(const Shipment& one, const Shipment& other, const std::vector<std::string>& modes) {
  if (!is_same_price(one.price, other.price)) return one.price < other.price;
  return std::tie(one.distance, one.co2, modes[one.mode]) < std::tie(other.distance, other.co2, modes[other.mode]);
}

auto lane_key(const Lane& lane) { return std::tie(lane.destination, lane.origin, lane.item, lane.mode); }

}  // namespace

std::span<const PricedLane> Freight::Link::own_lanes(int item) const {
  return rows_with(lanes().subspan(general_count_), &Lane::item, item);
}

Shipment Freight::Link::ship(int item, int mode) const {
  Shipment best;
  each_mode(item, [&](const Shipment& one) {
    if (mode == kAbsent ? is_better(one, best, *modes_) : one.mode == mode) best = one;
  });
  return best;
}

Freight::Freight(const Network& network, LegKind kind)
    : network_(network),
      kind_(kind),
      leg_(leg_of(network, kind)),
      order_(leg_.lanes.size()),
      first_by_target_(destination_count(network, kind) + 1),
      duties_(network, kind) {
  if (leg_.per_customer) loads_ = customer_loads(network);
  if (ends_at_customers(kind) && charges_shipments(leg_)) sizes_.emplace(network);
  if (tariffs_apply(network, kind)) rated_ = RatedLanes::of(network, kind);
  const std::vector<Lane>& lanes = leg_.lanes;
  for (const Lane& lane : lanes) ++first_by_target_[lane.destination + 1];
  std::partial_sum(first_by_target_.begin(), first_by_target_.end(), first_by_target_.begin());
  std::vector<int> next = first_by_target_;
  for (int at = 0; at < count(lanes); ++at) order_[next[lanes[at].destination]++] = at;
  const auto before = [&](int a, int b) { return lane_key(lanes[a]) < lane_key(lanes[b]); };
  for (int target = 0; target + 1 < count(first_by_target_); ++target) {
    const auto begin = order_.begin() + first_by_target_[target];
    const auto end = order_.begin() + first_by_target_[target + 1];
    if (!std::is_sorted(begin, end, before)) std::stable_sort(begin, end, before);
  }
}

std::span<const int> Freight::listed(int origin, int destination) const {
  const auto end = order_.begin() + first_by_target_[destination + 1];
  const auto first = std::partition_point(order_.begin() + first_by_target_[destination], end,
                                          [&](int lane) { return leg_.lanes[lane].origin < origin; });
  return {first, std::find_if(first, end, [&](int lane) { return leg_.lanes[lane].origin != origin; })};
}

bool Freight::rates_link(int origin, int destination) const {
  if (!rates_apply(network_, kind_)) return false;
  if (kind_ == LegKind::kTransfer) return tier_of(network_, origin) < tier_of(network_, destination);
  return kind_ != LegKind::kPlant || tier_of(network_, destination) == 1;
}

RatedLane Freight::by_tariffs(int origin, int customer) const {
  RatedLane lane = rated_->lane(origin, customer);
  if (lane.unit_cost < kInfinity) lane.unit_cost *= leg_.tariff_factor;
  return lane;
}

void Freight::add_by_tariffs(int origin, int customer, Link& link) const {
  const RatedLane rated = by_tariffs(origin, customer);
  if (rated.unit_cost == kInfinity) return;
  link.lanes_.push_back(
      {{origin, customer, rated.unit_cost, kAnyItem, rated.mode, rated.lead_time, rated.distance}, rated.co2});
}

void Freight::add_rated(int origin, int destination, Link& link) const {
  const std::optional<Location>& from = origin_location(network_, kind_, origin);
  const std::optional<Location>& to = destination_location(network_, kind_, destination);
  if (!from || !to) return;
  const double direct = straight_km(network_, *from, *to);
  const double units = leg_.per_customer && loads_[destination] > 0 ? loads_[destination] : 1;

  for (const Rate& rate : leg_.rates) {
    const double km = direct * rate.circuity;
    const double unit_cost = (rate.base_cost + rate.cost_per_km * km) / units;
    const Lane lane{.origin = origin,
                    .destination = destination,
                    .unit_cost = with_charges(destination, unit_cost, rate),
                    .item = kAnyItem,
                    .mode = rate.mode,
                    .lead_time = rate.km_per_day > 0 ? km / rate.km_per_day : kUnknown,
                    .distance = km};
    link.lanes_.push_back({lane, rate.co2_per_km * km / units});
  }
}

void Freight::add_listed(int origin, int destination, Link& link) const {
  for (const int at : listed(origin, destination)) {
    PricedLane& lane = link.lanes_.emplace_back(PricedLane{leg_.lanes[at]});
    if (leg_.details.empty()) continue;
    lane.co2 = leg_.details[at].co2;
    lane.unit_cost = with_charges(destination, lane.unit_cost, leg_.details[at]);
  }
}

void Freight::find(int origin, int destination, Link& link) const {
  link.lanes_.clear();
  link.general_count_ = 0;
  link.carbon_price_ = network_.carbon_price;
  link.weighed_ = kind_ == LegKind::kSupplier ? nullptr : &network_.products;
  link.modes_ = &network_.modes;
  link.lift_limits();
  if (ends_at_customers(kind_)) {
    link.max_lead_time_ = network_.customers[destination].max_lead_time;
    link.max_distance_ = network_.customers[destination].max_distance;
  }
  if (kind_ == LegKind::kCustomer && !network_.dcs[origin].serves_customers) return;
  if (is_by_tariffs(origin, destination)) {
    add_by_tariffs(origin, destination, link);
  } else {
    add_listed(origin, destination, link);
    if (link.lanes_.empty() && rates_link(origin, destination)) add_rated(origin, destination, link);
  }
  while (link.general_count_ < count(link.lanes_) && link.lanes_[link.general_count_].item == kAnyItem) {
    ++link.general_count_;
  }
}

Freight::Link Freight::link(int origin, int destination) const {
  Link found;
  find(origin, destination, found);
  return found;
}

LaneCharges Freight::charges(int origin, int destination, int mode) const {
  const std::span<const int> rows = listed(origin, destination);
  for (const int at : rows) {
    if (!leg_.charges.empty() && leg_.lanes[at].item == kAnyItem && leg_.lanes[at].mode == mode)
      return leg_.charges[at];
  }
  const auto rate = std::ranges::find(leg_.rates, mode, &Rate::mode);
  if (!rows.empty() || rate == leg_.rates.end() || !rates_link(origin, destination)) return {};
  return charges_at(*rate, rate->circuity * straight_km(network_, origin_location(network_, kind_, origin).value(),
                                                        destination_location(network_, kind_, destination).value()));
}

std::vector<int> Freight::listed_origins(int destination) const {
  std::vector<int> origins;
  for (int at = first_by_target_[destination]; at < first_by_target_[destination + 1]; ++at) {
    const int origin = leg_.lanes[order_[at]].origin;
    if (origins.empty() || origins.back() != origin) origins.push_back(origin);
  }
  return origins;
}

std::vector<std::pair<int, int>> Freight::duplicates(int most) const {
  std::vector<std::pair<int, int>> found;
  for (int at = 1; at < count(order_) && count(found) < most; ++at) {
    if (lane_key(leg_.lanes[order_[at]]) == lane_key(leg_.lanes[order_[at - 1]])) {
      found.emplace_back(order_[at], order_[at - 1]);
    }
  }
  return found;
}

}  // namespace echelon
