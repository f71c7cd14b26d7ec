#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "files/io/network_schema.hpp"
#include "files/io/table_readers.hpp"
#include "files/table/text.hpp"
#include "model/charges.hpp"
#include "model/rules.hpp"
#include "model/service_levels.hpp"
#include "model/tolerance.hpp"
#include "model/transfers.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

// The columns of the three kinds of table.
enum LaneColumn : std::uint8_t {
  kOrigin,
  kDestination,
  kUnitCost,
  kItem,
  kMode,
  kLeadTime,
  kDistance,
  kCapacity,
  kCo2,
  kShipmentCost,
  kMinCharge,
  kFirstCharge = kShipmentCost  ///< On the other legs.
};
enum RateColumn : std::uint8_t {
  kRateLeg,
  kRateMode,
  kCostPerKm,
  kBaseCost,
  kCircuity,
  kKmPerDay,
  kCo2PerKm,
  kRateShipmentCost,
  kRateMinCharge,
  kRateFirstCharge,
  kTruckCostPerKm = kRateFirstCharge + 5
};
/// From the first of them.
enum ChargeColumn : std::uint8_t { kFixedCost, kMinFlow, kTruckCost, kTruckCapacity, kMinTrucks, kChargeColumns };
enum LimitColumn : std::uint8_t {
  kLimitLeg,
  kLimitOrigin,
  kLimitDestination,
  kLimitItem,
  kLimitMode,
  kLimitMin,
  kLimitMax,
  kLimitPeriod
};

constexpr const char* kOnlyUpstream = "charges and trucks are only for the supplier, plant and transfer legs";
constexpr const char* kNotForProducts =
    "shipments are charged for on a customer's whole load, so a row that names a product cannot have this";

/// Programs write long tables in order, and then no lane is there twice.
bool rises_strictly(const std::vector<Lane>& lanes) {
  const auto rises_by = [&](const auto& key) {
    return std::ranges::adjacent_find(lanes, std::greater_equal{}, key) == lanes.end();
  };
  return rises_by([](const Lane& one) { return std::tuple(one.origin, one.destination, one.item, one.mode); }) ||
         rises_by([](const Lane& one) { return std::tuple(one.destination, one.origin, one.item, one.mode); });
}

/// For the last lane. The list stays empty while all its entries would be.
template <class Entry>
void add_beside(const std::vector<Lane>& lanes, const Entry& entry, std::vector<Entry>& entries) {
  if (entries.empty() && entry == Entry{}) return;
  entries.resize(lanes.size());
  entries.back() = entry;
}

class FreightReader {
 public:
  explicit FreightReader(Reading& reading) : in_(reading), net_(reading.net), needs_(service_needs(net_)) {}

  void read() {
    // Modes are numbered as they are met, and lanes come first unless they need the rates.
    const bool rates_first = std::ranges::any_of(kLegs, [&](LegKind leg) { return has_only_distances(leg); });
    if (rates_first) in_.each_row("rates", [&](Table& table) { read_rate(table); });
    for (const LegKind leg : kLegs) read_lanes(leg);
    if (!rates_first) in_.each_row("rates", [&](Table& table) { read_rate(table); });
    if (!net_.transfer_leg.lanes.empty()) check_circles(transfers_.emplace(net_));
    in_.each_row("flow_limits", [&](Table& table) { read_limit(table); });
    for (const LegKind leg : kLegs) {
      const Leg& own = leg_of(net_, leg);
      const std::string table = own.tariffs.empty() ? "rates" : "tariffs";
      if (own.lanes.empty() || (own.rates.empty() && own.tariffs.empty()) || rates_apply(net_, leg) ||
          has_only_distances(leg))
        continue;
      in_.set.warn(
          fmt::format("{}: the {} leg has lanes, so its {} are not used. To have them price the pairs "
                      "without a lane, set unlisted_lanes to rates",
                      in_.set.sheet(in_.set.parts(table).front()).place(), leg_word(leg), table));
    }
  }

 private:
  /// The transfer lanes are the last that were read.
  void check_circles(const Transfers& transfers) {
    const auto lane = transfers.circling_min_flow();
    if (!lane) return;
    const std::string place =
        lane->position == kNone
            ? in_.set.sheet("rates").place()
            : fmt::format("{}, row {}", in_.set.sheet("transfer_lanes").place(), rows_[lane->position]);
    in_.set.faults().add(fmt::format("{}, column min_flow: the lane {} {}", place, lane->words, kCouldCircle));
  }

