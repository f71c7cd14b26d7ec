// Every sheet is tried as every table, and the best pair is settled first. Its names are then evidence for the rest.
#include "files/io/sheet_guess.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "files/io/network_schema.hpp"
#include "files/table/text.hpp"
#include "files/table/vocabulary.hpp"
#include "model/basics.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

// Merits, on the scale of `Likeness`, whose best is 4.
constexpr double kOwnName = 100;
constexpr double kKnownNames = 6;
constexpr double kSharedNames = 3;
constexpr double kFittingUnit = 2.5;
/// A field or a sheet that lacks less than this of the best one's merit is its rival.
constexpr double kClearLead = 1.5;
/// The least `overlap` of two columns that name the same things.
constexpr double kSameThings = 0.5;

class SheetGuesser {
 public:
  explicit SheetGuesser(const std::vector<SheetProfile>& sheets) : sheets_(sheets) {}

  std::vector<SheetGuess> run() {
    while (settle(best_guess(false))) {
    }
    is_last_resort_ = settled("dcs") != nullptr && settled("demand") == nullptr && settled("customers") == nullptr;
    if (is_last_resort_) settle(best_guess(false));
    while (settle(best_guess(true))) {
    }
    // What was settled early is looked at again with all the evidence.
    for (SheetGuess& guess : settled_) {
      if (const SheetGuess again = guess_as(*guess.sheet, *guess.schema); again.merit > 0) guess = again;
      add_rivals(guess);
    }
    std::ranges::sort(settled_, {}, &SheetGuess::schema);
    return settled_;
  }

 private:
  using Field = SheetProfile::Field;

  [[nodiscard]] const SheetGuess* settled(const std::string& table) const {
    const auto found = std::ranges::find_if(settled_, [&](const SheetGuess& one) { return one.schema->name == table; });
    return found == settled_.end() ? nullptr : &*found;
  }

  /// Order lines may also say where customers are and who serves them, and a list of customers what they buy.
  [[nodiscard]] bool may_serve_again(const SheetProfile& sheet, const std::string& table) const {
    static const std::map<std::string, std::string> first_uses{{"demand", "customers"},
                                                               {"production", "plants"},
                                                               {"customers", "demand"},
                                                               {"today", "demand"},
                                                               {"orders", "demand"}};
    const SheetGuess* first = first_uses.contains(table) ? settled(first_uses.at(table)) : nullptr;
    return first != nullptr && first->sheet == &sheet;
  }

  [[nodiscard]] bool has_tariffs() const {
    const auto is_card = [](const SheetProfile& sheet) { return keyword(sheet.name) == "tariffs"; };
    return std::ranges::any_of(sheets_, is_card) && settled("rates") == nullptr && settled("customer_lanes") == nullptr;
  }

  [[nodiscard]] bool adds_something(const SheetGuess& guess) const {
    const std::string& table = guess.schema->name;
    if (table == "customers")
      return (guess.field("latitude") != nullptr || guess.field("postcode") != nullptr ||
              guess.field("city") != nullptr);
    if (table == "orders")
      return has_tariffs() && guess.field("customer") != nullptr && !guess.field("customer")->is_unique() &&
             guess.sheet->may_be_list();
    if (table != "today") return true;
    const Field* dc = guess.field("dc");
    const auto is_dc = [&](const std::string& name) { return known("dc").contains(name); };
    const Field* customer = guess.field("customer");
    return dc != nullptr && customer != nullptr && dc->filled == customer->filled &&
           std::ranges::all_of(dc->values, is_dc);
  }

