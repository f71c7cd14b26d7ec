#include "files/io/draft_mapping.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "echelon/error.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/table_set.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// Looser than the hints in messages may be, since the user confirms the draft.
const std::map<std::string, std::vector<std::string>> kDraftWords{
    {"dcs", {"site", "hub", "location", "dc"}},
    {"demand", {"order", "sales", "shipment"}},
    {"customers", {"store", "shop"}},
    {"customer_lanes", {"freight", "lane", "transport", "route"}},
    {"dc", {"site", "hub", "name", "from", "origin"}},
    {"customer", {"store", "shop", "ship_to", "destination", "name", "to"}},
    {"fixed_cost", {"rent", "lease", "cost"}},
    {"quantity", {"demand", "volume", "units", "amount", "pallets", "tonnes"}},
    {"capacity", {"pallets", "max"}},
    {"unit_cost", {"rate", "freight"}}};

std::optional<std::string> loose_meaning(const std::string& text, const std::vector<std::string>& names) {
  if (std::ranges::count(names, split_unit(text).first) > 0) return split_unit(text).first;
  for (const std::string& name : names) {
    const auto words = kDraftWords.find(name);
    if (words != kDraftWords.end() && std::ranges::any_of(words->second, [&](const std::string& word) {
          return ("_" + keyword(text)).find("_" + word) != std::string::npos;
        }))
      return name;
  }
  return probable_meaning(text, names);
}

std::string draft_cell(const std::string& text) {
  std::string cell = looks_like_formula(text) ? "'" : "";
  for (const char letter : text)
    cell.append(letter == '"' ? 2 : 1, static_cast<unsigned char>(letter) < ' ' ? ' ' : letter);
  return text.find_first_of(",;\"") == std::string::npos ? cell : '"' + cell + '"';
}

std::vector<std::string> widest_row(Sheet& sheet) {
  const auto rows = sheet.open([](const Row&) { return 0; });
  std::vector<std::string> widest;
  Row row;
  for (int seen = 0; seen <= kRowsAboveHeader && rows->next(row); ++seen) {
    std::erase_if(row.cells, [](const Cell& cell) { return cell.text.empty(); });
    if (row.cells.size() <= widest.size()) continue;
    widest.clear();
    for (const Cell& cell : row.cells) widest.emplace_back(cell.text);
  }
  return widest;
}

/// Empty if the sheet is in order as it is.
std::string draft_table(const Schema& schema, const NamedSheet& source) {
  std::vector<std::string> left;
  left.reserve(schema.columns.size());
  for (const Column& column : schema.columns) left.push_back(column.name);
  std::vector<std::string> headers = widest_row(*source.sheet);
  std::erase_if(headers, [&](const std::string& header) { return std::erase(left, split_unit(header).first) > 0; });
  const auto is_missing = [&](const Column& column) {
    return column.required && std::ranges::count(left, column.name) > 0;
  };
  if (keyword(source.name) == schema.name && std::ranges::none_of(schema.columns, is_missing)) return {};
  std::string text = fmt::format("{},,{}\n", schema.name, draft_cell(source.file.empty() ? source.name : source.file));
  for (const std::string& header : headers) {
    const std::optional<std::string> column = loose_meaning(header, left);
    if (!column) continue;
    std::erase(left, *column);
    text += fmt::format("{},{},{}\n", schema.name, *column, draft_cell(header));
  }
  for (const Column& column : schema.columns)
    text += is_missing(column) ? fmt::format("{},{},\n", schema.name, column.name) : "";
  return text;
}

std::string draft_tables(const std::vector<NamedSheet>& sheets) {
  const auto has = [&](const std::string& name) {
    return std::ranges::any_of(sheets, [&](const NamedSheet& one) { return keyword(one.name) == name; });
  };
  if (has("mapping")) return {};
  std::vector<std::string> absent;
  for (const Schema& schema : network_schemas()) {
    if (!has(schema.name)) absent.push_back(schema.name);
  }
  std::string text;
  for (const NamedSheet& source : sheets) {
    if (!source.sheet || source.name.starts_with('#')) continue;
    auto schema = std::ranges::find(network_schemas(), keyword(source.name), &Schema::name);
    if (schema == network_schemas().end() && !(has("dcs") && has("demand")))
      schema = std::ranges::find(network_schemas(), loose_meaning(source.name, absent).value_or(""), &Schema::name);
    if (schema == network_schemas().end()) continue;
    std::erase(absent, schema->name);
    text += draft_table(*schema, source);
  }
  return text.empty() ? text : "table,column,source\n" + text;
}

}  // namespace

std::string draft_mapping(const std::filesystem::path& instance, const ReadOptions& options) {
  if (options.format != Format::kTables || !options.mapping.empty()) return {};
  ReadOptions quiet = options;
  quiet.on_warning = nullptr;
  try {
    return draft_tables(list_sheets(instance, quiet));
  } catch (const InputError&) {
    return {};  // The reader has reported it.
  }
}

}  // namespace echelon
