#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

/// Money, quantities and weights are in the user's own units. A customer's *load* is the weight of all its demand.
namespace echelon {

inline constexpr double kUnlimited = std::numeric_limits<double>::infinity();
/// A lead time or distance that the data does not give.
inline constexpr double kUnknown = -1;
/// The item of a lane that prices one unit of weight, whatever the goods, or of an assignment of all products.
inline constexpr int kAnyItem = -1;
/// In place of the position of a group, a size, a site or a mode, where there is none.
inline constexpr int kAbsent = -1;

/// Whether a DC or a plant is the solver's to decide.
enum class DcStatus : std::uint8_t { kOptional, kOpen, kClosed };
/// Whether what is sourced as one has exactly one source, or shares of several.
enum class Sourcing : std::uint8_t { kSingle, kSplit };
/// What is sourced as one: all that a customer demands, or each of its products.
enum class SourceBy : std::uint8_t { kCustomer, kProduct };
/// Whether, on a leg that has lanes, the pairs of sites without one are priced from the rates.
enum class UnlistedLanes : std::uint8_t { kMissing, kRates };
/// Whether sites may open, close and change size between periods, or are the same in all.
enum class DesignKind : std::uint8_t { kEvolving, kFixed };

/// Whether what is sourced as one may have other sources in one period than in another.
enum class AssignmentKind : std::uint8_t { kFree, kFixed };
/// Of the distances in tables and pages. In a `Network` they are always kilometres.
enum class DistanceUnit : std::uint8_t { kKm, kMiles };

/// Suppliers to plants, plants to DCs, DCs to customers, plants to customers, and DCs to DCs.
enum class LegKind : std::uint8_t { kSupplier, kPlant, kCustomer, kDirect, kTransfer };

struct Location {
  double latitude = 0;   ///< Degrees north; in a planar network, y in kilometres.
  double longitude = 0;  ///< Degrees east; in a planar network, x in kilometres.