  [[nodiscard]] SheetGuess best_guess(bool of_used_sheets) const {
    SheetGuess best;
    for (const Schema& schema : network_schemas()) {
      for (const SheetProfile& sheet : sheets_) {
        const bool is_used = std::ranges::count(settled_, &sheet, &SheetGuess::sheet) > 0;
        if (settled(schema.name) != nullptr || is_used != of_used_sheets) continue;
        if (!(is_used ? may_serve_again(sheet, schema.name) : is_worth_trying(sheet, schema))) continue;
        const SheetGuess guess = guess_as(sheet, schema);
        if (guess.merit > best.merit && (is_used ? adds_something(guess) : is_plausible(guess))) best = guess;
      }
    }
    return best;
  }

  void add_rivals(SheetGuess& guess) const {
    for (const SheetProfile& sheet : sheets_) {
      if (std::ranges::count(settled_, &sheet, &SheetGuess::sheet) > 0 || !is_worth_trying(sheet, *guess.schema))
        continue;
      const SheetGuess other = guess_as(sheet, *guess.schema);
      if (other.merit > std::max(0.0, guess.merit - kClearLead) && is_plausible(other)) guess.rivals.push_back(&sheet);
    }
  }

  bool settle(const SheetGuess& guess) {
    if (guess.merit == 0) return false;
    settled_.push_back(guess);
    for (const auto& [column, at] : guess.field_of) {
      const Column& own = guess.schema->columns[column];
      const Field& field = guess.sheet->fields[at];
      if (own.names_all) known_[own.kind].insert(field.values.begin(), field.values.end());
    }
    return true;
  }

  [[nodiscard]] const NameSet& known(const std::string& kind) const {
    static const NameSet none;
    return known_.contains(kind) ? known_.at(kind) : none;
  }

  static bool has_own_name(const SheetProfile& sheet, const Schema& schema) {
    // Most files called "orders" are the demand.
    return schema.is_named(keyword(sheet.name)) && schema.name != "orders";
  }
  static bool is_list_of_names(const Schema& schema) { return schema.name == schema.columns[0].kind + "s"; }

  /// Tables of rules are never guessed, and a sheet that bears a table's name is that table if it can be.
  [[nodiscard]] bool is_worth_trying(const SheetProfile& sheet, const Schema& schema) const {
    if (has_own_name(sheet, schema)) return true;
    const auto is_own = [&](const Schema& other) {
      return has_own_name(sheet, other) && guess_as(sheet, other).merit > kOwnName;
    };
    return is_one_of(schema.name, "dcs demand customers products plants production customer_lanes plant_lanes rates") &&
           std::ranges::none_of(network_schemas(), is_own);
  }

  /// It needs its name, or words for its keys, or names that are known.
  [[nodiscard]] bool is_plausible(const SheetGuess& guess) const {
    const Schema& schema = *guess.schema;
    if (has_own_name(*guess.sheet, schema)) return true;
    if (schema.name == "plant_lanes" && settled("plants") == nullptr) return false;
    // Without these, a list of customers or products says nothing, and can only lack a name.
    if (is_one_of(schema.name, "customers products") && count(guess.field_of) < 2) return false;
    // A list of places, where nothing else could be the customers.
    if (is_last_resort_) return schema.name == "customers" && adds_something(guess);
    if (guess.is_matrix || table_likeness(guess.sheet->name, schema.name) >= kIsLooseWord) return true;
    int keys = 0;
    int sure_keys = 0;
    int shared_keys = 0;
    bool has_sure_amount = false;
    for (const auto& [at, position] : guess.field_of) {
      const Column& column = schema.columns[at];
      const Field& field = guess.sheet->fields[position];
      const int word = column_likeness(field.header, column.name);
      has_sure_amount = has_sure_amount || (column.dimension.per == Dimension::Per::kPeriod && word == kIsWord &&
                                            column.name != "capacity");
      if (!column.required || column.kind.empty()) continue;
      const bool is_sure = word >= kHoldsWord || share_known(field, column) >= kSameThings;
      ++keys;
      sure_keys += is_sure ? 1 : 0;
      shared_keys += is_sure || is_shared(*guess.sheet, field) ? 1 : 0;
    }
    return keys > 0 && shared_keys == keys && (sure_keys > 0 || (has_sure_amount && schema.name != "plants"));
  }

