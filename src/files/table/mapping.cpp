#include "files/table/mapping.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "files/table/mapping_line.hpp"
#include "files/table/table.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

enum MappingColumn : std::uint8_t { kMappedTable, kMappedColumn, kMappedSource, kMappedScale, kMappedValue };

/// What may stand in a mapping in place of a column.
const std::vector<std::string> kDirectives{"where",  "where_year",  "skip",      "keep",      "ignore",
                                           "layout", "hidden_rows", "period_by", "date_order"};
constexpr std::string_view kTranslate = "translate_";

class MappingReader {
 public:
  MappingReader(const std::vector<NamedSheet>& sheets, const std::vector<Schema>& schemas)
      : sheets_(sheets), schemas_(schemas) {
    for (const Schema& schema : schemas) {
      names_.push_back(schema.name);
      if (!schema.distance_table.empty()) names_.push_back(schema.distance_table);
    }
    names_.emplace_back("ignore");
  }

  void read_row(Table& table) {
    std::string name = keyword(table.text(kMappedTable));
    if (std::ranges::none_of(schemas_, [&](const Schema& one) { return one.has_part(name); }))
      name = names_[table.choice(kMappedTable, names_)];
    if (!table.row_is_sound()) return;
    const std::string word = keyword(table.text(kMappedColumn));
    const int chosen = word == "layout" ? kMappedValue : kMappedSource;
    if (table.text(chosen) == kOpenCell && !word.starts_with(kTranslate))
      return table.fault(
          chosen, "the draft leaves this open. Put one of the candidates here, or if none is right, delete the line");
    if (name == "ignore") return ignored_.push_back(read_sheet(table));
    NamedSheet& entry =
        tables_.try_emplace(name, NamedSheet{.name = name, .sheet = nullptr, .stated = {.is_mapped = true}})
            .first->second;
    if (table.is_empty(kMappedColumn)) return read_source(table, entry);
    const Schema& schema = schema_of(name);
    if (word.starts_with(kTranslate) && schema.has(word.substr(kTranslate.size())))
      return entry.stated.translations.push_back({word.substr(kTranslate.size()),
                                                  std::string(table.text(kMappedSource)),
                                                  std::string(table.text(kMappedValue))});
    std::vector<std::string> words = kDirectives;
    for (const Column& column : schema.columns) {
      words.push_back(column.name);
      if (!column.name_in_miles.empty()) words.push_back(column.name_in_miles);
    }
    const int at = table.choice(kMappedColumn, words);
    if (!table.row_is_sound()) return;
    if (at < count(kDirectives)) return read_directive(table, words[at], schema, entry.stated);
    const auto is_named = [&](const Column& one) { return one.name == words[at] || one.name_in_miles == words[at]; };
    const Column& column = *std::ranges::find_if(schema.columns, is_named);
    read_column(table, column, column.name != words[at], entry.stated);
  }

  std::vector<NamedSheet> result(TableSet& set) {
    std::vector<NamedSheet> sheets;
    for (auto& [name, entry] : tables_) {
      if (!entry.sheet && !find(name).empty() && !find(name).front()->name.starts_with('#'))
        entry.sheet = find(name).front()->sheet;
      if (!entry.sheet)
        set.faults().add(fmt::format("{}: names no source for the {} table, and there is no file or sheet of that name",
                                     set.place(), name));
    }
    set.faults().throw_if_any();
    for (const auto& [name, entry] : tables_) {
      Statements& stated = sheets.emplace_back(entry).stated;
      for (const auto& [other_name, other] : tables_) {
        if (other_name != name && other.sheet == entry.sheet) add_fellow(other, stated);
      }
    }
    for (const NamedSheet& entry : sheets_) {
      if (entry.sheet && std::ranges::count(ignored_, entry.sheet) > 0) continue;
      const auto is_source = [&](const NamedSheet& one) {
        return std::ranges::any_of(tables_, [&](const auto& table) { return table.second.sheet == one.sheet; });
      };
      const bool used = is_source(entry) || std::ranges::any_of(entry.sheets, is_source);
      if (!used && !tables_.contains(keyword(entry.name))) sheets.push_back(entry);
      if (!used && entry.sheet && tables_.contains(keyword(entry.name)))
        set.warn(entry.sheet->place() + ": is ignored, since the mapping names another source");
    }
    return sheets;
  }

