#include "files/io/network_schema.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "echelon/error.hpp"
#include "files/io/column_meanings.hpp"
#include "files/places/territories.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/distance_unit.hpp"
#include "model/limits.hpp"
#include "model/periods.hpp"
#include "model/validate.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

Column key(std::string name) { return {std::move(name), Column::Type::kText, true}; }
Column word(std::string name) { return {std::move(name), Column::Type::kText, false}; }
Column figure(std::string name) { return {std::move(name), Column::Type::kNumber, true}; }
Column extra(std::string name) { return {std::move(name), Column::Type::kNumber, false}; }

Column further(std::string name) {
  return {.name = std::move(name), .type = Column::Type::kNumber, .is_of_further_rule = true};
}

Column further_word(std::string name) { return {.name = std::move(name), .is_of_further_rule = true}; }

Column co2() { return further("co2"); }

Column existing() { return further("existing"); }
Column opening_cost() { return further("opening_cost"); }
Column closing_cost() { return further("closing_cost"); }
Column period() { return {.name = "period", .needs_table = "periods"}; }

Schema periods_schema() {
  Schema schema{.name = "periods",
                .columns = {key("period"), extra("weight"), extra("discount"), extra("demand_factor")}};
  for (const auto& setting : kPeriodCounts) schema.columns.push_back(extra(std::string(setting.first)));
  for (const auto& setting : kPeriodAmounts) schema.columns.push_back(extra(std::string(setting.first)));
  for (const auto& factor : kPriceFactors) schema.columns.push_back(further(std::string(factor.first)));
  return schema;
}

Schema site_periods_schema(const std::string& kind) {
  return {.name = kind + "_periods", .columns = {key(kind), key("period"), word("status"), extra("capacity")}};
}

Schema site_schema(std::string table, std::vector<Column> first, const std::vector<Column>& middle = {},
                   const std::vector<Column>& last = {}) {
  first.insert(first.end(), {{"latitude", Column::Type::kDegrees}, {"longitude", Column::Type::kDegrees}});
  first.insert(first.end(), middle.begin(), middle.end());
  first.insert(first.end(), {{"x", Column::Type::kCoordinate}, {"y", Column::Type::kCoordinate}});
  first.insert(first.end(), last.begin(), last.end());
  for (const char* part : {"postcode", "city"})
    first.push_back({.name = part, .is_of_address = true, .places_site = true});
  for (const char* part : {"region", "area", "country"}) first.push_back({.name = part, .is_of_address = true});
  return {std::move(table), std::move(first)};
}

/// The position of the value among `words`, of which the first is the default.
int word_setting(const std::string& name, std::string_view value, const std::vector<std::string>& words) {
  const auto found = std::ranges::find(words, keyword(value));
  if (found != words.end()) return static_cast<int>(found - words.begin());
  if (keyword(value).empty()) return 0;
  throw InputError(name + " is " + quote(value) + ", not " + words[0] + " or " + words[1] + did_you_mean(value, words));
}

std::optional<double> number_setting(const std::string& name, std::string_view value, bool whole) {
  if (trimmed(value).empty()) return std::nullopt;
  const Readings readings = read_number(trimmed(value));
  const double number = readings.with_point.value_or(readings.with_comma.value_or(-1));
  if (readings.is_ambiguous() && !whole)
    throw InputError(name + " is " + quote(value) +
                     ", which is ambiguous; write it without a thousands mark, or with a fourth decimal");
  if (readings.is_ambiguous() || number < 0 || (whole ? number != std::floor(number) : number > limits::kLargestNumber))
    throw InputError(name + " is " + quote(value) +
                     (whole ? ", not a whole number in plain digits" : ", not a number from 0 to 1e18"));
  return number;
}

std::optional<int> count_setting(const std::string& name, std::string_view value) {
  const std::optional<double> number = number_setting(name, value, true);
  return number ? std::optional(static_cast<int>(std::min(*number, 1e9))) : std::nullopt;
}

