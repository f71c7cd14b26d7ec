#include <cmath>
#include <set>
#include <string>

#include "model/charges.hpp"
#include "model/freight.hpp"
#include "model/service_levels.hpp"
#include "model/validate_parts.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

void validate_details(const Leg& leg, LegKind kind, const std::string& name) {
  if (!leg.details.empty() && leg.details.size() != leg.lanes.size())
    throw InputError(name + ".details must be empty, or as long as its lanes");
  require_each(name + ".details", leg.details, [](const LaneDetails& one) {
    return is_amount(one.co2) && is_limit(one.capacity) && is_amount(one.shipment_cost) && is_amount(one.min_charge);
  });
  if (leg.per_customer && !leg.details.empty())
    throw InputError(name + " is priced per customer, so it has no details");
  if (charges_shipments(leg) && (!ends_at_customers(kind) || leg.per_customer))
    throw InputError(name + " cannot charge for shipments: that is for legs to customers that are priced by weight");
  for (int at = 0; at < count(leg.details); ++at) {
    if (leg.lanes[at].item != kAnyItem && leg.details[at].shipment_cost + leg.details[at].min_charge > 0)
      throw InputError(fmt::format("{}.lanes[{}] names a product, so it cannot charge for shipments", name, at));
  }
}

bool are_sound(const LaneCharges& one) {
  return is_amount(one.fixed_cost) && is_amount(one.min_flow) && is_amount(one.truck_cost) &&
         is_limit(one.truck_capacity) && one.truck_capacity > 0 && is_amount(one.min_trucks) &&
         one.min_trucks == std::floor(one.min_trucks);
}

void validate_charges(const Leg& leg, LegKind kind, const std::string& name) {
  if (!leg.charges.empty() && leg.charges.size() != leg.lanes.size())
    throw InputError(name + ".charges must be empty, or as long as its lanes");
  require_each(name + ".charges", leg.charges, are_sound);
  require_each(name + ".rates", leg.rates,
               [](const Rate& rate) { return are_sound(rate.charges) && is_amount(rate.truck_cost_per_km); });
  if (ends_at_customers(kind) && has_lane_charges(leg))
    throw InputError(name + " cannot have charges or trucks: they are for legs to plants and DCs");
  for (int at = 0; at < count(leg.charges); ++at) {
    if (leg.lanes[at].item != kAnyItem && leg.charges[at] != LaneCharges{})
      throw InputError(fmt::format("{}.lanes[{}] names an item, so it cannot have charges or trucks", name, at));
  }
}

template <class Row>
bool has_known_ends(const Network& net, const Row& row) {
  return is_index_or_absent(row.origin, count(net.places)) && is_index_or_absent(row.destination, count(net.places));
}

void validate_tariffs(const Network& net, LegKind kind, const std::string& name) {
  const Leg& leg = leg_of(net, kind);
  require_each(name + ".tariffs", leg.tariffs, [&](const Tariff& row) {
    return has_known_ends(net, row) && is_index(row.mode, count(net.modes)) &&
           is_index_or_absent(row.zone, count(net.zones)) && is_limit(row.max_distance) && is_limit(row.max_weight) &&
           row.max_weight > 0 && is_amount(row.price) && is_amount(row.unit_cost) && is_amount(row.min_charge) &&
           is_measure(row.lead_time) && is_amount(row.co2_per_km) && is_amount(row.weight_per_volume);
  });
  require_each(name + ".surcharges", leg.surcharges, [&](const Surcharge& row) {
    return has_known_ends(net, row) && is_index_or_absent(row.mode, count(net.modes)) && is_amount(row.share) &&
           is_amount(row.unit_cost) && is_amount(row.shipment_cost);
  });
  if (!is_amount(leg.tariff_factor)) throw InputError(name + ".tariff_factor is negative or too large");
  if (leg.tariffs.empty()) return;
  if (!ends_at_customers(kind) || !leg.rates.empty() || leg.per_customer)
    throw InputError(name + " cannot have tariffs: they are for legs to customers that have no rates");
  if (has_roads(leg) && !leg.details.empty()) throw InputError(name + " is priced by tariffs, so it has no details");
  const auto names_mode = [&](const FlowLimit& limit) { return limit.leg == kind && limit.mode != kAbsent; };
  if (tariffs_apply(net, kind) && std::ranges::any_of(net.flow_limits, names_mode))
    throw InputError(name + " is priced by tariffs, so no flow limit on it can name a mode");
}