  [[nodiscard]] bool is_shared(const SheetProfile& sheet, const Field& field) const {
    return std::ranges::any_of(sheets_, [&](const SheetProfile& other) {
      const auto has_same = [&](const Field& one) {
        return !(one.counts_rows && field.counts_rows) && one.is_numeric() == field.is_numeric() &&
               overlap(one.values, field.values) >= kSameThings;
      };
      return &other != &sheet &&
             (std::any_of(other.fields.begin(), other.may_be_list() ? other.fields.end() : other.fields.begin() + 1,
                          has_same) ||
              overlap(other.names_across, field.values) >= kSameThings);
    });
  }

  [[nodiscard]] double share_known(const Field& field, const Column& column) const {
    return field.counts_rows && column_likeness(field.header, column.name) == kUnlike
               ? 0
               : overlap(field.values, known(column.kind));
  }

  [[nodiscard]] double merit_as_name(const SheetProfile& sheet, const Field& field, const Schema& schema,
                                     const Column& column) const {
    const int word = column_likeness(field.header, column.name);
    const bool is_key = is_list_of_names(schema) && &column == schema.columns.data();
    const bool is_in_lines = std::ranges::count(settled_, &sheet, &SheetGuess::sheet) > 0;
    // Small numbers are shared by chance.
    const bool may_be_names = !field.is_numeric() || word > kUnlike || &field == sheet.fields.data();
    const bool repeats_a_key = is_key && !field.is_unique() && !is_in_lines;
    if (!may_be_names || repeats_a_key) return 0;
    const double shared = share_known(field, column);
    if (shared >= kSameThings) return word + kKnownNames * shared;
    if (!known(column.kind).empty() && shared == 0) return 0;
    if (word <= kIsLooseWord && !column.required) return column.is_goods && word == kIsLooseWord ? word : 0;
    return word + (is_key || word > kUnlike ? 0.5 : 0) +
           (is_shared(sheet, field) && (is_key || word > kUnlike || column.required) ? kSharedNames : 0);
  }

  /// Of the load, by the DCs' capacity or the price of freight.
  [[nodiscard]] std::string_view usual_measure() const {
    for (const auto& [table, column] : {std::pair("dcs", "capacity"), std::pair("customer_lanes", "unit_cost")}) {
      const Field* field = settled(table) != nullptr ? settled(table)->field(column) : nullptr;
      if (field == nullptr) continue;
      if (const std::optional<Measure> stuff = read_unit(field->header, {Dimension::Kind::kMoney}, true).stuff)
        return stuff->name;
    }
    return {};
  }

  [[nodiscard]] double merit_as_number(const Field& field, const Column& column) const {
    const int word = column_likeness(field.header, column.name);
    double merit = word;
    if (column.type == Column::Type::kDegrees) return word >= kHoldsWord && field.largest <= 360 ? merit : 0;
    const bool is_rent =
        column.dimension.kind == Dimension::Kind::kMoney && column.dimension.per == Dimension::Per::kPeriod;
    if (!field.is_numeric() || field.header.ends_with('%') ||
        (field.is_flag() && (is_rent || column.name == "capacity")))
      return 0;
    const StatedUnit as_money =
        read_unit(field.header, {Dimension::Kind::kMoney, Dimension::Stuff::kOther, Dimension::Per::kPeriod}, true);
    const bool says_money = !as_money.currency.empty() || column_likeness(field.header, "unit_cost") >= kHoldsWord;
    const StatedUnit unit = read_unit(field.header, column.dimension, true);
    if (column.dimension.kind != Dimension::Kind::kMoney) {
      if (says_money || word == kUnlike) return 0;
      return merit + (column.is_summed && unit.stuff && unit.stuff->name == usual_measure() ? kFittingUnit : 0);
    }
    // Money for a pallet is no rent, and money for a year no price.
    const bool is_other_money = is_rent ? as_money.stuff.has_value() : as_money.period && !as_money.stuff;
    if (!unit.objection.empty() || is_other_money) return 0;
    const bool is_per_something = column_likeness(field.header, "per") >= kHoldsWord && !as_money.period;
    if (is_rent && is_per_something) return 0;
    const bool has_fitting_unit = says_money && (is_rent ? as_money.period.has_value() : as_money.stuff.has_value());
    if (has_fitting_unit && is_one_of(column.name, "fixed_cost handling_cost unit_cost")) merit += kFittingUnit;
    return merit;
  }

