#include "files/table/schema.hpp"

#include <algorithm>
#include <array>

#include "files/table/text.hpp"

namespace echelon {
namespace {

/// Each name, and beginnings of words that people use for it.
constexpr std::array<std::pair<std::string_view, std::string_view>, 26> kAliases{{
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

std::optional<std::string> probable_meaning(std::string_view unknown, const std::vector<std::string>& names) {
  if (std::optional<std::string> misspelt = closest(unknown, names)) return misspelt;
  const std::string text = keyword(unknown);
  for (const std::string& name : names) {
    if (text.find(name) != std::string::npos) return name;
  }
  for (const std::string& name : names) {
    if (is_alias(text, name)) return name;
  }
  return std::nullopt;
}

}  // namespace echelon
