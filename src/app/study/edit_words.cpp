#include "app/study/edit_words.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>

#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/distance_unit.hpp"
#include "model/periods.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

struct EditWording {
  std::string_view word;
  std::string_view sentence;
  std::string_view with_item{};  ///< Where an item is optional.
};

constexpr std::array kEditWordings{
    EditWording{"scale_demand", "Demand {change}", "The demand of {item} {change}"},
    EditWording{"scale_product_demand", "Demand {change}", "Demand for {item} {change}"},
    EditWording{"scale_freight", "The cost of freight {change}", "The cost of {item} freight {change}"},
    EditWording{"scale_fixed_cost", "Every DC's fixed cost {change}", "The fixed cost of {item} {change}"},
    EditWording{"scale_capacity", "Every DC's capacity {change}", "The capacity of {item} {change}"},
    EditWording{"scale_plant_capacity", "Every plant's capacity {change}", "The capacity of plant {item} {change}"},
    EditWording{"scale_supplier_capacity", "Every supplier's capacity {change}",
                "The capacity of supplier {item} {change}"},
    EditWording{"open", "{item} must be open"},
    EditWording{"close", "{item} must be closed"},
    EditWording{"max_open_dcs", "The most DCs that may open: {value}"},
    EditWording{"sourcing", "Sourcing is {value}"},
    EditWording{"min_open_dcs", "The fewest DCs that must open: {value}"},
    EditWording{"max_open_plants", "The most plants that may open: {value}"},
    EditWording{"source_by", "Sources are chosen by {value}"},
    EditWording{"unmet_cost", "The price of a unit of load left unserved: {value}"},
    EditWording{"open_plant", "Plant {item} must be open"},
    EditWording{"close_plant", "Plant {item} must be closed"},
    EditWording{"scale_plant_fixed_cost", "Every plant's fixed cost {change}",
                "The fixed cost of plant {item} {change}"},
    EditWording{"min_open", "The fewest DCs that must open in {item}: {value}"},
    EditWording{"max_open", "The most DCs that may open in {item}: {value}"},
    EditWording{"service_level", "The share of the load to be served within {reach}: {value}"},
    EditWording{"carbon_price", "The price of a unit of CO₂: {value}"},
    EditWording{"max_co2", "The cap on CO₂: {value}"},
    EditWording{"max_mean_distance", "The longest mean distance, in {unit}: {value}"},
    EditWording{"unlisted_lanes", "Lanes that are not listed: {value}"},
    EditWording{"scale_co2", "The CO₂ of freight {change}", "The CO₂ of {item} freight {change}"},
    EditWording{"scale_flow_max", "Every limit on a flow {change}", "Every limit on {item} flows {change}"},
    EditWording{"scale_flow_min", "Every minimum on a flow {change}", "Every minimum on {item} flows {change}"},
    EditWording{"stock_cost", "The cost of a DC's stock: {value}"},
    EditWording{"stock_load", "The load at which that cost of stock is paid: {value}"},
    EditWording{"stock_exponent", "The exponent of the cost of stock: {value}"},
    EditWording{"design", "The design is {value}"},
    EditWording{"scale_stock_cost", "The cost of stock {change}", "The cost of stock at {item} {change}"},
    EditWording{"scale_opening_cost", "The cost of opening a site {change}", "The cost of opening {item} {change}"},
    EditWording{"scale_closing_cost", "The cost of closing a site {change}", "The cost of closing {item} {change}"},
    EditWording{"scale_period_demand", "Demand in {item} {change}"},
    EditWording{"weight", "The weight of {item} is {value}"},
    EditWording{"discount", "The discount of {item} is {value}"},
    EditWording{"freeze", "The sites stay as in the base"},
    EditWording{"outage", "{item} is out of action, and no other site changes"},
    EditWording{"outage_plant", "Plant {item} is out of action, and no other site changes"},
    EditWording{"max_investment", "The budget for changes: {value}"},
    EditWording{"max_changes", "The most DCs that may change: {value}"},
    EditWording{"years", "The years that running costs count for: {value}"},
    EditWording{"discount_rate", "The discount rate: {value}"},
    EditWording{"assignments", "Assignments are {value}"},
    EditWording{"cycle", "The last period feeds the first: {value}"},
};
static_assert(kEditWordings.size() == static_cast<std::size_t>(EditKind::kCycle) + 1);

std::string change_by(double factor) {
  if (factor == 1) return "stays the same";
  if (factor == 0) return "falls to nothing";
  return fmt::format("{} by {}%", factor > 1 ? "rises" : "falls",
                     readable(std::round(1e4 * std::abs(factor - 1)) / 100));
}

}  // namespace

const std::vector<std::string>& edit_words() {
  static const std::vector<std::string> words = [] {
    std::vector<std::string> all;
    all.reserve(kEditWordings.size());
    for (const EditWording& wording : kEditWordings) all.emplace_back(wording.word);
    return all;
  }();
  return words;
}

std::optional<double> days_in(std::string_view item) {
  const std::size_t word = item.find_first_of("dD");
  if (word == std::string_view::npos || !is_one_of(keyword(item.substr(word)), "d day days")) return std::nullopt;
  const std::optional<double> days = read_plain_number(trimmed(item.substr(0, word)));
  return days >= 0.0 ? days : std::nullopt;
}

std::string edit_sentence(const Network& network, EditKind kind, std::string_view item, std::string_view value,
                          double factor) {
  const EditWording& wording = kEditWordings[static_cast<int>(kind)];
  return fmt::format(
      fmt::runtime(item.empty() || wording.with_item.empty() ? wording.sentence : wording.with_item),
      fmt::arg("item", item), fmt::arg("value", value.empty() ? "none" : value), fmt::arg("change", change_by(factor)),
      fmt::arg("unit", distance_word(network)),
      fmt::arg("reach", days_in(item) ? std::string(item) : fmt::format("{} {}", item, distance_word(network))));
}

std::string when_in_words(const Network& network, EditKind kind, std::string_view periods) {
  if (periods.ends_with("..")) return fmt::format(", from {} on", periods.substr(0, periods.size() - 2));
  if (periods.starts_with("..")) return fmt::format(", up to {}", periods.substr(2));
  if (!periods.empty()) return ", in " + boost::replace_first_copy(std::string(periods), "..", " to ");
  return is_set_by_period(network, kEditWordings[static_cast<int>(kind)].word) ? ", in place of the periods' own" : "";
}

}  // namespace echelon