  [[nodiscard]] double merit_of(const SheetProfile& sheet, const Field& field, const Schema& schema,
                                const Column& column) const {
    if (field.header.empty() || field.header.starts_with('#') || field.filled == 0) return 0;
    const std::string name = split_unit(field.header).first;
    const bool has_own_name = name == column.name || (!name.empty() && name == column.name_in_miles);
    if (!column.needs_table.empty() && settled(column.needs_table) == nullptr) return 0;
    if (!column.kind.empty()) {
      const double merit = merit_as_name(sheet, field, schema, column) + (has_own_name ? 2 : 0);
      // Of a name and a number that both stand for a thing, the one that tells more things apart.
      return merit > 0 ? merit + 0.01 * count(field.values) / field.filled : 0;
    }
    if (column.name == "status") {
      const auto is_status = [](const std::string& value) {
        return std::ranges::count(status_words(), keyword(value)) > 0;
      };
      return std::ranges::all_of(field.values, is_status) ? kKnownNames : 0;
    }
    if (has_own_name) return 2 * kKnownNames;
    if (column.type != Column::Type::kText) return merit_as_number(field, column);
    const int word = column_likeness(field.header, column.name);
    // "Customer city" says more of the city than of the customer.
    return word >= kIsLooseWord ? word + (column.is_of_address ? 1 : 0) : 0;
  }

  /// The best pairs of a column and a field first. A town may also be the name of its site.
  void bind_fields(SheetGuess& guess) const {
    const std::vector<Column>& columns = guess.schema->columns;
    std::vector<std::tuple<double, int, int>> offers;
    for (int column = 0; column < count(columns); ++column) {
      for (int at = 0; at < count(guess.sheet->fields); ++at) {
        const double merit = merit_of(*guess.sheet, guess.sheet->fields[at], *guess.schema, columns[column]);
        if (merit > 0) offers.emplace_back(-merit, at, column);
      }
    }
    std::ranges::sort(offers);
    for (const bool is_of_names : {true, false}) {
      for (const auto& [merit, at, column] : offers) {
        const bool is_early = !columns[column].places_site;
        const bool is_taken = guess.field_of.contains(column) || (is_early && guess.uses(at));
        if (is_early != is_of_names || is_taken) continue;
        guess.field_of[column] = at;
        guess.merit -= columns[column].required ? merit : merit / 4;
      }
    }
  }

  /// A column of numbers is open if another field fits it nearly as well, or if it is `expected` and none fits.
  void leave_open(SheetGuess& guess, int column, bool is_expected) const {
    const SheetProfile& sheet = *guess.sheet;
    const Column& own = guess.schema->columns[column];
    const Field* chosen = guess.field(own.name);
    if (own.type == Column::Type::kText || (chosen == nullptr && !is_expected)) return;
    const double least =
        chosen == nullptr ? 0 : std::max(kTiny, merit_of(sheet, *chosen, *guess.schema, own) - kClearLead + kTiny);
    std::vector<int> others = indices(count(sheet.fields));
    std::erase_if(others, [&](int at) {
      const Field& field = sheet.fields[at];
      if (!field.is_numeric() || guess.uses(at) || field.header.empty() || field.header.starts_with('#')) return true;
      if (chosen != nullptr)
        return field.values == chosen->values || merit_of(sheet, field, *guess.schema, own) < least;
      return !own.required && (field.counts_rows || field.is_flag());
    });
    if (others.empty()) return;
    if (chosen != nullptr) others.insert(others.begin(), guess.field_of.extract(column).mapped());
    guess.candidates[column] = std::move(others);
  }

