#include "files/io/column_meanings.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <string_view>

#include "files/table/text.hpp"

namespace echelon {
namespace {

/// Of columns and of tables. A header that begins so is an error, so a new one would refuse tables that users have.
std::string aliases_of(const std::string& name) {
  static const std::map<std::string, std::string> aliases{
      {"dc", "depot warehouse facility"},
      {"dcs", "depot warehouse facilit"},
      {"capacity", "cap kapaz max_throughput max_load limit"},
      {"min_throughput", "min mindest"},
      {"handling_cost", "handling manuseio manejo manipul umschlag"},
      {"fixed_cost", "fix custo_fixo costo_fijo coste_fijo"},
      {"unit_cost", "cost custo kosten price preco precio preis"},
      {"status", "state estado situac zustand"},
      {"latitude", "lat breite"},
      {"longitude", "lon lng lange"},
      {"weight", "peso gewicht"},
      {"quantity", "qty quant cantidad menge"},
      {"lead_time", "lead prazo plazo lieferzeit days"},
      {"max_lead_time", "lead max_lead max_days prazo plazo lieferzeit"},
      {"distance", "dist entfernung km"},
      {"max_distance", "dist max_dist max_km entfernung"},
      {"product", "produt produk sku item artikel"},
      {"mode", "modal modo modus"},
      {"customer", "client kunde"},
      {"plants", "fabrica plantas werke factories"},
      {"customers", "client kunden"},
      {"products", "produt produkte"},
      {"production", "producao produccion produktion"},
      {"suppliers", "fornecedor proveedor lieferanten"},
      {"bom", "bill_of stuckliste"},
      {"tariffs", "tarif rate_card"},
      {"duties", "duty"},
      {"order", "deliver shipment consign auftrag lieferschein pedido commande"},
      {"settings", "config einstellung parametr"},
      {"demand", "bedarf nachfrage"},
      {"region", "state province"},
      {"max_weight", "weight up_to"},
  };
  return aliases.contains(name) ? aliases.at(name) : "";
}

Dimension dimension_of(const Schema& schema, const std::string& column) {
  using Kind = Dimension::Kind;
  using Stuff = Dimension::Stuff;
  using Per = Dimension::Per;
  const std::string& table = schema.name;
  // What the table's capacity limits, and its unit_cost is paid for.
  Stuff own = Stuff::kLoad;
  if (is_one_of(table, "plants plant_periods")) own = Stuff::kPlantUse;
  if (is_one_of(table, "demand production dc_products")) own = Stuff::kGoods;
  if (is_one_of(table, "supply supplier_lanes flow_limits lines")) own = Stuff::kOther;

  if (is_one_of(column, "fixed_cost stock_cost")) return {Kind::kMoney, Stuff::kOther, Per::kPeriod};
  if (is_one_of(column, "opening_cost closing_cost max_investment shipment_cost min_charge price truck_cost"))
    return {Kind::kMoney};
  if (is_one_of(column, "unit_cost handling_cost unmet_cost base_cost")) return {Kind::kMoney, own};
  if (column == "storage") return {Kind::kAmount, Stuff::kLoad};
  if (column == "storage_cost") return {Kind::kMoney, Stuff::kLoad, Per::kPeriod};
  if (column == "holding_cost") return {Kind::kMoney, Stuff::kGoods, Per::kPeriod};
  if (column == "volume_capacity") return {Kind::kAmount, Stuff::kOther, Per::kPeriod};
  if (column == "cost_per_km") return {Kind::kMoney, own, Per::kKm};
  if (column == "truck_cost_per_km") return {Kind::kMoney, Stuff::kOther, Per::kKm};
  if (column == "truck_capacity") return {Kind::kAmount, own};
  if (column == "carbon_price") return {Kind::kMoney, Stuff::kCo2};
  if (is_one_of(column, "max_weight weight_per_volume") || (column == "quantity" && table == "orders"))
    return {Kind::kAmount, Stuff::kLoad};
  if (column == "quantity" && table != "demand") return {Kind::kAmount};
  if (is_one_of(column, "quantity capacity min_throughput stock_load min max min_flow"))
    return {Kind::kAmount, own, Per::kPeriod};
  if (is_one_of(column, "shipments min_trucks")) return {Kind::kAmount, Stuff::kOther, Per::kPeriod};
  if (column == "weight" && table == "products") return {Kind::kAmount, Stuff::kLoad, Per::kNothing, true};
  if (column == "capacity_use") return {Kind::kAmount, Stuff::kPlantUse, Per::kNothing, true};
  if (column == "max_co2" || (column == "co2" && is_one_of(table, "dcs plants")))
    return {Kind::kAmount, Stuff::kCo2, Per::kPeriod};
  if (column == "co2") return {Kind::kAmount, Stuff::kCo2};
  if (column == "co2_per_km") return {Kind::kAmount, Stuff::kCo2, Per::kKm};
  if (column == "km_per_day") return {Kind::kLength, Stuff::kOther, Per::kDay};
  if (column.ends_with("distance") || column == "x" || column == "y") return {Kind::kLength};
  if (column.ends_with("lead_time")) return {Kind::kDays};
  if (is_one_of(column, "share weight discount") || column.ends_with("_factor")) return {Kind::kShare};
  return {};
}

std::string kind_of(const std::string& column) {
  if (is_one_of(column, "from_dc to_dc")) return "dc";
  return is_one_of(column, "dc customer plant supplier product material period") ? column : "";
}

std::string unmodelled_request(const Schema& schema, std::string_view header) {
  const std::string text = "_" + keyword(header) + "_";
  const auto mentions = [&](std::initializer_list<const char*> words) {
    return std::ranges::any_of(words, [&](const char* word) { return text.find(word) != std::string::npos; });
  };
  const auto unmodelled = [](const std::string& what) { return "asks for " + what + ", which Echelon does not model"; };
  if (mentions({"_period_", "_periods_"}) && !mentions({"_per_period_"})) {
    if (!schema.has("period")) return "asks for periods, but the " + schema.name + " table is the same in all of them";
    return "asks for periods, which need a periods table that lists them, and a column named 'period'";
  }
  if (mentions({"_initial_stock_", "_opening_stock_"}))
    return unmodelled("stock that is there before the first period");
  if (mentions({"_inventory_", "_safety_stock_", "_holding_"}))
    return "asks for inventory, which Echelon counts by stock_cost and stock_load, and between periods by a site's "
           "storage and a product's holding_cost";
  if (schema.name == "periods" && mentions({"_inflat"}))
    return "is not read: a period's prices have a freight_factor, handling_factor, fixed_cost_factor and "
           "production_factor";
  if (schema.has("max_weight")) {
    if (mentions({"_per_km_", "_per_mile_"})) return "is a price by distance, which belongs in the rates table";
    if (mentions({"_surcharge", "_fuel_"})) return "belongs in the surcharges table";
    if (mentions({"_min_", "_min._", "_minimum_"}) && !mentions({"_weight_", "_distance_", "_kg_", "_km_"}))
      return "may be the least that a shipment costs, which is named 'min_charge'";
  }
  if (schema.name == "periods" && mentions({"_discount", "_growth", "_probab", "_likel"}))
    return "is not read: a period has a weight, a discount such as 0.92, and a demand_factor such as 1.08";
  if (mentions({"_discount", "_price_break", "_breakpoint"}) || (mentions({"_tier_"}) && schema.name != "dcs"))
    return "asks for a volume discount, which is a further mode of a lane to a plant or a DC, with a lower price and a "
           "'min_flow'";
  const bool is_lanes = schema.is_lanes() || schema.name == "rates";
  if (schema.is_lanes() && !schema.has("min_flow") &&
      is_one_of(keyword(header), "fixed_cost min_flow truck_cost truck_capacity min_trucks"))
    return "is only for lanes to plants and DCs. A lane to a customer has a 'shipment_cost' and a 'min_charge'";
  if (schema.is_lanes() && is_one_of(keyword(header), "truck_cost_per_km truck_cost_per_mile"))
    return "belongs in the rates table; a lane has the whole 'truck_cost'";
  if (is_lanes && mentions({"capacity", "_max_flow_", "_min_flow_", "_max_volume_", "_min_volume_", "_max_quantity_",
                            "_min_quantity_", "_max_load_"}))
    return unmodelled(
        "a limit that is not a lane's 'capacity', 'min_flow' or 'truck_capacity', nor a row of flow_limits");
  const bool is_upstream = is_lanes && !schema.has("min_charge");
  if (is_upstream && mentions({"_shipment_cost_", "_min_charge_"}))
    return unmodelled("a charge for shipments before the last leg");
  return {};
}

}  // namespace

void add_meanings(Schema& schema) {
  const bool is_of_goods = is_one_of(schema.name, "products production bom supply");
  const bool is_complete = is_one_of(schema.name, "dcs customers plants suppliers products demand production");
  schema.is_hand_made = true;
  schema.may_be_matrix = schema.is_lanes() || is_one_of(schema.name, "demand production");
  schema.lists_offers = schema.is_lanes() || schema.name == "production";
  schema.proves_names = schema.is_lanes() || is_of_goods;
  schema.aliases = aliases_of(schema.name);
  schema.refusal = unmodelled_request;
  for (Column& column : schema.columns) {
    column.aliases = aliases_of(column.name);
    column.dimension = dimension_of(schema, column.name);
    column.kind = kind_of(column.name);
    column.holds_keywords = column.name == "leg" && column.required;
    column.is_goods = is_one_of(column.kind, "product material") || (schema.name == "duties" && column.name == "item");
    column.names_all =
        !column.kind.empty() && column.kind != "period" && (is_complete || (schema.is_lanes() && column.required));
    column.is_summed = is_one_of(schema.name, "demand today orders") && is_one_of(column.name, "quantity share");
  }
}

}  // namespace echelon