  void check_service_data(Table& table, const Lane& lane) {
    const auto require = [&](ServiceNeed need, double measure, int column) {
      if (need != ServiceNeed::kNothing && measure == kUnknown)
        table.fault(column, "not given, so " + unchecked_words(net_, lane.destination, need));
    };
    if (lane.unit_cost != kUnknown) require(needs_[lane.destination].of_lead_time, lane.lead_time, kLeadTime);
    require(needs_[lane.destination].of_distance, lane.distance, kDistance);
  }

  [[nodiscard]] bool has_only_distances(LegKind leg) const {
    return in_.tables.contains(lane_table(leg)) && !in_.has_column(lane_table(leg), "unit_cost");
  }

  /// Empty cells leave the `usual` figures.
  LaneCharges read_charges(Table& table, int first, const LaneCharges& usual = {}) {
    LaneCharges charges{.fixed_cost = table.amount(first + kFixedCost, usual.fixed_cost),
                        .min_flow = table.amount(first + kMinFlow, usual.min_flow),
                        .truck_cost = table.amount(first + kTruckCost, usual.truck_cost),
                        .truck_capacity = table.amount(first + kTruckCapacity, usual.truck_capacity),
                        .min_trucks = table.amount(first + kMinTrucks, usual.min_trucks)};
    if (charges.truck_capacity == 0) table.fault(first + kTruckCapacity, "must be above zero");
    if (charges.truck_cost > 0) require_trucks(table, first, charges);
    const double whole = std::ceil(charges.min_trucks * (1 - tolerance::kRounding));
    if (exceeds(whole, charges.min_trucks) && !std::exchange(has_rounded_trucks_, true))
      in_.set.warn(table.place(first + kMinTrucks) +
                   ": trucks are whole, so this and any others like it are rounded up");
    charges.min_trucks = whole;
    return charges;
  }

  static void require_trucks(Table& table, int first, const LaneCharges& charges) {
    if (charges.truck_capacity == kUnlimited && charges.min_trucks == 0)
      table.fault(first + kTruckCapacity, "not given, so no trucks can be counted for their cost");
  }

  /// On the first cell of a charge that is neither empty nor 0.
  static void refuse_charges(Table& table, int first, const char* why) {
    for (int column = first; column < first + kChargeColumns; ++column) {
      if (table.amount(column) > 0) return table.fault(column, why);
    }
  }

  /// What the row gives itself wins over the `usual` charges.
  void add(Table& table, LegKind kind, const Lane& lane, const LaneDetails& details, const LaneCharges& usual = {}) {
    const bool may_charge = !ends_at_customers(kind) && lane.item == kAnyItem;
    const LaneCharges charges = may_charge ? read_charges(table, kFirstCharge, usual) : LaneCharges{};
    if (!ends_at_customers(kind) && !may_charge)
      refuse_charges(table, kFirstCharge,
                     "charges and trucks count all items on the lane, so they stand in its row without an item");
    if (!may_charge && usual != LaneCharges{})
      table.fault(kItem, "the rate for this distance has charges or trucks, so the row cannot name an item");
    if (ends_at_customers(kind) && table.row_is_sound()) check_service_data(table, lane);
    if (!table.row_is_sound()) return;
    Leg& leg = leg_of(net_, kind);
    // Doubling a table of millions of lanes would need half as much memory again. A short one never reserves.
    if (count(leg.lanes) == 1 << 16) leg.lanes.reserve(table.most_rows());
    leg.lanes.push_back(lane);
    rows_.push_back(static_cast<int>(table.row_number()));
    add_beside(leg.lanes, details, leg.details);
    add_beside(leg.lanes, charges, leg.charges);
  }