  [[nodiscard]] double merit_as_matrix(const SheetProfile& sheet, const Schema& schema) const {
    if (!schema.may_be_matrix || !sheet.has_matrix_shape()) return 0;
    double best = 0;
    for (const int side : {0, 1}) {
      const double down = overlap(sheet.fields[0].values, known(schema.columns[side].kind));
      const double across = overlap(sheet.names_across, known(schema.columns[1 - side].kind));
      // No other table may know the products, or yet the customers.
      const auto is_open = [&](int column) {
        return known(schema.columns[column].kind).empty() && !sheet.has_field_words;
      };
      const bool is_named = table_likeness(sheet.name, schema.name) >= kIsLooseWord;
      const bool fits_down = down >= kSameThings || (is_open(side) && (is_named || across >= kSameThings));
      const bool fits_across = across >= kSameThings || (is_open(1 - side) && is_named && count(sheet.fields) > 2);
      if (fits_down && fits_across) best = std::max(best, 1 + kKnownNames * (down + across));
    }
    return best;
  }

  [[nodiscard]] SheetGuess guess_as(const SheetProfile& sheet, const Schema& schema) const {
    SheetGuess guess{&sheet, &schema};
    if (sheet.may_be_list()) bind_fields(guess);
    const bool is_priced_by_distance = schema.is_lanes() && guess.field("distance") != nullptr;
    bool is_whole = true;
    for (int at = 0; at < count(schema.columns); ++at) {
      const Column& column = schema.columns[at];
      const bool is_needed =
          column.required && !(at == Schema::kValue && is_priced_by_distance) && column.name != "leg";
      const bool is_named = table_likeness(sheet.name, schema.name) >= kHoldsWord;
      if (sheet.may_be_list())
        leave_open(guess, at, column.never_guessed || (is_needed && (is_named || schema.is_lanes())));
      is_whole = is_whole && (!is_needed || guess.field_of.contains(at) || guess.candidates.contains(at));
    }
    // A carrier's grid has few headers of ours, and a sheet of lanes may be called "tariffs" too.
    if (schema.may_be_grid) guess = {&sheet, &schema};
    // A price for each lane is no rate by the km.
    if (schema.name == "rates" && count(sheet.rows) > 1 && guess.field("leg") == nullptr &&
        guess.field("mode") == nullptr)
      is_whole = false;
    if (!is_whole) guess.merit = 0;
    if (const double merit = merit_as_matrix(sheet, schema); merit > guess.merit)
      guess = {&sheet, &schema, {}, true, merit};
    if (guess.merit > 0) guess.merit += 2 * table_likeness(sheet.name, schema.name);
    if (has_own_name(sheet, schema)) guess.merit += guess.merit > 0 ? kOwnName : kTiny;
    return guess;
  }

  const std::vector<SheetProfile>& sheets_;
  std::vector<SheetGuess> settled_;
  bool is_last_resort_ = false;
  std::map<std::string, NameSet> known_;  ///< By kind.
};

}  // namespace

const SheetProfile::Field* SheetGuess::field(std::string_view column) const {
  const auto found = field_of.find(schema->column(column));
  return found == field_of.end() ? nullptr : &sheet->fields[found->second];
}

bool SheetGuess::uses(int field) const {
  return std::ranges::any_of(field_of, [&](const auto& pair) { return pair.second == field; });
}

std::vector<SheetGuess> guess_tables(const std::vector<SheetProfile>& sheets) { return SheetGuesser(sheets).run(); }

}  // namespace echelon