  bool operator==(const Location&) const = default;
};

struct Supplier {
  std::string name;                    ///< Free text, as are all names. Each kind has its own name space.
  std::optional<Location> location{};  ///< Needed where freight comes from rates, and for the map.
  std::string area{};                  ///< Free text, like the next. See `Network::places`.
  std::string country{};
};

struct Plant {
  std::string name;                       ///< Unique among the plants.
  double capacity = kUnlimited;           ///< The most of quantity x `capacity_use`, over all products.
  std::optional<Location> location{};     ///< Needed where freight comes from rates, and for the map.
  double fixed_cost = 0;                  ///< Paid if it produces, or must be open.
  DcStatus status = DcStatus::kOptional;  ///< A closed plant makes nothing.
  double co2 = 0;                         ///< Emitted while it is open.
  bool existing = false;                  ///< It is open before the plan.
  double opening_cost = 0;                ///< Paid each time it opens.
  double closing_cost = 0;                ///< Paid each time it closes.
  std::string area{};                     ///< Free text, like the next. See `Network::places`.
  std::string country{};
  double storage = 0;       ///< The most load that it may keep from one period for the next.
  double storage_cost = 0;  ///< Per unit of load kept.
};

/// One way to build a DC. The figures mean what those of `Dc` do.
struct DcSize {
  std::string name;              ///< Unique within the DC.
  double fixed_cost = 0;         ///< Paid if the DC opens at this size.
  double capacity = kUnlimited;  ///< The most load.
  double min_throughput = 0;     ///< The least load.
  double handling_cost = 0;      ///< Per unit of load.
  double opening_cost = 0;       ///< A change of size costs the rise in this, if any.
  /// If not, the DC may have this size before the plan, but not in it. No table says so: a frozen design does.
  bool is_available = true;
  std::optional<double> closing_cost{};     ///< Unset for the DC's. A change of size costs the fall in this, if any.
  std::optional<double> volume_capacity{};  ///< Unset for the DC's.
};

struct Dc {
  std::string name;                       ///< Unique among the DCs.
  double fixed_cost = 0;                  ///< Paid if it is open.
  double capacity = kUnlimited;           ///< The most load.
  double min_throughput = 0;              ///< The least load, if it is open.
  double handling_cost = 0;               ///< Per unit of load.
  DcStatus status = DcStatus::kOptional;  ///< An open DC may serve no one.
  std::optional<Location> location{};     ///< Needed where freight comes from rates, and for the map.
  std::vector<DcSize> sizes{};            ///< If any, it opens at one of them, and its own five figures stay unset.
  int group = kAbsent;                    ///< In `Network::groups`.
  /// It counts only with a transfer leg. Plant rates reach tier 1, and transfer rates lead to every higher tier.
  int tier = 1;
  bool serves_customers = true;        ///< If not, it only sends to other DCs.
  double co2 = 0;                      ///< Emitted while it is open.
  std::optional<double> stock_cost{};  ///< At a load of `Network::stock_load`; unset for the network's.
  bool existing = false;               ///< It is open before the plan.
  int existing_size = kAbsent;         ///< At which of its sizes, if it has any.
  double opening_cost = 0;             ///< Paid each time it opens.
  double closing_cost = 0;             ///< Paid each time it closes.
  std::string area{};                  ///< Free text, like the next. See `Network::places`.
  std::string country{};
  double volume_capacity = kUnlimited;  ///< The most volume of all that it sends.
  double storage = 0;                   ///< The most load that it may keep from one period for the next.
  double storage_cost = 0;              ///< Per unit of load kept.
};

/// DCs of which only some number may open.
struct Group {
  std::string name;               ///< Unique among the groups.
  int min_open = 0;               ///< The fewest of its DCs that are open.
  std::optional<int> max_open{};  ///< The most; unset for no limit.
};

struct Customer {
  std::string name;                    ///< Unique among the customers.
  double max_lead_time = kUnlimited;   ///< Days.
  double max_distance = kUnlimited;    ///< Kilometres.
  std::optional<Location> location{};  ///< Needed where freight comes from rates, and for the map.
  std::optional<double> unmet_cost{};  ///< Per unit of load left unserved; unset for the network's.
  /// How many its demand without a period comes in, or if it has none, its mean demand in the periods that have any.
  /// They keep their size, so more demand in a period means more of them.
  double shipments = 1;
  std::string area{};  ///< Free text, like the next. See `Network::places`.
  std::string country{};
  /// Whether `shipments` goes before the orders without a customer even if it is 1. The customer's own orders go first.
  bool states_shipments = false;
  /// The load that `shipments` divides, in place of that above. No table says so: a period or a scenario does.
  double shipped_load = kUnknown;
};

struct Product {
  std::string name;         ///< Unique among the products.
  double weight = 1;        ///< The load of one unit.
  double capacity_use = 1;  ///< The plant capacity that one unit takes.
  double volume = 0;        ///< Of one unit: for `Dc::volume_capacity`, and the weight that a tariff bills.
  double holding_cost = 0;  ///< Of keeping one unit from one period for the next.
};

struct Material {
  std::string name;  ///< Unique among the materials.
};

struct Demand {
  int customer = 0;      ///< Who wants it.
  int product = 0;       ///< At most one row for each customer, product and period.
  double quantity = 0;   ///< Units of the product.
  int period = kAbsent;  ///< Without one, it holds in all, times their `demand_factor`. With one, it replaces that.
};

/// A part of a shipment to a customer. Only the mix of sizes counts: more demand means more such shipments.
struct OrderLine {
  int customer = kAbsent;  ///< Without one, it is for the customers that have neither orders nor `shipments`.
  int product = kAnyItem;  ///< Without one, the quantity is a weight, and has no volume.
  int order = kAbsent;     ///< A customer's lines with the same number are one shipment. Without one, it goes alone.
  double quantity = 0;
  double count = 1;  ///< How many shipments there are like it. The same in all lines of one.
};

/// A part of a plant with a capacity and a fixed cost of its own.
struct Line {
  std::string name;  ///< Unique within the plant.
  int plant = 0;
  double capacity = kUnlimited;  ///< The most of quantity x `line_use`, over all products.
  double fixed_cost = 0;         ///< Paid if it makes anything.
};

struct Production {
  int plant = 0;                 ///< Without a row, a plant cannot make a product.
  int product = 0;               ///< At most one row for each plant, product and line.
  double unit_cost = 0;          ///< Per unit made, without materials.
  double capacity = kUnlimited;  ///< The most units under this row.
  double co2 = 0;                ///< Per unit made.
  int line = kAbsent;            ///< In `Network::lines`, and of this plant.
  double line_use = kUnknown;  ///< What a unit takes of the line's capacity; kUnknown for the product's `capacity_use`.
};

struct Ingredient {
  int product = 0;      ///< What is made.
  int material = 0;     ///< What it is made of.
  double quantity = 0;  ///< Per unit of product.
};

struct Supply {
  int supplier = 0;              ///< Without a row, a supplier does not sell a material.
  int material = 0;              ///< At most one row for each supplier and material.
  double capacity = kUnlimited;  ///< The most units, to all plants together.
  double unit_cost = 0;          ///< The purchase price, without freight.
  double co2 = 0;                ///< Per unit bought.
};

/// A limit on how much of one product passes through a DC.
struct DcProduct {
  int dc = 0;                    ///< At whichever size it opens.
  int product = 0;               ///< At most one row for each DC and product.
  double capacity = kUnlimited;  ///< Units of the product.
};

struct ServiceLevel {
  double distance = 0;            ///< Kilometres, or kUnlimited.
  double share = 0;               ///< The least part of the load that is served within both limits, from 0 to 1.
  double lead_time = kUnlimited;  ///< Days.
  int area = kAbsent;             ///< In `Network::places`: the customers that count. Without one, all do.
  int period = kAbsent;           ///< Without one, it holds in each.
};

struct Lane {
  int origin = 0;        ///< A site of the kind that the leg starts at.
  int destination = 0;   ///< A site of the kind that it ends at.
  double unit_cost = 0;  ///< Per unit of the item, or of weight. kUnknown in all lanes of a leg that its tariffs price.
  int item = kAnyItem;   ///< A material on the supplier leg, else a product.
  int mode = 0;          ///< In `Network::modes`.
  double lead_time = kUnknown;  ///< Days.
  double distance = kUnknown;   ///< Kilometres.
};

/// What few lanes have. The charges for a shipment are for lanes to customers that name no item.
struct LaneDetails {
  double co2 = 0;                ///< Per unit of the item, or of weight.
  double capacity = kUnlimited;  ///< On this lane and mode: units of its item, or the weight of all.
  double shipment_cost = 0;      ///< Added for each shipment.
  double min_charge = 0;         ///< The least that a shipment costs.

