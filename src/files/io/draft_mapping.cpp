#include "files/io/draft_mapping.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "echelon/error.hpp"
#include "files/io/sheet_guess.hpp"
#include "files/io/vocabulary.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/table_set.hpp"
#include "files/table/text.hpp"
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
    is_needed_ = keyword(sheet_.name) != table_;
    add("", sheet_.source);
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
  }

  void add_column(int at) {
    const Column& column = schema_.columns[at];
    const SheetProfile::Field* field = guess_.field(column.name);
    if (field == nullptr) return add_absent(column);
    if (column.is_of_address && guess_.field("latitude") != nullptr) return;
    const std::string name = split_unit(field->header).first;
    const bool is_in_miles = !name.empty() && name == column.name_in_miles;
    is_needed_ = is_needed_ || (name != column.name && !is_in_miles);
    const double multiple =
        column.type == Column::Type::kText ? 1 : read_unit(field->header, column.dimension, true).multiple;
    add(is_in_miles ? name : column.name, field->header, multiple == 1 ? "" : fmt::format("{}", multiple));
  }

  void add_absent(const Column& column) {
    const SheetProfile::Field* postcode = guess_.field("latitude") == nullptr ? guess_.field("postcode") : nullptr;
    if (column.name == "country" && postcode != nullptr && keyword(postcode->header).find("zip") != std::string::npos)
      return add(column.name, "", "", "US");
    const bool comes_from_rates =
        schema_.is_lanes() && column.name == "unit_cost" && guess_.field("distance") != nullptr;
    if (!column.required || comes_from_rates) return;
    is_needed_ = true;
    if (column.name == "leg") return add(column.name, "", "", "customer");
    add(column.name, "");
    text_ += draft_comment("name the header for " + column.name + " in the line above");
  }

  void add_order_lines() {
    const auto quantity = guess_.field_of.find(schema_.column("quantity"));
    if (table_ != "demand" || quantity == guess_.field_of.end() || count(guess_.field_of) == count(sheet_.fields))
      return;
    if (!sheet_.repeats_apart_from(quantity->second)) return;
    add("layout", "", "", "lines");
    text_ += draft_comment("some rows differ in their quantity at most; the line above has them added up");
  }

  /// It has the name of a column that it is not, or is a number that could pass for an absent cost and plainly is none.
  [[nodiscard]] bool would_stop_reader(const SheetProfile::Field& field) const {
    if (schema_.has(split_unit(field.header).first)) return true;
    if (!field.is_numeric()) return false;
    const auto is_absent_cost = [&](const Column& column) {
      return (column.never_guessed || (schema_.is_lanes() && column.name == "unit_cost")) &&
             guess_.field(column.name) == nullptr;
    };
    const bool sounds_like_cost =
        column_likeness(field.header, "fixed_cost") > kUnlike || column_likeness(field.header, "unit_cost") > kUnlike;
    return std::ranges::any_of(schema_.columns, is_absent_cost) && !sounds_like_cost &&
           (schema_.is_lanes() || is_field_word(field.header));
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
  for (const NamedSheet& sheet : sheets) {
    if (keyword(sheet.name) == "mapping") return {};
    if (!sheet.sheet || sheet.name.starts_with('#')) continue;
    try {
      if (profiles.emplace_back(sheet).fields.empty()) profiles.pop_back();
    } catch (const InputError&) {
      left_out.push_back(quote(sheet.name) + " (it cannot be read)");
    }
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
