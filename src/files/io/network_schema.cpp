#include "files/io/network_schema.hpp"

#include <cmath>

#include "echelon/error.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

Column key(std::string name) { return {std::move(name), Column::Type::kText, true}; }
Column word(std::string name) { return {std::move(name), Column::Type::kText, false}; }
Column figure(std::string name) { return {std::move(name), Column::Type::kNumber, true}; }
Column extra(std::string name) { return {std::move(name), Column::Type::kNumber, false}; }

Schema site_schema(std::string table, std::string name, const std::vector<Column>& more) {
  Schema schema{std::move(table), {key(std::move(name))}};
  schema.columns.insert(schema.columns.end(), more.begin(), more.end());
  schema.columns.push_back({"latitude", Column::Type::kDegrees});
  schema.columns.push_back({"longitude", Column::Type::kDegrees});
  return schema;
}

Schema lane_schema(LegKind leg, std::string origin, std::string destination, std::string item) {
  return {lane_table(leg),
          {key(std::move(origin)), key(std::move(destination)), figure("unit_cost"), word(std::move(item)),
           word("mode"), extra("lead_time"), extra("distance")}};
}

}  // namespace

const std::vector<Schema>& network_schemas() {
  static const std::vector<Schema> schemas{
      site_schema(
          "dcs", "dc",
          {figure("fixed_cost"), extra("capacity"), extra("min_throughput"), extra("handling_cost"), word("status")}),
      {"demand", {key("customer"), word("product"), figure("quantity")}},
      site_schema("customers", "customer", {extra("max_lead_time"), extra("max_distance")}),
      {"products", {key("product"), extra("weight"), extra("capacity_use")}},
      site_schema("plants", "plant", {extra("capacity")}),
      {"production", {key("plant"), key("product"), figure("unit_cost")}},
      {"bom", {key("product"), key("material"), figure("quantity")}},
      site_schema("suppliers", "supplier", {}),
      {"supply", {key("supplier"), key("material"), extra("capacity"), extra("unit_cost")}},
      lane_schema(LegKind::kSupplier, "supplier", "plant", "material"),
      lane_schema(LegKind::kPlant, "plant", "dc", "product"),
      lane_schema(LegKind::kCustomer, "dc", "customer", "product"),
      {"rates",
       {key("leg"), word("mode"), figure("cost_per_km"), extra("base_cost"), extra("circuity"), extra("km_per_day")}},
      {"settings", {key("setting"), word("value")}},
  };
  return schemas;
}

const std::vector<std::string>& leg_words() {
  static const std::vector<std::string> words{"supplier", "plant", "customer"};
  return words;
}

const std::vector<std::string>& status_words() {
  static const std::vector<std::string> words{"optional", "open", "closed"};
  return words;
}

const std::vector<std::string>& sourcing_words() {
  static const std::vector<std::string> words{"single", "split"};
  return words;
}

void apply_setting(Network& network, std::string_view setting, std::string_view value) {
  const std::string name = keyword(setting);
  const std::string text = keyword(value);
  if (name == "sourcing") {
    if (!text.empty() && text != "single" && text != "split")
      throw InputError("sourcing is " + quote(value) + ", not single or split" + did_you_mean(value, sourcing_words()));
    network.sourcing = text == "split" ? Sourcing::kSplit : Sourcing::kSingle;
  } else if (name == "max_open_dcs") {
    const Readings readings = read_number(trimmed(value));
    const double number = readings.with_point.value_or(readings.with_comma.value_or(-1));
    if (!text.empty() && (readings.is_ambiguous() || number < 0 || number != std::floor(number))) {
      throw InputError("max_open_dcs is " + quote(value) + ", not a whole number in plain digits");
    }
    network.max_open_dcs = text.empty() ? std::nullopt : std::optional(static_cast<int>(std::min(number, 1e9)));
  } else {
    throw InputError("unknown setting " + quote(setting) + "; there are max_open_dcs and sourcing" +
                     did_you_mean(setting, {"max_open_dcs", "sourcing"}));
  }
}

}  // namespace echelon