  bool operator==(const LaneDetails&) const = default;
};

/// What a lane to a plant or a DC asks in each period in which anything moves on it by its mode. They count the weight
/// of all items together.
struct LaneCharges {
  double fixed_cost = 0;
  double min_flow = 0;    ///< It carries at least this, or nothing.
  double truck_cost = 0;  ///< For each truck: the weight over `truck_capacity`, rounded up, and at least `min_trucks`.
  double truck_capacity = kUnlimited;  ///< Above 0.
  double min_trucks = 0;               ///< A whole number.

  bool operator==(const LaneCharges&) const = default;
};

/// Freight between all sites of a leg, by one mode.
struct Rate {
  double cost_per_km = 0;        ///< Per unit of weight.
  double base_cost = 0;          ///< Per unit of weight, whatever the distance.
  double circuity = 1;           ///< Road distance over the straight one.
  double km_per_day = kUnknown;  ///< Gives the lead time.
  int mode = 0;                  ///< In `Network::modes`.
  double co2_per_km = 0;         ///< Per unit of weight.
  double shipment_cost = 0;      ///< As in `LaneDetails`, like the next.
  double min_charge = 0;
  LaneCharges charges{};         ///< For each pair of sites by itself.
  double truck_cost_per_km = 0;  ///< Added to their `truck_cost`.
};

/// One weight band of a rate card. For each mode, a pair of sites takes the rows that fit its zone and distance; of
/// those the closest, then any that name a zone, and then those with the least `max_distance`.
struct Tariff {
  int mode = 0;          ///< In `Network::modes`.
  int origin = kAbsent;  ///< In `Network::places`, like the next. Without one, any.
  int destination = kAbsent;
  int zone = kAbsent;                ///< In `Network::zones`. Without one, any.
  double max_distance = kUnlimited;  ///< Kilometres.
  double max_weight = kUnlimited;    ///< Above 0. What is too heavy for all bands goes as full ones and a rest.
  double price = 0;                  ///< Of a shipment.
  double unit_cost = 0;              ///< Added for each unit of billed weight.
  double min_charge = 0;             ///< The least that a shipment costs.
  double lead_time = kUnknown;       ///< Days.
  double co2_per_km = 0;             ///< Per unit of weight.
  double weight_per_volume = 0;  ///< A shipment is billed for at least this times its volume. One figure for a mode.

  bool operator==(const Tariff&) const = default;
};

/// A row of a zone chart. A pair of sites takes the closest.
struct TariffZone {
  int origin = 0;  ///< In `Network::places`, like the next.
  int destination = 0;
  int zone = 0;                 ///< In `Network::zones`.
  int mode = kAbsent;           ///< Without one, any.
  double lead_time = kUnknown;  ///< In place of that of the zone's tariffs.