/// It may be written in percent.
double rate_setting(const std::string& name, std::string_view value) {
  const std::string_view text = trimmed(value);
  if (text.ends_with('%')) return number_setting(name, text.substr(0, text.size() - 1), false).value_or(0) / 100;
  const double rate = number_setting(name, text, false).value_or(0);
  if (rate > 0.5)
    throw InputError(
        fmt::format("{} is {}, which would be {}% a year. For 8%, write 0.08 or 8%", name, quote(value), 100 * rate));
  return rate;
}

Schema with_charges(Schema schema) {
  for (const char* name : {"fixed_cost", "min_flow", "truck_cost", "truck_capacity", "min_trucks"})
    schema.columns.push_back(further(name));
  return schema;
}

Schema lane_schema(LegKind leg, std::string origin, std::string destination, std::string item) {
  Schema schema{
      .name = lane_table(leg),
      .columns = {key(std::move(origin)), key(std::move(destination)), figure("unit_cost"), word(std::move(item)),
                  word("mode"), extra("lead_time"), extra("distance"), further("capacity"), co2()},
      .distance_table = leg_word(leg) + "_distances"};
  if (ends_at_customers(leg))
    schema.columns.insert(schema.columns.end(), {further("shipment_cost"), further("min_charge")});
  return ends_at_customers(leg) ? schema : with_charges(std::move(schema));
}

Column also_in_miles(Column column, const char* name) {
  column.name_in_miles = name;
  return column;
}

Schema rates_schema() {
  Column cost_per_km = also_in_miles(figure("cost_per_km"), "cost_per_mile");
  cost_per_km.needless_beside = "truck_capacity";
  Schema schema = with_charges(
      {"rates",
       {key("leg"), word("mode"), cost_per_km, extra("base_cost"), extra("circuity"),
        also_in_miles(extra("km_per_day"), "miles_per_day"), also_in_miles(further("co2_per_km"), "co2_per_mile"),
        further("shipment_cost"), further("min_charge")}});
  schema.columns.push_back(also_in_miles(further("truck_cost_per_km"), "truck_cost_per_mile"));
  return schema;
}

std::vector<Schema> with_meanings(std::vector<Schema> schemas) {
  for (Schema& schema : schemas) add_meanings(schema);
  return schemas;
}

}  // namespace