void validate_leg(const Network& net, LegKind kind, const std::string& name) {
  const Leg& leg = leg_of(net, kind);
  const int origins = origin_count(net, kind);
  const int destinations = destination_count(net, kind);
  const int items = item_count(net, kind);
  const bool is_of_roads = has_roads(leg) && !leg.tariffs.empty();
  const auto is_priced = [&](const Lane& lane) {
    return is_of_roads ? lane.unit_cost == kUnknown && lane.item == kAnyItem && lane.distance != kUnknown
                       : is_amount(lane.unit_cost);
  };
  require_each(name + ".lanes", leg.lanes, [&](const Lane& lane) {
    return is_index(lane.origin, origins) && is_index(lane.destination, destinations) && is_priced(lane) &&
           (lane.item == kAnyItem || is_index(lane.item, items)) && is_index(lane.mode, count(net.modes)) &&
           is_measure(lane.lead_time) && is_measure(lane.distance);
  });
  require_each(name + ".rates", leg.rates, [&](const Rate& rate) {
    return is_amount(rate.cost_per_km) && is_amount(rate.base_cost) && is_amount(rate.circuity) &&
           is_measure(rate.km_per_day) && is_index(rate.mode, count(net.modes)) && is_amount(rate.co2_per_km) &&
           is_amount(rate.shipment_cost) && is_amount(rate.min_charge);
  });
  validate_details(leg, kind, name);
  validate_charges(leg, kind, name);
  validate_tariffs(net, kind, name);
  if (leg.per_customer && kind != LegKind::kCustomer) throw InputError(name + " cannot be priced per customer");
  if (!prices_by_location(net, kind) || origins == 0 || destinations == 0) return;
  if (!all_are_located(net, kind))
    throw InputError(name + " is priced by distance, so every site on it needs a location");
}

void validate_service_limits(const Network& net, LegKind kind) {
  const Leg& leg = leg_of(net, kind);
  const std::vector<ServiceNeeds> needs = service_needs(net);
  const auto require = [&](const Lane& lane, double measure, ServiceNeed need, const char* name) {
    if (measure != kUnknown || need == ServiceNeed::kNothing) return;
    throw InputError(
        fmt::format("a lane to a customer has no {}, so {}", name, unchecked_words(net, lane.destination, need)));
  };
  for (const Lane& lane : leg.lanes) {
    require(lane, lane.distance, needs[lane.destination].of_distance, "distance");
    if (!has_roads(leg)) require(lane, lane.lead_time, needs[lane.destination].of_lead_time, "lead time");
  }
  const auto is_untimed = [](const Rate& rate) { return rate.km_per_day <= 0; };
  const bool lacks_days = (rates_apply(net, kind) && std::ranges::any_of(leg.rates, is_untimed)) ||
                          (tariffs_apply(net, kind) && first_untimed(net, leg.tariffs) != kNone);
  if (const std::string rule = lacks_days ? unchecked_without_days(net) : ""; !rule.empty())
    throw InputError(fmt::format("a rate or tariff of the {} leg gives no lead time, so {}", leg_word(kind), rule));
}

void validate_shipments(const Network& net) {
  if (net.orders) {
    require_each("orders", *net.orders, [&](const OrderLine& line) {
      return is_index_or_absent(line.customer, count(net.customers)) &&
             is_index_or_absent(line.product, count(net.products)) && line.order >= kAbsent &&
             is_amount(line.quantity) && is_amount(line.count);
    });
  }
  if (!tariffs_apply(net) || std::ranges::count(net.customers, 0.0, &Customer::shipments) == 0) return;
  const ShipmentSizes sizes(net);
  const std::vector<double> loads = shipped_loads(net);
  for (int at = 0; at < count(loads); ++at) {
    if (net.customers[at].shipments == 0 && loads[at] > 0 && !sizes.has_orders(at))
      throw InputError("customer " + quote(net.customers[at].name) +
                       " has demand but 0 shipments, so the tariffs cannot price it");
  }
}

}  // namespace

void validate_freight(const Network& net) {
  const std::set<std::string_view> places(net.places.begin(), net.places.end());
  if (places.size() < net.places.size() || places.contains(""))
    throw InputError("one of the places is empty, or there twice");
  require_each("service_levels", net.service_levels, [&](const ServiceLevel& level) {
    return is_limit(level.distance) && level.share >= 0 && level.share <= 1 && is_limit(level.lead_time) &&
           is_index_or_absent(level.area, count(net.places)) && is_index_or_absent(level.period, count(net.periods));
  });
  require_each("tariff_zones", net.tariff_zones, [&](const TariffZone& row) {
    return has_known_ends(net, row) && is_index(row.zone, count(net.zones)) &&
           is_index_or_absent(row.mode, count(net.modes)) && is_measure(row.lead_time);
  });
  require_each("duties", net.duties, [&](const Duty& row) {
    return has_known_ends(net, row) && is_amount(row.unit_cost) &&
           is_index_or_absent(row.product, count(net.products)) &&
           is_index_or_absent(row.material, count(net.materials));
  });
  if (!is_amount(net.circuity)) throw InputError("circuity is negative or too large");
  for (const LegKind leg : kLegs) validate_leg(net, leg, leg_word(leg) + "_leg");
  for (const LegKind leg : kLastLegs) validate_service_limits(net, leg);
  validate_shipments(net);
}

}  // namespace echelon