  /// One lane for each of the leg's rates that the row's mode allows. What the row gives itself wins.
  void add_priced_by_rates(Table& table, LegKind leg, const Lane& road, const LaneDetails& given) {
    if (road.distance == kUnknown) table.fault(kDistance, "the cell is empty, and the lane has no unit_cost either");
    leg_of(net_, leg).has_rated_roads = true;
    int priced = 0;
    for (const Rate& rate : leg_of(net_, leg).rates) {
      if (road.mode != 0 && road.mode != rate.mode) continue;
      if (++priced == 2 && given.capacity < kUnlimited)
        table.fault(kMode, "the cell is empty, but a capacity is for one mode, and the leg has several rates");
      const auto [lane, usual] = priced_road(net_, leg, road, rate);
      LaneDetails details = given;
      if (table.is_empty(kCo2)) details.co2 = usual.co2;
      if (ends_at_customers(leg) && table.is_empty(kShipmentCost)) details.shipment_cost = usual.shipment_cost;
      if (ends_at_customers(leg) && table.is_empty(kMinCharge)) details.min_charge = usual.min_charge;
      if (road.item != kAnyItem && rate.shipment_cost + rate.min_charge > 0)
        table.fault(kItem, "the rate for this distance charges for shipments, so the row cannot name a product");
      add(table, leg, lane, details, charges_at(rate, road.distance));
    }
    if (priced == 0)
      throw InputError(
          fmt::format("{}: a distance without a unit_cost needs a row for the {} leg and its mode in the rates table",
                      table.place(kDistance), leg_word(leg)));
  }

  void add_priced_by_tariffs(Table& table, LegKind leg, Lane road) {
    if (road.distance == kUnknown) table.fault(kDistance, "the cell is empty, and the lane has no unit_cost either");
    for (const int column : {kItem, kMode, kLeadTime, kCapacity, kCo2, kShipmentCost, kMinCharge}) {
      if (!table.is_empty(column))
        throw InputError(table.place(column) +
                         ": the tariffs price these lanes, so they give only their distance. To "
                         "have the column ignored, start its name with #");
    }
    road.unit_cost = kUnknown;
    add(table, leg, road, {});
  }

  static LaneDetails read_details(Table& table, LegKind leg, const Lane& lane) {
    LaneDetails details{.co2 = table.amount(kCo2), .capacity = table.amount(kCapacity, kUnlimited)};
    if (!ends_at_customers(leg)) return details;
    details.shipment_cost = table.amount(kShipmentCost);
    details.min_charge = table.amount(kMinCharge);
    if (lane.item != kAnyItem && details.shipment_cost + details.min_charge > 0)
      table.fault(details.shipment_cost > 0 ? kShipmentCost : kMinCharge, kNotForProducts);
    return details;
  }

  void read_lanes(LegKind leg) {
    rows_.clear();
    const bool by_distance = has_only_distances(leg);
    Roster& origins = in_.origins(leg);
    Roster& destinations = in_.destinations(leg);
    in_.each_row(lane_table(leg), [&](Table& table) {
      const Lane lane{.origin = origins.read(table, kOrigin),
                      .destination = destinations.read(table, kDestination),
                      .unit_cost = table.amount(kUnitCost),
                      .item = in_.items(leg).read(table, kItem),
                      .mode = in_.read_mode(table, kMode),
                      .lead_time = table.amount(kLeadTime, kUnknown),
                      .distance = table.amount(kDistance, kUnknown)};
      const LaneDetails details = read_details(table, leg, lane);
      if (ends_at_customers(leg)) destinations.confirm(lane.destination);
      if (!table.row_is_sound()) return;
      if (leg == LegKind::kTransfer && lane.origin == lane.destination) {
        // The diagonal of a matrix holds zeros.
        if (lane.unit_cost > 0 || lane.distance > 0) table.fault(kDestination, "a DC cannot send to itself");
        return;
      }
      if (by_distance && !leg_of(net_, leg).tariffs.empty()) {
        add_priced_by_tariffs(table, leg, lane);
      } else if (by_distance) {
        add_priced_by_rates(table, leg, lane, details);
      } else {
        add(table, leg, lane, details);
      }
    });
    if (rises_strictly(leg_of(net_, leg).lanes)) return;
    for (const auto& [later, earlier] : Freight(net_, leg).duplicates(10)) {
      in_.set.faults().add(fmt::format("{}, row {}, column {}: duplicate of row {}",
                                       in_.set.sheet(lane_table(leg)).place(), rows_[later],
                                       in_.set.schema(lane_table(leg)).columns[0].name, rows_[earlier]));
    }
  }

