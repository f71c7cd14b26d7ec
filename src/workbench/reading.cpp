#include "workbench/reading.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/edit/draft.hpp"
#include "app/report/page.hpp"
#include "files/io/draft_mapping.hpp"
#include "files/io/network_reader.hpp"
#include "files/io/network_schema.hpp"
#include "files/io/network_writer.hpp"
#include "files/table/csv.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/text.hpp"
#include "files/table/text_list.hpp"
#include "model/deadline.hpp"
#include "model/random.hpp"
#include "model/rules.hpp"
#include "workbench/sheets.hpp"

namespace echelon::workbench {
namespace {

NamedSheet mapping_in_memory(std::string text, const ReadOptions& options) {
  const auto open = [bytes = std::make_shared<const std::string>(std::move(text))] { return bytes_in_memory(*bytes); };
  return {"mapping", csv_sheet(open, "the draft", options)};
}

std::vector<NamedSheet> without_mapping(std::vector<NamedSheet> files) {
  const auto is_mapping = [](const NamedSheet& one) { return keyword(one.name) == "mapping"; };
  std::erase_if(files, is_mapping);
  for (NamedSheet& file : files) std::erase_if(file.sheets, is_mapping);
  return files;
}

/// Those of the draft, for the tables and the files of which the mapping says nothing.
TextRows proposed_lines(const Sheets& sheets, const TextRows& mapping) {
  std::set<std::string> mentioned;
  for (const std::vector<std::string>& line : mapping)
    mentioned.insert({keyword(line[0]), keyword(line[1].empty() ? line[2] : "")});
  const NamedSheet draft = mapping_in_memory(draft_mapping_of(without_mapping(sheets.files())), sheets.options());
  TextRows lines;
  bool is_new = false;
  for (std::vector<std::string>& line : mapping_lines(*draft.sheet)) {
    if (!line[0].starts_with('#') && line[1].empty())
      is_new = !mentioned.contains(line[0]) && !mentioned.contains(keyword(line[2]));
    if (is_new && !line[0].starts_with("# left out")) lines.push_back(std::move(line));
  }
  return lines;
}

/// What it finds goes into `data`.
std::optional<Network> read_into(Json& data, std::vector<NamedSheet> files, ReadOptions options,
                                 const StudyFolder& folder) {
  for (const char* list : {"accounts", "warnings", "errors", "placements"}) data[list] = Json::array();
  options.on_warning = [&](const std::string& text) { data["warnings"].push_back(folder.without_root(text)); };
  options.on_table = [&](const std::string& table, const std::string& text) {
    data["accounts"].push_back({table, folder.without_root(text)});
  };
  options.on_placement = [&](const Placement& one) {
    const Json at = one.location ? Json{one.location->latitude, one.location->longitude} : Json();
    data["placements"].push_back({one.table, one.site, at, one.placed_by, one.place, one.remark});
  };
  try {
    return read_tables(folder.root().string(), std::move(files), options);
  } catch (const InputError& error) {
    const std::string faults = folder.without_root(error.what());
    for (const std::string_view fault : split(faults, '\n')) data["errors"].push_back(fault);
    return std::nullopt;
  }
}

std::string hash_of_tables(const Network& network) {
  std::uint64_t hash = 0;
  for (const auto& table : fingerprint(network)) hash = combine(hash, table.second);
  for (const Assignment& row : network.today)
    hash =
        combine(hash, hash_of(fmt::format("{} {} {} {} {}", row.customer, row.dc, row.share, row.product, row.plant)));
  return std::to_string(combine(hash, hash_of(to_text(page_words(network)))));
}

/// Such as country=PL.
Json usual_conditions(const Network& network) {
  constexpr int kMostOffered = 500;
  std::set<std::string> found;
  const auto add = [&](const char* key, const std::string& name) {
    if (!name.empty() && count(found) < kMostOffered) found.insert(key + name);
  };
  const auto add_places = [&](const auto& sites) {
    for (const auto& site : sites) {
      add("country=", site.country);
      add("area=", site.area);
    }
  };
  add_places(network.customers);
  add_places(network.dcs);
  add_places(network.plants);
  for (const Group& group : network.groups) add("group=", group.name);
  for (const Product& product : network.products) add("product=", product.name);
  for (const std::string& mode : network.modes) add("mode=", mode);
  return found;
}

Json outline_of(const Network& network) {
  Json tables = Json::array();
  for (const OutputTable& table : filled_tables(network)) tables.push_back(table.name);
  Json periods = Json::array();
  for (const Period& period : network.periods) periods.push_back(period.name);
  Json dcs = Json::array();
  for (const Dc& dc : network.dcs) dcs.push_back(dc.name);
  return {{"words", page_words(network)},
          {"tables", tables},
          {"periods", periods},
          {"conditions", usual_conditions(network)},
          {"dcs", dcs},
          {"customers", network.customers.size()},
          {"plants", network.plants.size()},
          {"products", network.products.size()},
          {"has_today", !network.today.empty()},
          {"planar", network.planar}};
}

void read_files(StudyFolder& folder, const std::atomic<bool>* cancel, Reading& reading, Json& data) {
  const Sheets sheets(folder);
  reading.options = sheets.options();
  reading.options.on_progress = [cancel] { Deadline(Clock::now(), kInfinity, cancel).throw_if_passed(); };
  data.update({{"sheets", sheets.list()}, {"options", sheets.option_words()}});
  TextRows mapping = sheets.mapping();
  data["mapping"] = mapping;
  reading.network = read_into(data, sheets.files(), reading.options, folder);
  const TextRows proposed = reading.network ? TextRows{} : proposed_lines(sheets, mapping);
  if (proposed.empty()) return;
  mapping.insert(mapping.end(), proposed.begin(), proposed.end());
  data.update({{"mapping", mapping}, {"is_draft", true}});
  std::string text(kMappingHeader);
  for (const std::vector<std::string>& line : mapping)
    text += "\n" + mapping_line(mapping_cell(line[0]), mapping_cell(line[1]), line[2], mapping_cell(line[3]), line[4]);
  ReadOptions with_draft = reading.options;
  with_draft.mapping.clear();
  std::vector<NamedSheet> files = without_mapping(sheets.files());
  files.push_back(mapping_in_memory(text + "\n", reading.options));
  read_into(data, std::move(files), with_draft, folder);
}

}  // namespace

Reading read_study(StudyFolder& folder, const std::atomic<bool>* cancel) {
  Reading reading{.stamp = stamp_of(folder)};
  Json data{{"stamp", reading.stamp}, {"reading", folder.ledger()["reading"]}, {"is_draft", false}};
  for (const char* list : {"sheets", "options", "mapping", "accounts", "warnings", "errors", "placements"})
    data[list] = Json::array();
  try {
    read_files(folder, cancel, reading, data);
  } catch (const InputError& error) {
    data["errors"].push_back(folder.without_root(error.what()));
  }
  if (reading.network) {
    reading.tables = hash_of_tables(*reading.network);
    reading.sources.add_path(folder.root());
    for (const Json& warning : data["warnings"]) reading.sources.assume(warning);
    data.update({{"network", outline_of(*reading.network)}, {"tables", reading.tables}});
  }
  reading.page_data = to_text(data);
  return reading;
}

Json vocabulary() {
  Json tables = Json::object();
  for (const Schema& schema : network_schemas()) {
    Json& table = tables[schema.name] = {{"columns", Json::array()},
                                         {"required", Json::array()},
                                         {"usual", Json::array()},
                                         {"figures", Json::array()},
                                         {"distances", schema.distance_table}};
    for (const Column& column : schema.columns) {
      table["columns"].push_back(column.name);
      if (!column.name_in_miles.empty()) table["columns"].push_back(column.name_in_miles);
      if (column.required) table["required"].push_back(column.name);
      const bool is_rare = column.is_of_further_rule || column.is_of_address || !column.needs_table.empty() ||
                           column.type == Column::Type::kCoordinate;
      if (!is_rare && count(table["usual"]) < 8) table["usual"].push_back(column.name);
    }
    for (const Column& column : draft_schema(schema.name).columns) {
      if (!holds_words(column) && !column.is_position() &&
          column_named(draft_schema(schema.name), column.name) != nullptr)
        table["figures"].push_back(column.name);
    }
  }
  return {{"tables", tables},
          {"words", {{"setting", setting_names()}, {"leg", leg_words()}, {"status", status_words()}}}};
}

}  // namespace echelon::workbench
