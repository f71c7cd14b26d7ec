#include "files/table/schema.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "files/table/text.hpp"

namespace echelon {
namespace {

/// Each name, and beginnings of words that people use for it.
constexpr std::array<std::pair<std::string_view, std::string_view>, 28> kAliases{{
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
    {"rates", "tarif"},
    {"settings", "config einstellung parametr"},
    {"demand", "bedarf nachfrage"},
}};

bool is_alias(const std::string& text, const std::string& name) {
  const auto* entry = std::ranges::find_if(kAliases, [&](const auto& alias) { return alias.first == name; });
  for (std::string_view words = entry == kAliases.end() ? "" : entry->second; !words.empty();) {
    const std::string_view word = words.substr(0, words.find(' '));
    if (text.starts_with(word)) return true;
    words.remove_prefix(std::min(words.size(), word.size() + 1));
  }
  return false;
}

}  // namespace

int Schema::column(std::string_view column_name) const {
  return static_cast<int>(std::ranges::find(columns, column_name, &Column::name) - columns.begin());
}

std::pair<std::string, std::string> split_unit(std::string_view header) {
  const std::size_t open = header.find_first_of("([");
  if (open == std::string_view::npos || !(header.ends_with(')') || header.ends_with(']'))) return {keyword(header), ""};
  std::string name = keyword(header.substr(0, open));
  if (name.ends_with('_')) name.pop_back();
  return {name, keyword(header.substr(open + 1, header.size() - open - 2))};
}

bool needs_conversion(const std::string& column, const std::string& unit) {
  if (unit.empty()) return false;
  if (column.ends_with("distance") || column == "x" || column == "y")
    return unit != "km" && !unit.starts_with("kilomet");
  if (column.ends_with("lead_time")) return unit != "d" && !unit.starts_with("day") && unit != "dias" && unit != "tage";
  const std::string text = "_" + unit + "_";
  return std::ranges::any_of(std::array{"00", "%",  "thous", "mil",  "mio",  "tsd",  "cent", "_k_", "_m_", "_mm_",
                                        "bn", "k$", "$k",    "k€",   "€k",   "k£",   "£k",   "m$",  "$m",  "m€",
                                        "€m", "m£", "£m",    "keur", "kusd", "meur", "musd", "/mi", "_kt", "rad"},
                             [&](const char* word) { return text.find(word) != std::string::npos; });
}

bool sounds_like_total(std::string_view name) {
  std::string text = "_";
  for (const char letter : name)
    text += letter == ' ' || letter == ':' || letter == '-' ? '_' : static_cast<char>(letter | 0x20);
  text += '_';
  return std::ranges::any_of(std::array{"_total_", "_totals_", "_subtotal_", "_sum_", "_summe_", "_gesamt_", "_soma_"},
                             [&](const char* word) { return text.find(word) != std::string::npos; });
}

std::string unmodelled_request(const Schema& schema, std::string_view header) {
  const std::string text = "_" + keyword(header) + "_";
  const auto mentions = [&](std::initializer_list<const char*> words) {
    return std::ranges::any_of(words, [&](const char* word) { return text.find(word) != std::string::npos; });
  };
  const auto unmodelled = [](const std::string& what) { return "asks for " + what + ", which Echelon does not model"; };
  if (mentions({"_period_", "_periods_"}) && !mentions({"_per_period_"})) {
    if (schema.column("period") == static_cast<int>(schema.columns.size()))
      return "asks for periods, but the " + schema.name + " table is the same in all of them";
    return "asks for periods, which need a periods table that lists them, and a column named 'period'";
  }
  if (mentions({"_initial_stock_", "_opening_stock_"})) return unmodelled("stock that is carried between periods");
  if (mentions({"_inventory_", "_safety_stock_", "_holding_"}))
    return "asks for inventory, which Echelon counts only by stock_cost and stock_load";
  if (schema.name == "periods" && mentions({"_discount", "_growth", "_probab", "_likel"}))
    return "is not read: a period has a weight, a discount such as 0.92, and a demand_factor such as 1.08";
  if (mentions({"_discount", "_price_break", "_breakpoint"}) || (mentions({"_tier_"}) && schema.name != "dcs"))
    return unmodelled("volume discounts");
  const bool is_lanes = schema.name.ends_with("_lanes") || schema.name == "rates";
  if (is_lanes && mentions({"capacity", "_max_flow_", "_min_flow_", "_max_volume_", "_min_volume_", "_max_quantity_",
                            "_min_quantity_", "_max_load_"}))
    return unmodelled("a limit that is neither a lane's 'capacity' nor a row of flow_limits");
  const bool is_upstream = is_lanes && schema.column("min_charge") == static_cast<int>(schema.columns.size());
  if (is_upstream && mentions({"_shipment_cost_", "_min_charge_"}))
    return unmodelled("a charge for shipments before the last leg");
  return {};
}

std::optional<std::string> probable_meaning(std::string_view unknown, const std::vector<std::string>& names) {
  const std::string text = keyword(unknown);
  // One letter tells a most from a least, and x from any other short name, so neither is ever a misspelling.
  std::vector<std::string> plausible = names;
  std::erase_if(plausible, [&](const std::string& name) {
    return name.size() == 1 || (text.starts_with("max") && name.starts_with("min")) ||
           (text.starts_with("min") && name.starts_with("max"));
  });
  if (std::optional<std::string> misspelt = closest(unknown, plausible)) return misspelt;
  for (const std::string& name : plausible) {
    if (text.find(name) != std::string::npos && name != "group") return name;
  }
  for (const std::string& name : plausible) {
    if (is_alias(text, name)) return name;
  }
  return std::nullopt;
}

}  // namespace echelon