  void read_rate(Table& table) {
    const LegKind leg = kLegs[table.choice(kRateLeg, leg_words())];
    const Rate rate{.cost_per_km = table.amount(kCostPerKm),
                    .base_cost = table.amount(kBaseCost),
                    .circuity = table.amount(kCircuity, 1),
                    .km_per_day = table.amount(kKmPerDay, kUnknown),
                    .mode = in_.read_mode(table, kRateMode),
                    .co2_per_km = table.amount(kCo2PerKm),
                    .shipment_cost = table.amount(kRateShipmentCost),
                    .min_charge = table.amount(kRateMinCharge),
                    .charges = read_charges(table, kRateFirstCharge),
                    .truck_cost_per_km = table.amount(kTruckCostPerKm)};
    if (ends_at_customers(leg)) {
      refuse_charges(table, kRateFirstCharge, kOnlyUpstream);
      if (rate.truck_cost_per_km > 0) table.fault(kTruckCostPerKm, kOnlyUpstream);
    }
    if (rate.truck_cost_per_km > 0) require_trucks(table, kRateFirstCharge, rate.charges);
    if (!leg_of(net_, leg).tariffs.empty())
      table.fault_as_is(kRateLeg, "this leg has tariffs, and cannot have rates too");
    if (rate.km_per_day == 0) table.fault(kKmPerDay, "must be above zero");
    if (!in_.is_first(table, static_cast<int>(leg), rate.mode)) return;
    leg_of(net_, leg).rates.push_back(rate);
    if (!ends_at_customers(leg) && rate.shipment_cost + rate.min_charge > 0)
      table.fault(rate.shipment_cost > 0 ? kRateShipmentCost : kRateMinCharge,
                  "shipments are charged for only on the customer and direct legs");
    const bool prices_pairs = !in_.set.has(lane_table(leg)) || net_.unlisted_lanes == UnlistedLanes::kRates;
    if (!ends_at_customers(leg) || !prices_pairs || rate.km_per_day > 0) return;
    if (const std::string rule = unchecked_without_days(net_); !rule.empty())
      table.fault(kKmPerDay, "not given, so " + rule);
  }

  void read_limit(Table& table) {
    const LegKind leg = kLegs[table.choice(kLimitLeg, leg_words())];
    if (!table.row_is_sound()) return;
    const FlowLimit limit{.leg = leg,
                          .origin = in_.origins(leg).read(table, kLimitOrigin),
                          .destination = in_.destinations(leg).read(table, kLimitDestination),
                          .item = in_.items(leg).read(table, kLimitItem),
                          .mode = in_.modes.read(table, kLimitMode),
                          .min = table.amount(kLimitMin),
                          .max = table.amount(kLimitMax, kUnlimited),
                          .period = in_.read_period(table, kLimitPeriod)};
    const std::array key{static_cast<int>(leg), limit.origin, limit.destination, limit.item, limit.mode, limit.period};
    // A least and a most may stand in two rows.
    const int sides = (limit.min > 0 ? 1 : 0) + (limit.max < kUnlimited ? 2 : 0);
    if (!in_.is_first(table, limit_keys_.try_emplace(key, count(limit_keys_)).first->second, sides)) return;
    if (const auto lane = transfers_ ? transfers_->circling_lane(limit) : std::nullopt)
      return table.fault(kLimitMin, fmt::format("the lane {} {}", *lane, kCouldCircle));
    if (limit.mode != kAbsent && tariffs_apply(net_, leg))
      return table.fault_as_is(kLimitMode,
                               "under tariffs each shipment takes its cheapest mode, so a limit names none");
    if (limit.min == 0 && limit.max == kUnlimited)
      in_.set.warn(table.place(kLimitMax) + ": the row has neither a min nor a max, so it limits nothing");
    if (!has_mode_on(leg, limit.mode))
      in_.set.warn(table.place(limit.mode == kAbsent ? kLimitLeg : kLimitMode) + ": no lane or rate matches this row");
    if (limit.mode != kAbsent) check_spelling(table, limit);
    net_.flow_limits.push_back(limit);
  }

  /// Lanes that spell the mode another way would slip past the limit.
  void check_spelling(Table& table, const FlowLimit& limit) {
    const std::string& named = net_.modes[limit.mode];
    for (int mode = 0; mode < count(net_.modes); ++mode) {
      if (mode == limit.mode || keyword(net_.modes[mode]) != keyword(named) || !has_mode_on(limit.leg, mode)) continue;
      table.fault(kLimitMode, fmt::format("the {} leg also has the mode {}, which a limit on {} would not count; spell "
                                          "them alike, or give them different names",
                                          leg_word(limit.leg), quote(net_.modes[mode]), quote(named)));
    }
  }

