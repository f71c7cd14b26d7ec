#include "model/spelt_lanes.hpp"

#include <fmt/format.h>

#include <utility>

#include "echelon/error.hpp"
#include "model/freight.hpp"
#include "model/limits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon {

bool is_rated_alike_in_all_periods(const Network& network, LegKind kind) {
  if (!tariffs_apply(network, kind)) return true;
  const std::shared_ptr<const RatedLanes> usual = RatedLanes::of(network, kind);
  return std::ranges::all_of(indices(count(network.periods)),
                             [&](int period) { return RatedLanes::of(in_period(network, period), kind) == usual; });
}

Network with_lanes_spelt_out(Network network, LegKind kind) {
  const Leg& leg = leg_of(network, kind);
  if (!rates_apply(network, kind) && !has_roads(leg)) return network;
  if (!is_rated_alike_in_all_periods(network, kind))
    throw OutputError(
        "the periods differ in their distances or in what CO2 costs beside freight, so no lanes can stand for the "
        "tariffs");
  if (1.0 * origin_count(network, kind) * count(network.customers) > limits::kRows)
    throw OutputError(fmt::format("there would be more than the limit of {} lanes", readable(limits::kRows)));
  Leg spelt;
  if (!has_roads(leg)) spelt = {.lanes = leg.lanes, .details = leg.details};
  const bool has_details = emits(leg) || !spelt.details.empty();
  if (has_details) spelt.details.resize(spelt.lanes.size());
  const Freight freight(network, kind);
  freight.rate_all(1, {});
  Freight::Link link;
  for (int origin = 0; origin < origin_count(network, kind); ++origin) {
    for (int customer = 0; customer < count(network.customers); ++customer) {
      if (!has_roads(leg) && freight.is_listed(origin, customer)) continue;
      freight.find(origin, customer, link);
      for (const PricedLane& lane : link.lanes()) {
        spelt.lanes.push_back(static_cast<const Lane&>(lane));
        if (has_details) spelt.details.push_back({.co2 = lane.co2});
      }
    }
  }
  leg_of(network, kind) = std::move(spelt);
  if (!shipments_matter(network)) network.orders.reset();
  if (network.customer_leg.tariffs.empty() && network.direct_leg.tariffs.empty()) network.tariff_zones.clear();
  return network;
}

}  // namespace echelon