const std::vector<Schema>& network_schemas() {
  static const std::vector<Schema> schemas = with_meanings({
      site_schema(
          "dcs",
          {key("dc"),
           {.name = "fixed_cost", .type = Column::Type::kNumber, .never_guessed = true},
           extra("capacity"),
           extra("min_throughput"),
           extra("handling_cost"),
           word("status")},
          {word("group")},
          {further("tier"), further("serves_customers"), co2(), further("stock_cost"), existing(), opening_cost(),
           closing_cost(), further("volume_capacity"), further("storage"), further("storage_cost")}),
      {"demand", {key("customer"), word("product"), figure("quantity"), period()}},
      site_schema("customers", {key("customer"), extra("max_lead_time"), extra("max_distance")}, {extra("unmet_cost")},
                  {further("shipments")}),
      {"products",
       {key("product"), extra("weight"), extra("capacity_use"), further("volume"), further("holding_cost")}},
      site_schema("plants", {key("plant"), extra("capacity")}, {extra("fixed_cost"), word("status")},
                  {co2(), existing(), opening_cost(), closing_cost(), further("storage"), further("storage_cost")}),
      {"production",
       {key("plant"), word("product"), figure("unit_cost"), extra("capacity"), co2(), further_word("line"),
        further("line_use"), further("line_speed")}},
      {"bom", {key("product"), key("material"), figure("quantity")}},
      site_schema("suppliers", {key("supplier")}),
      {"supply", {key("supplier"), key("material"), extra("capacity"), extra("unit_cost"), co2()}},
      lane_schema(LegKind::kSupplier, "supplier", "plant", "material"),
      lane_schema(LegKind::kPlant, "plant", "dc", "product"),
      lane_schema(LegKind::kCustomer, "dc", "customer", "product"),
      rates_schema(),
      {"settings", {key("setting"), word("value")}},
      lane_schema(LegKind::kDirect, "plant", "customer", "product"),
      {"dc_sizes",
       {key("dc"), key("size"), extra("fixed_cost"), extra("capacity"), extra("min_throughput"), extra("handling_cost"),
        opening_cost(), closing_cost(), further("volume_capacity")}},
      {"dc_products", {key("dc"), key("product"), extra("capacity")}},
      {"groups", {key("group"), extra("min_open"), extra("max_open")}},
      {"service_levels", {extra("distance"), figure("share"), further("lead_time"), further_word("area"), period()}},
      lane_schema(LegKind::kTransfer, "from_dc", "to_dc", "product"),
      {.name = "flow_limits",
       .columns = {key("leg"), word("origin"), word("destination"), word("item"), word("mode"), extra("min"),
                   extra("max"), period()}},
      periods_schema(),
      site_periods_schema("dc"),
      site_periods_schema("plant"),
      {.name = "today",
       .columns = {key("customer"), word("dc"), extra("quantity"), extra("share"), word("product"), word("plant")},
       .is_for_comparison = true},
      {.name = "tariffs",
       .columns = {word("leg"), word("mode"), word("origin"), word("destination"), word("zone"), extra("max_distance"),
                   extra("max_weight"), extra("price"), extra("unit_cost"), extra("min_charge"), extra("lead_time"),
                   also_in_miles(further("co2_per_km"), "co2_per_mile"), further("weight_per_volume")},
       .may_be_grid = true,
       .has_parts = true},
      {.name = "tariff_zones",
       .columns = {key("origin"), key("destination"), key("zone"), word("mode"), extra("lead_time")},
       .may_be_grid = true,
       .has_parts = true},
      {.name = "surcharges",
       .columns = {word("leg"), word("mode"), word("origin"), word("destination"), extra("share"), extra("unit_cost"),
                   extra("shipment_cost")},
       .has_common_name = true},
      {"duties", {key("origin"), key("destination"), figure("unit_cost"), word("item")}},
      {.name = "orders",
       .columns = {word("customer"), word("product"), figure("quantity"), word("order"), extra("count")},
       .has_common_name = true},
      {.name = "areas", .columns = {key("area"), word("country"), word("postcode")}, .has_common_name = true},
      {.name = "lines",
       .columns = {key("plant"), key("line"), extra("capacity"), extra("fixed_cost")},
       .has_common_name = true},
      {"moved_sites",
       {key("kind"),
        key("site"),
        {"latitude", Column::Type::kDegrees, true},
        {"longitude", Column::Type::kDegrees, true}}},
  });
  return schemas;
}

std::optional<bool> read_flag(std::string_view text) {
  const std::string word = keyword(text);
  const std::optional<double> number = read_number(text).with_point;
  if (word == "yes" || word == "true" || number == 1.0) return true;
  if (word == "no" || word == "false" || number == 0.0) return false;
  return std::nullopt;
}

const std::vector<std::string>& status_words() {
  static const std::vector<std::string> words{"optional", "open", "closed"};
  return words;
}

const std::vector<std::string>& sourcing_words() {
  static const std::vector<std::string> words{"single", "split"};
  return words;
}

const std::vector<std::string>& source_by_words() {
  static const std::vector<std::string> words{"customer", "product"};
  return words;
}

const std::vector<std::string>& design_words() {
  static const std::vector<std::string> words{"evolving", "fixed"};
  return words;
}

const std::vector<std::string>& setting_names() {
  static const std::vector<std::string> words{
      "max_open_dcs",   "sourcing",     "min_open_dcs",      "max_open_plants", "source_by",      "unmet_cost",
      "carbon_price",   "max_co2",      "max_mean_distance", "unlisted_lanes",  "stock_cost",     "stock_load",
      "stock_exponent", "design",       "distance_unit",     "country",         "title",          "currency",
      "load_unit",      "circuity",     "assignments",       "cycle",           "max_investment", "max_changes",
      "years",          "discount_rate"};
  return words;
}