 private:
  [[nodiscard]] const Schema& schema_of(const std::string& table) const {
    return *std::ranges::find_if(schemas_,
                                 [&](const Schema& one) { return one.is_named(table) || one.has_part(table); });
  }

  /// Those that have this name, as a file or else without its extension.
  [[nodiscard]] std::vector<const NamedSheet*> find(std::string_view source) const {
    std::vector<const NamedSheet*> found;
    const std::string name = keyword(source);
    for (const auto& [own, key] : {std::pair(&NamedSheet::file, name), std::pair(&NamedSheet::name, name),
                                   std::pair(&NamedSheet::name, "#" + name)}) {
      for (const NamedSheet& entry : sheets_) {
        if (entry.sheet && !name.empty() && keyword(entry.*own) == key) found.push_back(&entry);
      }
      if (!found.empty()) break;
    }
    return found;
  }

  /// With the headers that it takes from its source, by the mapping or by their own names.
  void add_fellow(const NamedSheet& table, Statements& stated) const {
    const Schema& schema = schema_of(table.name);
    stated.fellow_tables.push_back(schema.name);
    std::vector<std::string>& headers = stated.headers_of_others;
    for (const MappedColumn& column : table.stated.columns) headers.push_back(keyword(column.header));
    for (const RowChoice& choice : table.stated.wanted) headers.push_back(keyword(choice.header));
    for (const Column& column : schema.columns) {
      if (column.needs_table.empty()) headers.push_back(column.name);
    }
  }

  std::shared_ptr<Sheet> read_sheet(Table& table) const {
    if (!table.is_empty(kMappedScale) || !table.is_empty(kMappedValue))
      table.fault(kMappedColumn, "a scale or a value needs a column");
    const std::vector<const NamedSheet*> found = find(table.text(kMappedSource));
    if (found.empty()) table.fault(kMappedSource, "there is no file or sheet " + quote(table.text(kMappedSource)));
    if (count(found) > 1 && found[1]->file.find('!') != std::string::npos)
      table.fault(kMappedSource, fmt::format("this could be {} or {}; write one of those", quote(found[0]->file),
                                             quote(found[1]->file)));
    return found.empty() ? nullptr : found.front()->sheet;
  }

  void read_source(Table& table, NamedSheet& entry) const {
    if (entry.sheet)
      table.fault(kMappedSource, "this table has a source already" +
                                     (schema_of(entry.name).has_parts ? "; call the next " + entry.name + "_2" : ""));
    entry.sheet = read_sheet(table);
    entry.stated.has_own_names = true;
  }

  static void read_column(Table& table, const Column& column, bool is_in_miles, Statements& stated) {
    MappedColumn mapped{.column = column.name,
                        .header = std::string(table.text(kMappedSource)),
                        .value = std::string(table.text(kMappedValue)),
                        .place = table.place(kMappedSource),
                        .is_in_miles = is_in_miles};
    if (!table.is_empty(kMappedScale)) mapped.scale = table.amount(kMappedScale, 1);
    if (!table.row_is_sound()) return;
    if (std::ranges::count(stated.columns, column.name, &MappedColumn::column) > 0)
      table.fault(kMappedColumn, "this column is mapped twice");
    if (mapped.scale.value_or(1) != 1 && column.type == Column::Type::kText)
      table.fault(kMappedScale, "only numbers can be scaled");
    stated.has_own_names = stated.has_own_names || !mapped.header.empty();
    stated.columns.push_back(std::move(mapped));
  }

