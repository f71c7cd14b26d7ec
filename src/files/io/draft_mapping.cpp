#include "files/io/draft_mapping.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "echelon/error.hpp"
#include "files/io/sheet_guess.hpp"
#include "files/places/gazetteer.hpp"
#include "files/places/territories.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/table_set.hpp"
#include "files/table/text.hpp"
#include "files/table/vocabulary.hpp"
#include "model/basics.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::string draft_comment(const std::string& text) { return mapping_cell("# " + text) + "\n"; }

/// The lines of one table.
class TableDraft {
 public:
  TableDraft(const SheetGuess& guess, const std::vector<SheetGuess>& all)
      : guess_(guess), all_(all), sheet_(*guess.sheet), schema_(*guess.schema), table_(schema_.name) {
    const auto says_distance = [](const std::string& text) { return column_likeness(text, "distance") >= kHoldsWord; };
    const bool is_named_so = keyword(sheet_.name) == schema_.distance_table;
    const bool is_distance_matrix =
        guess.is_matrix && (says_distance(sheet_.name) || says_distance(sheet_.fields[0].header));
    if (schema_.is_lanes() && (is_named_so || is_distance_matrix)) table_ = schema_.distance_table;
  }

  /// Empty if the sheet is in order as it is.
  std::string text() {
    if (schema_.may_be_grid) return {};
    is_needed_ = keyword(sheet_.name) != table_;
    add("", guess_.rivals.empty() ? sheet_.source : kOpenCell);
    if (!guess_.rivals.empty()) {
      text_ += draft_comment(fmt::format("candidate {}, for which the lines below are", quote(sheet_.source)));
      for (const SheetProfile* rival : guess_.rivals) text_ += draft_comment("candidate " + quote(rival->source));
    }
    if (!guess_.is_matrix) {
      for (int column = 0; column < count(schema_.columns); ++column) add_column(column);
      add_order_lines();
      add_left_out();
    }
    return is_needed_ ? text_ : "";
  }

 private:
  void add(std::string_view column, std::string_view source, std::string_view scale = "", std::string_view value = "") {
    text_ += mapping_line(table_, column, source, scale, value) + "\n";
    is_needed_ = is_needed_ || source == kOpenCell || value == kOpenCell;
  }

  void add_column(int at) {
    const Column& column = schema_.columns[at];
    const SheetProfile::Field* field = guess_.field(column.name);
    if (field == nullptr) return add_absent(at);
    if (column.is_of_address && guess_.field("latitude") != nullptr) return;
    const std::string name = split_unit(field->header).first;
    const bool is_in_miles = !name.empty() && name == column.name_in_miles;
    is_needed_ = is_needed_ || (name != column.name && !is_in_miles);
    const double multiple =
        column.type == Column::Type::kText ? 1 : read_unit(field->header, column.dimension, true).multiple;
    add(is_in_miles ? name : column.name, field->header, multiple == 1 ? "" : fmt::format("{}", multiple));
  }

  /// Postcodes of other countries would be ZIP codes less than half the time.
  [[nodiscard]] bool has_zip_codes() const {
    constexpr int kEnoughCodes = 10;
    const SheetProfile::Field* codes = guess_.field("latitude") == nullptr ? guess_.field("postcode") : nullptr;
    if (codes == nullptr) return false;
    const auto is_in_states = [](const SheetGuess& one) {
      const auto is_state = [](const std::string& name) { return is_region("US", place_key(name)); };
      return one.field("region") != nullptr && std::ranges::all_of(one.field("region")->values, is_state);
    };
    const Gazetteer gazetteer({});
    const auto known = std::ranges::count_if(codes->values, [&](const std::string& code) {
      return gazetteer.find({.postcode = code, .country = "US"}).means == Gazetteer::Means::kPostcode;
    });
    return 20 * known >= 19 * std::ssize(codes->values) &&
           (known >= kEnoughCodes || std::ranges::any_of(all_, is_in_states));
  }