void apply_setting(Network& network, std::string_view setting, std::string_view value) {
  const std::string name = keyword(setting);
  if (name == "sourcing") {
    network.sourcing = static_cast<Sourcing>(word_setting(name, value, sourcing_words()));
  } else if (name == "source_by") {
    network.source_by = static_cast<SourceBy>(word_setting(name, value, source_by_words()));
  } else if (name == "max_open_dcs") {
    network.max_open_dcs = count_setting(name, value);
  } else if (name == "min_open_dcs") {
    network.min_open_dcs = count_setting(name, value).value_or(0);
  } else if (name == "max_open_plants") {
    network.max_open_plants = count_setting(name, value);
  } else if (name == "unmet_cost") {
    network.unmet_cost = number_setting(name, value, false);
  } else if (name == "carbon_price") {
    network.carbon_price = number_setting(name, value, false).value_or(0);
  } else if (name == "max_co2") {
    network.max_co2 = number_setting(name, value, false).value_or(kUnlimited);
  } else if (name == "max_mean_distance") {
    network.max_mean_distance = km_per_unit(network) * number_setting(name, value, false).value_or(kUnlimited);
  } else if (name == "unlisted_lanes") {
    network.unlisted_lanes = static_cast<UnlistedLanes>(word_setting(name, value, {"none", "rates"}));
  } else if (name == "stock_cost") {
    network.stock_cost = number_setting(name, value, false).value_or(0);
  } else if (name == "stock_load") {
    network.stock_load = number_setting(name, value, false);
  } else if (name == "stock_exponent") {
    const double exponent = number_setting(name, value, false).value_or(Network{}.stock_exponent);
    if (exponent == 0 || exponent > 1) throw InputError(name + " is " + quote(value) + ", not above 0 and at most 1");
    network.stock_exponent = exponent;
  } else if (name == "circuity") {
    network.circuity = number_setting(name, value, false).value_or(1);
  } else if (name == "design") {
    network.design = static_cast<DesignKind>(word_setting(name, value, design_words()));
  } else if (name == "assignments") {
    network.assignments = static_cast<AssignmentKind>(word_setting(name, value, {"free", "fixed"}));
  } else if (name == "cycle") {
    const std::optional<bool> flag = read_flag(value);
    network.cycle = flag ? *flag : word_setting(name, value, {"no", "yes"}) == 1;
  } else if (name == "max_investment") {
    network.max_investment = number_setting(name, value, false).value_or(kUnlimited);
  } else if (name == "max_changes") {
    network.max_changes = number_setting(name, value, true).value_or(kUnlimited);
  } else if (name == "years") {
    network.years = count_setting(name, value).value_or(1);
  } else if (name == "discount_rate") {
    network.discount_rate = rate_setting(name, value);
  } else if (name == "distance_unit") {
    network.distance_unit = static_cast<DistanceUnit>(
        word_setting(name, is_one_of(keyword(value), "mile miles") ? "mi" : value, {"km", "mi"}));
  } else if (name == "country") {
    if (!trimmed(value).empty() && country_code(value).empty())
      throw InputError(name + " is " + quote(value) + ", which is not known; write its two letters, such as US or DE");
    network.country = trimmed(value);
  } else if (name == "title") {
    network.title = trimmed(value);
  } else if (name == "currency") {
    network.currency = trimmed(value);
  } else if (name == "load_unit") {
    network.load_unit = trimmed(value);
  } else {
    throw InputError("unknown setting " + quote(setting) + "; there are " +
                     listed(setting_names(), count(setting_names())) + did_you_mean(setting, setting_names()));
  }
}

std::string setting_value(const std::string& setting, Table& table, int column) {
  const std::string_view text = table.text(column);
  const bool is_amount = setting.find("_open_") == std::string::npos && !is_one_of(setting, "title max_changes years");
  return is_amount && read_number(text).is_ambiguous() ? fmt::format("{:.16e}", table.amount(column))
                                                       : std::string(text);
}

bool shapes_reading(std::string_view setting) {
  return is_one_of(keyword(setting), "distance_unit country unlisted_lanes");
}

void override_settings(Network& network, std::vector<std::pair<std::string, std::string>> settings,
                       const std::function<void(const std::string&)>& on_warning) {
  if (settings.empty()) return;
  std::stable_partition(settings.begin(), settings.end(), [](const auto& one) { return shapes_reading(one.first); });
  for (const auto& [setting, value] : settings) {
    apply_setting(network, setting, value);
    if (on_warning && is_set_by_period(network, keyword(setting)))
      on_warning("the periods table has its own " + keyword(setting) +
                 ", which still holds in the periods that give one");
  }
  validate(network);
}

}  // namespace echelon