  bool has_mode_on(LegKind kind, int mode) {
    const auto [known, is_new] = has_mode_on_.try_emplace({kind, mode});
    const auto has_mode = [&](const auto& row) { return mode == kAbsent || row.mode == mode; };
    const Leg& leg = leg_of(net_, kind);
    if (is_new)
      known->second = std::ranges::any_of(leg.lanes, has_mode) || std::ranges::any_of(leg.rates, has_mode) ||
                      std::ranges::any_of(leg.tariffs, has_mode);
    return known->second;
  }

  Reading& in_;
  Network& net_;
  std::vector<ServiceNeeds> needs_;
  std::vector<int> rows_;  ///< Of the present leg's lanes.
  bool has_rounded_trucks_ = false;
  std::optional<Transfers> transfers_;
  std::map<std::array<int, 6>, int> limit_keys_;
  std::map<std::pair<LegKind, int>, bool> has_mode_on_;
};

void check_locations(Reading& in, LegKind leg, bool of_origins) {
  Roster& roster = of_origins ? in.origins(leg) : in.destinations(leg);
  for (int site = 0; site < roster.size(); ++site) {
    if (of_origins ? origin_location(in.net, leg, site) : destination_location(in.net, leg, site)) continue;
    if (roster.unplaced.contains(site)) {
      // A site may lie on several legs.
      if (const std::string why = std::exchange(roster.unplaced[site], ""); !why.empty()) in.set.faults().add(why);
      continue;
    }
    const std::string where =
        site < count(roster.rows)
            ? fmt::format("{}, row {}, column latitude", in.set.sheet(roster.table).place(), roster.rows[site])
            : fmt::format("{}: the {} table", in.set.place(), roster.table);
    in.set.faults().add(fmt::format("{}: {} needs coordinates or an address, since the {} leg is priced {}", where,
                                    quote(roster[site]), leg_word(leg),
                                    leg_of(in.net, leg).tariffs.empty() ? "from rates" : "or limited by distance"));
  }
}

void check_hubs(Reading& in) {
  const Transfers transfers(in.net);
  bool has_hub = false;
  for (int at = 0; at < count(in.net.dcs); ++at) {
    const Dc& dc = in.net.dcs[at];
    const auto about = [&](const char* column) {
      return fmt::format("{}, row {}, column {}: {}", in.set.sheet("dcs").place(), in.dcs.rows[at], column,
                         quote(dc.name));
    };
    has_hub = has_hub || transfers.is_hub(at);
    if (transfers.is_on_circle(at) && has_minimum(dc))
      in.set.faults().add(fmt::format("{} has a minimum, but {}", about("min_throughput"), kCouldCircle));
    if (!dc.serves_customers && !transfers.is_hub(at))
      in.set.warn(about("serves_customers") + " can send to neither customers nor DCs");
  }
  if (!has_hub && has_transfers(in.net) && !in.net.dcs.empty())
    in.set.warn(in.set.place() + ": the transfer rates link no DCs, since all have the same tier");
}

}  // namespace

void read_freight(Reading& reading) { FreightReader(reading).read(); }

void check_freight(Reading& reading) {
  const Network& net = reading.net;
  for (const LegKind leg : kLegs) {
    const bool is_idle =
        (origin_count(net, leg) == 0 && leg != LegKind::kCustomer) || (leg == LegKind::kSupplier && net.bom.empty());
    if (is_idle && !leg_of(net, leg).rates.empty())
      reading.set.warn(fmt::format("{}: nothing can move on the {} leg, so its rates are not used",
                                   reading.set.sheet("rates").place(), leg_word(leg)));
    if (origin_count(net, leg) == 0 || destination_count(net, leg) == 0) continue;
    const bool is_needed =
        leg == LegKind::kPlant || leg == LegKind::kCustomer || (leg == LegKind::kSupplier && !net.bom.empty());
    if (prices_by_location(net, leg)) {
      check_locations(reading, leg, true);
      if (leg != LegKind::kTransfer) check_locations(reading, leg, false);
    } else if (is_needed && !has_freight(leg_of(net, leg))) {
      reading.set.faults().add(
          fmt::format("{}: the {} leg has no freight: add a {} table, or a row for it in the rates table",
                      reading.set.place(), leg_word(leg), lane_table(leg)));
    }
  }
  check_hubs(reading);
}

}  // namespace echelon