  void add_absent(int at) {
    const Column& column = schema_.columns[at];
    if (column.name == "country" && has_zip_codes()) return add(column.name, "", "", "US");
    if (column.name == "order") return add(column.name, kOpenCell);
    const bool comes_from_rates =
        schema_.is_lanes() && column.name == "unit_cost" && guess_.field("distance") != nullptr;
    const auto candidates = guess_.candidates.find(at);
    if (candidates == guess_.candidates.end() && (!column.required || comes_from_rates)) return;
    is_needed_ = true;
    if (column.name == "leg") return add(column.name, "", "", "customer");
    add(column.name, kOpenCell);
    if (candidates == guess_.candidates.end()) return;
    for (const int field : candidates->second)
      text_ += draft_comment(
          fmt::format("candidate {}, which holds {}", quote(sheet_.fields[field].header), sheet_.sample(field)));
  }

  void add_order_lines() {
    const auto quantity = guess_.field_of.find(schema_.column("quantity"));
    if (table_ != "demand" || quantity == guess_.field_of.end() || count(guess_.field_of) == count(sheet_.fields))
      return;
    if (!sheet_.repeats_apart_from(quantity->second)) return;
    const bool has_copies = sheet_.repeats_apart_from(kNone);
    add("layout", "", "", has_copies ? kOpenCell : "lines");
    text_ += draft_comment(has_copies ? "candidate 'lines', which adds up the rows that are the same in every cell"
                                      : "some rows differ only in their quantity; the line above has them added up");
  }

  /// It has the name of a column that it is not, or is a number beside distances that does not sound like a price.
  [[nodiscard]] bool would_stop_reader(const SheetProfile::Field& field) const {
    return schema_.has(split_unit(field.header).first) ||
           (schema_.is_lanes() && guess_.field("distance") != nullptr && guess_.field("unit_cost") == nullptr &&
            field.is_numeric() && column_likeness(field.header, "unit_cost") == kUnlike);
  }

  void add_left_out() {
    std::vector<std::string> headers;
    for (int at = 0; at < count(sheet_.fields); ++at) {
      const SheetProfile::Field& field = sheet_.fields[at];
      const auto is_user = [&](const SheetGuess& one) { return one.sheet == &sheet_ && one.uses(at); };
      if (field.header.empty() || std::ranges::any_of(all_, is_user)) continue;
      headers.push_back(quote(field.header));
      if (would_stop_reader(field)) add("ignore", field.header);
    }
    if (!headers.empty())
      text_ += draft_comment(fmt::format("left out of {}: {}", table_, listed(headers, count(headers))));
  }

  const SheetGuess& guess_;
  const std::vector<SheetGuess>& all_;
  const SheetProfile& sheet_;
  const Schema& schema_;
  std::string table_;
  std::string text_;
  bool is_needed_ = false;
};

}  // namespace

std::string draft_mapping_of(const std::vector<NamedSheet>& sheets) {
  std::vector<SheetProfile> profiles;
  std::vector<std::string> left_out;
  const auto add_profile = [&](const NamedSheet& sheet) {
    try {
      if (!sheet.is_hidden && profiles.emplace_back(sheet).fields.empty()) profiles.pop_back();
    } catch (const InputError&) {
      left_out.push_back(quote(sheet.name) + " (it cannot be read)");
    }
  };
  for (const NamedSheet& sheet : sheets) {
    if (keyword(sheet.name) == "mapping") return {};
    if (!sheet.sheet || sheet.name.starts_with('#')) continue;
    for (const NamedSheet& own : sheet.sheets.empty() ? std::span(&sheet, 1) : std::span(sheet.sheets))
      add_profile(own);
  }
  const std::vector<SheetGuess> guesses = guess_tables(profiles);
  std::string text;
  for (const SheetGuess& guess : guesses) text += TableDraft(guess, guesses).text();
  if (text.empty()) return text;
  for (const SheetProfile& sheet : profiles) {
    if (std::ranges::count(guesses, &sheet, &SheetGuess::sheet) == 0) left_out.push_back(quote(sheet.source));
  }
  if (!left_out.empty()) text += draft_comment("left out: " + listed(left_out, count(left_out)));
  return fmt::format("{}\n{}", kMappingHeader, text);
}

std::string draft_mapping(const std::filesystem::path& instance, const ReadOptions& options) {
  if (options.format != Format::kTables || !options.mapping.empty()) return {};
  ReadOptions quiet = options;
  quiet.on_warning = nullptr;
  try {
    return draft_mapping_of(list_sheets(instance, quiet));
  } catch (const InputError&) {
    return {};  // The reader has reported it.
  }
}

}  // namespace echelon