  static int stated_word(Table& table, const std::vector<std::string>& words) {
    if (table.is_empty(kMappedValue)) table.fault(kMappedValue, "the cell is empty; write one of " + listed(words));
    return table.choice(kMappedValue, words);
  }

  static void read_directive(Table& table, const std::string& word, const Schema& schema, Statements& stated) {
    const RowChoice choice{std::string(table.text(kMappedSource)), std::string(table.text(kMappedValue)),
                           table.place(kMappedSource), word == "where_year"};
    if (!table.is_empty(kMappedScale))
      table.fault(kMappedScale, "only numbers can be scaled; a value goes in the column 'value'");
    if (is_one_of(word, "where where_year ignore period_by") && choice.header.empty())
      table.fault(kMappedSource, "the cell is empty, and a header is required");
    if (word.starts_with("where")) stated.wanted.push_back(choice);
    if (word == "skip") stated.unwanted.push_back(choice);
    if (word == "keep") stated.kept_names.push_back(name_key(choice.value));
    if (word == "ignore") stated.ignored_headers.push_back(keyword(choice.header));
    if (word == "hidden_rows") stated.hidden_rows = static_cast<HiddenRows>(1 + stated_word(table, {"keep", "skip"}));
    if (word == "date_order")
      stated.date_order = static_cast<DateOrder>(1 + stated_word(table, {"day_first", "month_first"}));
    if (word == "period_by") {
      if (!schema.has("period")) table.fault(kMappedColumn, "this table has no periods");
      stated.period_by = static_cast<Grain>(stated_word(table, {"month", "quarter", "year"}));
      stated.columns.push_back({.column = "period", .header = choice.header, .place = choice.place});
    }
    if (word != "layout") return;
    stated.layout = static_cast<StatedLayout>(1 + stated_word(table, {"list", "matrix", "lines", "repeats"}));
    if (stated.layout == StatedLayout::kMatrix && !schema.may_be_matrix && !schema.may_be_grid)
      table.fault(kMappedValue, "this table cannot be a matrix");
    if (stated.layout >= StatedLayout::kLines && !schema.sums_rows())
      table.fault(kMappedValue, "this table's rows cannot be added up");
  }

  const std::vector<NamedSheet>& sheets_;
  const std::vector<Schema>& schemas_;
  std::vector<std::string> names_;
  std::map<std::string, NamedSheet> tables_;
  std::vector<std::shared_ptr<Sheet>> ignored_;
};

}  // namespace

std::vector<NamedSheet> apply_mapping(std::vector<NamedSheet> sheets, const std::vector<Schema>& schemas,
                                      const ReadOptions& options) {
  sheets = with_all_sheets(std::move(sheets), schemas, options);
  std::vector<NamedSheet> own;
  std::erase_if(sheets, [&](const NamedSheet& entry) {
    if (keyword(entry.name) == "mapping" && entry.sheet) own.push_back(entry);
    return keyword(entry.name) == "mapping" || (entry.sheet && entry.sheet->place() == options.mapping.string());
  });
  if (!options.mapping.empty()) own = single_sheet(options.mapping, "mapping", options);
  if (own.empty()) return sheets;
  const std::string place = own[0].sheet->place();
  // It is none of the network's tables.
  ReadOptions quiet = options;
  quiet.on_table = nullptr;
  TableSet set(
      place, std::move(own),
      {{.name = "mapping",
        .columns =
            {{"table", Column::Type::kText, true}, {"column"}, {"source"}, {"scale", Column::Type::kNumber}, {"value"}},
        .is_hand_made = true,
        .is_typed_by_line = true}},
      quiet, false);
  MappingReader reader(sheets, schemas);
  for (Table table(set, "mapping"); table.next();) reader.read_row(table);
  set.faults().throw_if_any();
  return reader.result(set);
}

}  // namespace echelon