  bool operator==(const TariffZone&) const = default;
};

/// What a carrier adds to its tariffs. A pair of sites takes the closest row.
struct Surcharge {
  int origin = kAbsent;  ///< In `Network::places`, like the next. Without one, any.
  int destination = kAbsent;
  int mode = kAbsent;        ///< Without one, any.
  double share = 0;          ///< Of what the tariff asks.
  double unit_cost = 0;      ///< Per unit of billed weight.
  double shipment_cost = 0;  ///< For each shipment.

  bool operator==(const Surcharge&) const = default;
};

/// It is paid on every leg, by the closest row that names the item, or else by the closest that names none.
struct Duty {
  int origin = 0;  ///< In `Network::places`, like the next.
  int destination = 0;
  double unit_cost = 0;    ///< Per unit of the item, or of weight.
  int product = kAnyItem;  ///< The item. A product and a material may have the same name.
  int material = kAnyItem;
};

/// Freight between two echelons.
struct Leg {
  std::vector<Lane> lanes{};  ///< Goods move only on these, if there are any.
  std::vector<Rate> rates{};  ///< They apply where there are no lanes; see also `UnlistedLanes`.
  bool per_customer = false;  ///< On the customer leg: the rates price a customer's whole load, not a unit of it.
  std::vector<LaneDetails> details{};   ///< Empty, or one for each lane.
  std::vector<Tariff> tariffs{};        ///< On a leg to customers, in place of rates.
  std::vector<Surcharge> surcharges{};  ///< On those.
  double tariff_factor = 1;             ///< It multiplies both. No table says so: a period does.
  std::vector<LaneCharges> charges{};   ///< Empty, or one for each lane. A lane that names an item has none.
  bool has_rated_roads =
      false;  ///< The lanes are road distances that the rates have priced, so an edit of those counts.
};

/// A range on what moves on one leg. Where an end, the item or the mode is not named, all count together.
struct FlowLimit {
  LegKind leg = LegKind::kPlant;  ///< It says what kind the ends and the item are.
  int origin = kAbsent;           ///< A site that the leg starts at.
  int destination = kAbsent;      ///< A site that it ends at.
  int item = kAnyItem;            ///< If it is named, the amounts are units of it, and else weight.
  int mode = kAbsent;             ///< In `Network::modes`, but not the unnamed one.
  double min = 0;                 ///< The least.
  double max = kUnlimited;        ///< The most.
  int period = kAbsent;           ///< Without one, it holds in each.
};

/// A year, a season or a possible future: the whole model again. The plan costs the sum, over all periods, of
/// `discount` x (`weight` x the running cost + the cost of the changes at its start).
struct Period {
  std::string name;          ///< Unique among the periods.
  double weight = 1;         ///< Its length, or its probability.
  double discount = 1;       ///< What its money is worth today.
  double demand_factor = 1;  ///< For the demand that names no period.

  // Where one of these is set, it replaces the network's setting of that name.
  std::optional<int> min_open_dcs{};
  std::optional<int> max_open_dcs{};
  std::optional<int> max_open_plants{};
  std::optional<double> unmet_cost{};
  std::optional<double> carbon_price{};
  std::optional<double> max_co2{};
  std::optional<double> max_mean_distance{};
  std::optional<double> stock_cost{};
  std::optional<double> stock_load{};
  std::optional<double> stock_exponent{};
  std::optional<double> circuity{};

  // These multiply prices. Duties and CO2 stay as they are.
  double freight_factor = 1;
  double handling_factor = 1;
  double fixed_cost_factor = 1;  ///< Of DCs, plants and lines.
  double production_factor = 1;  ///< With the materials.

  // These replace settings too.
  std::optional<double> max_investment{};
  std::optional<double> max_changes{};
  /// Whether a `discount` of 1 is meant. If not, it follows from the `discount_rate` under an evolving design.
  bool states_discount = false;
};

/// What is different about a DC or a plant in one period.
struct SitePeriod {
  int site = 0;                      ///< The DC, or the plant.
  int period = 0;                    ///< At most one row for each site and period.
  std::optional<DcStatus> status{};  ///< In place of the site's own.
  /// It caps the site at every size, and removes its `min_throughput`. 0 is an outage, in which an open site is still
  /// paid for.
  std::optional<double> capacity{};
};

/// A share of a customer's demand, and where it comes from. Unmet demand has no assignment.
struct Assignment {
  int customer = 0;        ///< Who is served.
  int dc = 0;              ///< kAbsent for a direct delivery.
  double share = 1;        ///< Above 0, and at most 1.
  int product = kAnyItem;  ///< One product, where they are sourced apart.
  int plant = kAbsent;     ///< The source of a direct delivery.

