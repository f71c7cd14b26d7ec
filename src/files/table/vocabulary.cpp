#include "files/table/vocabulary.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/text.hpp"
#include "files/table/unit.hpp"

namespace echelon {
namespace {

struct Synonyms {
  std::string_view sure;
  std::string_view loose{};
};
using Lexicon = std::map<std::string, Synonyms, std::less<>>;

const Lexicon& column_words() {
  static const Lexicon words{
      {"dc",
       {"depot warehouse whs whse facility distribution_center distribution_centre hub lager lagerort entrepot almacen "
        "armazem magazzino deposito",
        "site location standort from origin source ship_from name"}},
      {"customer",
       {"cust client cliente kunde kunden klant store shop outlet ship_to shipto sold_to account consignee filiale "
        "tienda loja",
        "destination dest to market name"}},
      {"plant", {"factory werk fabrica planta usine mill", "site from origin source name"}},
      {"supplier", {"vendor lieferant proveedor fornecedor fournisseur", "from origin name"}},
      {"product", {"sku item article artikel produkt producto produto produit", "material part family name"}},
      {"material", {"component ingredient", "part item"}},
      {"quantity",
       {"qty demand volume units menge absatz bedarf cantidad quantidade quantite demanda aantal",
        "pallets paletten cases cartons tonnes tons kg lbs weight gewicht forecast shipped pieces pcs"}},
      {"fixed_cost",
       {"fixed fixkosten rent rental lease overhead miete pacht loyer alquiler aluguel custo_fixo costo_fijo "
        "coste_fijo cout_fixe",
        "opex operating_cost annual_cost cost costs kosten"}},
      {"handling_cost",
       {"handling variable var_cost umschlag manuseio manejo cost_per throughput_cost pick_cost", "unit_cost"}},
      {"capacity",
       {"max_throughput max_volume max_load kapazitat kapazitaet capacidad capacidade capacite",
        "cap max limit throughput pallet pallets paletten positions slots stellplatze"}},
      {"min_throughput", {"min_volume minimum_volume minimum_throughput mindestmenge", "min minimum"}},
      {"status", {""}},
      {"unit_cost",
       {"freight rate tariff tarif fracht frete flete cost kosten costo custo cout",
        "price preis precio preco usd eur"}},
      {"distance", {"dist miles mileage km entfernung distancia", "metres meters"}},
      {"lead_time", {"transit_time transit_days lieferzeit laufzeit prazo plazo", "days transit"}},
      {"max_distance", {"max_km max_miles"}},
      {"mode", {"transport_mode modal"}},
      {"weight", {"gewicht peso poids", "kg lbs mass"}},
      {"latitude", {"lat breite breitengrad latitud"}},
      {"longitude", {"lon lng long lange laenge langengrad longitud"}},
      {"postcode", {"zip zipcode postal postalcode post_code plz postleitzahl cep code_postal codigo_postal pincode"}},
      {"city", {"town stadt ort ville ciudad cidade citta municipio"}},
      {"region", {"state province bundesland estado provincia", "st uf"}},
      {"country", {"land pais pays"}},
      {"cost_per_km", {"per_km km per_mile mile mi"}},
      {"base_cost", {"base"}},
      {"per", {"pro por par je"}},
      {"circuity", {"detour"}},
  };
  return words;
}

const Lexicon& table_words() {
  static const Lexicon words{
      {"dcs",
       {"dc depot depots warehouse warehouses facility facilities hubs candidates lager standorte entrepots almacenes "
        "armazens",
        "sites site locations centres centers"}},
      {"demand",
       {"orders order sales shipments deliveries forecast volumes invoices auftrage auftraege absatz bedarf nachfrage "
        "pedidos ventas vendas demanda commandes",
        "lines history"}},
      {"customers",
       {"customer stores store shops clients clientes kunden accounts ship_tos outlets filialen",
        "addresses locations"}},
      {"plants", {"plant factories factory werke fabricas plantas usines"}},
      {"products", {"product skus sku items articles artikel produkte productos produtos"}},
      {"suppliers", {"supplier vendors lieferanten proveedores fornecedores"}},
      {"production", {"produktion produccion producao manufacturing"}},
      {"customer_lanes",
       {"outbound freight lanes lane routes transport shipping fracht frachten distances entfernungen",
        "rates tariffs costs matrix"}},
      {"plant_lanes", {"inbound primary", "freight lanes routes transport"}},
      {"rates", {"rate tariff tariffs"}},
  };
  return words;
}

/// "CustomerID", "Customer no." and "customer-id" as "_customer_id_" and the like.
std::string spaced(std::string_view header) {
  constexpr std::size_t kLongest = 200;
  std::string text;
  char before = ' ';
  for (const char letter : header.substr(0, kLongest)) {
    const bool follows_lower = before >= 'a' && before <= 'z';
    const bool is_capital_or_digit = (letter >= 'A' && letter <= 'Z') || (letter >= '0' && letter <= '9');
    if (follows_lower && is_capital_or_digit) text += ' ';
    text += std::string_view(".,:;#$%()[]").find(letter) == std::string_view::npos ? letter : ' ';
    if (letter == '/') text.replace(text.size() - 1, 1, " per ");
    before = letter;
  }
  return keyword("_" + text + "_");
}

/// Without its unit, and without the words that only say that it names something.
std::string core_of(std::string_view header) {
  const std::string text = spaced(header.substr(0, header.find_first_of("([")));
  std::string core;
  for (const std::string_view word : split(text, '_')) {
    if (core.empty() || !is_one_of(word, "id no nr num number code key name"))
      core.append(core.empty() ? "" : "_").append(word);
  }
  return core;
}

Likeness likeness(std::string_view header, const std::string& name, const Lexicon& lexicon) {
  // German joins its words, as in Kundennummer and Jahresmiete.
  constexpr std::size_t kShortestPart = 5;
  const auto found = lexicon.find(name);
  const Synonyms words = found == lexicon.end() ? Synonyms{""} : found->second;
  const std::string core = core_of(header);
  const std::string text = spaced(header);
  const auto is_in_text = [&](std::string_view word) {
    const bool begins_word = text.find("_" + std::string(word)) != std::string::npos;
    const bool ends_word = text.find(std::string(word) + "_") != std::string::npos;
    return word.size() >= kShortestPart ? begins_word || ends_word
                                        : text.find("_" + std::string(word) + "_") != std::string::npos;
  };
  if (core == name || is_one_of(core, words.sure)) return kIsWord;
  if (found == lexicon.end()) return kUnlike;
  if (is_in_text(name) || std::ranges::any_of(split(words.sure, ' '), is_in_text)) return kHoldsWord;
  if (is_one_of(core, words.loose)) return kIsLooseWord;
  return std::ranges::any_of(split(words.loose, ' '), is_in_text) ? kHoldsLooseWord : kUnlike;
}

}  // namespace

Likeness column_likeness(std::string_view header, const std::string& column) {
  return likeness(header, column.ends_with("_dc") ? "dc" : column, column_words());
}

Likeness table_likeness(std::string_view sheet, const std::string& table) {
  return likeness(sheet, table, table_words());
}

bool is_field_word(std::string_view header) {
  const std::string core = core_of(header);
  const std::vector<std::string_view> words = split(core, '_');
  // The last word says what a thing is: "Annual volume" is a volume, and "Volume shampoo" a shampoo.
  const std::string_view last = words.empty() ? "" : words.back();
  const bool is_figure =
      is_one_of(last,
                "revenue sales turnover umsatz value amount price margin orders deliveries shipments drops visits "
                "frequency population units pallets cases volume count sqft priority rank cost");
  const bool is_plain = is_one_of(core, "x y year month date id tonnes tons kg lbs m3 area size");
  const auto is_telling = [](std::string_view word) {
    return is_one_of(word, "demand quantity qty revenue latitude longitude annual");
  };
  const auto is_column = [&](const auto& entry) { return core == entry.first || is_one_of(core, entry.second.sure); };
  const bool is_share = header.starts_with('%') || header.ends_with("(%)") || header.ends_with(" %");
  return is_figure || is_plain || is_share || std::ranges::any_of(words, is_telling) ||
         std::ranges::any_of(column_words(), is_column);
}

}  // namespace echelon
