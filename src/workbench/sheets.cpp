#include "workbench/sheets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "files/io/network_schema.hpp"
#include "files/io/option_words.hpp"
#include "files/io/site_placer.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/sources.hpp"
#include "files/table/text.hpp"
#include "model/words.hpp"

namespace echelon::workbench {
namespace {

namespace fs = std::filesystem;

enum MappingCell : std::uint8_t { kTable, kColumn, kSource };
constexpr int kRowsOnPage = 50;
constexpr int kMostCellsTyped = 6000;
constexpr int kMostColumnsShown = 200;

std::unique_ptr<RowSource> rows_of(Sheet& sheet) {
  return sheet.open([](const Row& /*row*/) { return 0; });
}

std::vector<std::string> texts_of(const Row& row) {
  std::vector<std::string> texts;
  for (int at = 0; at < std::min(count(row.cells), kMostColumnsShown); ++at)
    texts.emplace_back(unguarded(row.cells[at].text));
  return texts;
}

/// Whether a text file can hold all that the row means.
bool is_mere_text(const Row& row) {
  const auto is_text = [](const Cell& cell) {
    const bool has_format = cell.format != nullptr && (cell.format->is_date || cell.format->is_percent ||
                                                       cell.format->shown_in != 1 || !cell.format->currency.empty());
    return cell.kind != Cell::Kind::kUnusable && cell.origin == Cell::Origin::kOwn && !has_format;
  };
  return !row.is_hidden && count(row.cells) <= kMostColumnsShown && std::ranges::all_of(row.cells, is_text);
}

/// Of the first rows, the one with the most cells after the first, which a matrix may leave empty.
void add_header(Sheet& sheet, Json& entry) {
  const auto source = rows_of(sheet);
  std::ptrdiff_t widest = -1;
  Row row;
  for (int at = 0; at <= kRowsAboveHeader && source->next(row); ++at) {
    const auto width =
        std::count_if(row.cells.begin() + 1, row.cells.end(), [](const Cell& cell) { return !cell.text.empty(); });
    if (width <= widest) continue;
    widest = width;
    entry["header_row"] = row.number;
    entry["headers"] = texts_of(row);
  }
  for (const Json& header : entry["headers"])
    entry["plain_headers"].push_back(split_unit(header.get<std::string>()).first);
}

std::string table_by_name(const NamedSheet& sheet) {
  const auto is_it = [&](const Schema& schema) { return schema.is_named(keyword(sheet.name)); };
  return std::ranges::any_of(network_schemas(), is_it) ? keyword(sheet.name) : "";
}

bool names(const std::string& source, const NamedSheet& sheet) {
  return keyword(source) == keyword(sheet.file) || keyword(source) == keyword(sheet.name);
}

}  // namespace

Sheets::Sheets(StudyFolder& folder) : folder_(folder) {
  const Json reading = folder.ledger()["reading"];
  options_.encoding = reading.value("encoding", "");
  if (const std::string mark = reading.value("decimal", ""); !mark.empty())
    options_.decimal = decimal_mark_named("decimal", mark);
  if (fs::exists(folder.own("mapping.csv"))) options_.mapping = folder.own("mapping.csv");
  for (const fs::directory_entry& entry : fs::directory_iterator(folder.root())) {
    if (!entry.is_directory()) std::ignore = folder.inside(entry.path().filename());
  }
  options_.places = geonames_files(folder.root());
  files_ = list_sheets(folder.root(), options_);
  for (const NamedSheet& file : files_) {
    if (!file.sheet || std::ranges::count(options_.places, folder.root() / file.file) > 0) continue;
    std::ranges::copy(file.sheets.empty() ? std::span(&file, 1) : std::span(file.sheets), std::back_inserter(sheets_));
  }
}

std::vector<std::string> Sheets::option_words() const {
  std::vector<std::string> words;
  if (!options_.mapping.empty()) words = {"--mapping", folder_.without_root(options_.mapping)};
  const Json reading = folder_.ledger()["reading"];
  for (const std::string option : {"encoding", "decimal"}) {
    if (const std::string value = reading.value(option, ""); !value.empty())
      words.insert(words.end(), {"--" + option, value});
  }
  return words;
}

const NamedSheet* Sheets::find(const std::string& source) const {
  const auto found = std::ranges::find(sheets_, source, &NamedSheet::file);
  return found == sheets_.end() ? nullptr : &*found;
}

Json Sheets::list() const {
  Json all = Json::array();
  for (const NamedSheet& sheet : sheets_) {
    if (keyword(sheet.name) == "mapping") continue;
    const std::string file =
        fs::exists(folder_.root() / sheet.file) ? sheet.file : sheet.file.substr(0, sheet.file.rfind('!'));
    Json& entry = all.emplace_back(Json{{"source", sheet.file},
                                        {"name", sheet.name},
                                        {"file", file},
                                        {"place", folder_.without_root(sheet.sheet->place())},
                                        {"origin", folder_.origin_of(file)},
                                        {"table", table_by_name(sheet)},
                                        {"headers", Json::array()},
                                        {"plain_headers", Json::array()}});
    try {
      add_header(*sheet.sheet, entry);
    } catch (const InputError& error) {
      entry["fault"] = folder_.without_root(error.what());
    }
  }
  return all;
}

Json Sheets::page(const std::string& source, std::int64_t first_row) const {
  const NamedSheet* sheet = find(source);
  if (sheet == nullptr) throw InputError("there is no file or sheet " + quote(source));
  Json whole = Json::array();
  Json some = Json::array();
  bool can_be_edited = true;
  int cells = 0;
  const auto rows = rows_of(*sheet->sheet);
  for (Row row; (can_be_edited || count(some) <= kRowsOnPage) && rows->next(row);) {
    can_be_edited = can_be_edited && (cells += count(row.cells)) <= kMostCellsTyped && is_mere_text(row);
    if (can_be_edited) whole.push_back({{"number", row.number}, {"cells", texts_of(row)}});
    if (row.number >= first_row && count(some) <= kRowsOnPage)
      some.push_back({{"number", row.number}, {"cells", texts_of(row)}});
  }
  const bool has_more = !can_be_edited && count(some) > kRowsOnPage;
  if (has_more) some.erase(kRowsOnPage);
  return {{"rows", can_be_edited ? whole : some}, {"can_be_edited", can_be_edited}, {"has_more", has_more}};
}

TextRows Sheets::mapping() const {
  if (!options_.mapping.empty()) return mapping_lines(*single_sheet(options_.mapping, "mapping", options_)[0].sheet);
  const auto own = std::ranges::find(sheets_, "mapping", [](const NamedSheet& one) { return keyword(one.name); });
  return own == sheets_.end() ? TextRows{} : mapping_lines(*own->sheet);
}

/// At the top, where every command finds it, unless the user's own is there.
void Sheets::save_mapping(TextRows lines) {
  const auto is_users = [&](const NamedSheet& one) {
    return keyword(one.name) == "mapping" && folder_.origin_of(one.file) != "typed";
  };
  const bool goes_aside = !options_.mapping.empty() || std::ranges::any_of(sheets_, is_users);
  const std::vector<std::string_view> header = split(kMappingHeader, ',');
  lines.emplace(lines.begin(), header.begin(), header.end());
  write_rows(lines, goes_aside ? folder_.own("mapping.csv") : folder_.claim("mapping.csv", "typed"));
}

std::string Sheets::name_for_copy(const NamedSheet& sheet) const {
  std::string name = sheet.name + " (edited).csv";
  for (int copy = 2; fs::exists(folder_.root() / name); ++copy)
    name = fmt::format("{} (edited {}).csv", sheet.name, copy);
  return name;
}

std::string Sheets::save_sheet(const std::string& source, const TextRows& rows) {
  const NamedSheet* sheet = find(source);
  if (sheet == nullptr && !source.ends_with(".csv")) throw InputError(quote(source) + " is not the name of a CSV file");
  // What 1.250 means may hang on the delimiter.
  const char delimiter = sheet == nullptr ? ',' : rows_of(*sheet->sheet)->delimiter();
  const bool is_copy = sheet != nullptr && folder_.origin_of(source) != "typed";
  std::string name = is_copy ? name_for_copy(*sheet) : source;
  write_rows(rows, folder_.claim(name, "typed"), delimiter == 0 ? ',' : delimiter);
  if (!is_copy) return name;
  TextRows lines = mapping();
  bool has_other_source = false;
  for (std::vector<std::string>& line : lines) {
    if (!line[kColumn].empty() || keyword(line[kTable]) == "ignore") continue;
    has_other_source = has_other_source || keyword(line[kTable]) == table_by_name(*sheet);
    if (names(line[kSource], *sheet)) line[kSource] = name;
  }
  if (!table_by_name(*sheet).empty() && !has_other_source) lines.push_back({table_by_name(*sheet), "", name});
  lines.push_back({"ignore", "", source});
  save_mapping(std::move(lines));
  return name;
}

TextRows mapping_lines(Sheet& sheet) {
  const std::vector<std::string_view> columns = split(kMappingHeader, ',');
  const auto source = rows_of(sheet);
  std::vector<std::string> header;
  TextRows lines;
  for (Row row; source->next(row);) {
    const std::vector<std::string> cells = texts_of(row);
    if (std::ranges::count(header, "table") == 0) {
      header.clear();
      std::ranges::transform(cells, std::back_inserter(header), keyword);
      continue;
    }
    std::vector<std::string>& line = lines.emplace_back(columns.size());
    for (int at = 0; at < count(columns); ++at) {
      const auto position = std::ranges::find(header, columns[at]) - header.begin();
      if (position < std::min(count(cells), count(header))) line[at] = cells[position];
    }
  }
  return lines;
}

std::string stamp_of(const StudyFolder& folder) {
  std::set<fs::path> files(fs::directory_iterator(folder.root()), {});
  files.insert(folder.root() / StudyFolder::kOwnFolder / "mapping.csv");
  std::string text = to_text(folder.ledger()["reading"]);
  for (const fs::path& file : files) {
    std::error_code gone;
    if (!fs::is_regular_file(file, gone) || file.filename().string().starts_with('.') || file.extension() == ".html")
      continue;
    text += fmt::format("{} {} {}\n", file.string(), fs::file_size(file, gone),
                        fs::last_write_time(file, gone).time_since_epoch().count());
  }
  return std::to_string(std::hash<std::string>{}(text));
}

}  // namespace echelon::workbench