  bool operator==(const Assignment&) const = default;
};

/// A whole instance. Every `int` in it is a position in one of its vectors.
struct Network {
  std::vector<Supplier> suppliers{};   ///< They sell materials to plants.
  std::vector<Plant> plants{};         ///< With none, products are free at every DC of tier 1.
  std::vector<Dc> dcs{};               ///< The candidates.
  std::vector<Customer> customers{};   ///< Those without demand need no source.
  std::vector<Product> products{};     ///< What customers demand.
  std::vector<Material> materials{};   ///< What products are made of.
  std::vector<std::string> modes{""};  ///< Of transport. The first is the unnamed one.

  std::vector<Demand> demand{};          ///< In any order.
  std::vector<Production> production{};  ///< What each plant can make.
  std::vector<Ingredient> bom{};         ///< The bill of materials.
  std::vector<Supply> supply{};          ///< What each supplier sells.

  Leg supplier_leg{};  ///< Suppliers to plants.
  Leg plant_leg{};     ///< Plants to DCs.
  Leg customer_leg{};  ///< DCs to customers.

  std::optional<int> max_open_dcs{};      ///< Unset for no limit.
  Sourcing sourcing = Sourcing::kSingle;  ///< One source, or several.

  int min_open_dcs = 0;                        ///< The fewest DCs that are open.
  std::optional<int> max_open_plants{};        ///< Unset for no limit.
  SourceBy source_by = SourceBy::kCustomer;    ///< What is sourced as one.
  std::optional<double> unmet_cost{};          ///< For customers without their own; unset, they must be served.
  Leg direct_leg{};                            ///< Plants to customers.
  std::vector<Group> groups{};                 ///< A DC is in at most one.
  std::vector<DcProduct> dc_products{};        ///< Without a row, only the DC's capacity limits a product.
  std::vector<ServiceLevel> service_levels{};  ///< All must hold.
  bool planar = false;                         ///< Locations lie on a plane, not on the globe.

  Leg transfer_leg{};                                      ///< DCs to DCs.
  std::vector<FlowLimit> flow_limits{};                    ///< All must hold.
  UnlistedLanes unlisted_lanes = UnlistedLanes::kMissing;  ///< On every leg.
  double carbon_price = 0;                                 ///< Of each unit of CO2.
  double max_co2 = kUnlimited;                             ///< Of the whole plan.
  double max_mean_distance = kUnlimited;  ///< Kilometres on the last leg, over the load that is served.

  /// An open DC pays `stock_cost` x (its load / `stock_load`) ^ `stock_exponent`. This is for DCs without their own.
  double stock_cost = 0;
  std::optional<double> stock_load{};         ///< Above 0, and needed with any stock cost.
  double stock_exponent = 0.5;                ///< Above 0, and at most 1.
  std::vector<Period> periods{};              ///< In the order of time. With none, the model holds once.
  DesignKind design = DesignKind::kEvolving;  ///< It counts only with periods.
  std::vector<SitePeriod> dc_periods{};       ///< Without a row, a DC is as in `dcs`.
  std::vector<SitePeriod> plant_periods{};    ///< Likewise.

  // None of these changes the best plan.
  std::vector<Assignment> today{};  ///< Who serves whom now, in every period. It may be split whatever the sourcing.
  DistanceUnit distance_unit = DistanceUnit::kKm;  ///< For what is written of a plan.
  std::string country{};                           ///< Of the addresses that named none.
  std::string title{};                             ///< For the pages, like the next two.
  std::string currency{};
  std::string load_unit{};

  /// What tariffs, duties and service levels call sites by. Each stands for the sites with that name, area or country.
  /// The *closest* rows match the origin earliest in that order, and then the destination.
  std::vector<std::string> places{};
  std::vector<std::string> zones{};
  std::vector<TariffZone> tariff_zones{};
  double circuity = 1;  ///< For tariffs: road distance over the straight one, where no lane gives it.
  std::vector<Duty> duties{};
  /// It may be null. There may be millions, so the copies of a network share them.
  std::shared_ptr<const std::vector<OrderLine>> orders{};

  std::vector<Line> lines{};  ///< Of all plants.

  AssignmentKind assignments = AssignmentKind::kFree;  ///< It counts only with periods, as does the next.
  bool cycle = false;                                  ///< What the last period keeps is there in the first.
  double max_investment = kUnlimited;                  ///< The most that the changes cost, in each period.
  double max_changes = kUnlimited;  ///< The most DCs that open, close or change size, in each period.
  int years = 1;                    ///< All running costs count for so many, each discounted by the next.
  double discount_rate = 0;         ///< For a year: 0.08 is 8%.
};

}  // namespace echelon
