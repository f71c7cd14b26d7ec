#include "app/edit/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "app/edit/given_forms.hpp"
#include "files/io/column_meanings.hpp"
#include "files/io/network_reader.hpp"
#include "files/io/network_schema.hpp"
#include "files/io/network_writer.hpp"
#include "files/table/csv.hpp"
#include "files/table/text.hpp"
#include "model/distance_unit.hpp"
#include "model/shipment_sizes.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

Schema settings_as_columns() {
  Schema schema{.name = "settings", .columns = {}};
  for (const std::string& name : setting_names()) {
    const bool is_word = is_one_of(
        name,
        "sourcing source_by unlisted_lanes design distance_unit country title currency load_unit assignments cycle");
    schema.columns.push_back({name, is_word ? Column::Type::kText : Column::Type::kNumber});
  }
  add_meanings(schema);
  return schema;
}

OutputTable settings_as_rows(const DraftTable& settings) {
  return {"settings", {"setting", "value"}, [&settings](const RowSink& sink) {
            for (const std::string& name : setting_names()) {
              if (!settings.is_empty(0, name)) sink({name, settings.at(0, name)});
            }
          }};
}

NamedSheet sheet_of(const OutputTable& table, const ReadOptions& options) {
  const auto open = [text = std::make_shared<const std::string>(csv_text(table))] { return bytes_in_memory(*text); };
  return {.name = table.name,
          .sheet = csv_sheet(open, "the edited table " + table.name, options),
          .stated = {.layout = StatedLayout::kList}};
}

template <class Named, class Take>
void for_namesakes(const std::vector<Named>& before, std::vector<Named>& after, const Take& take) {
  std::unordered_map<std::string_view, int> positions;
  for (int at = 0; at < count(before); ++at) positions.emplace(before[at].name, at);
  for (Named& one : after) {
    if (const auto known = positions.find(one.name); known != positions.end()) take(known->second, one);
  }
}

void keep_what_no_table_says(const Network& before, Network& after) {
  after.distance_unit = before.distance_unit;
  after.customer_leg.per_customer = before.customer_leg.per_customer;
  for_namesakes(before.dcs, after.dcs, [&](int dc, Dc& edited) {
    const std::vector<DcSize>& sizes = before.dcs[dc].sizes;
    for_namesakes(sizes, edited.sizes, [&](int at, DcSize& size) { size.is_available = sizes[at].is_available; });
  });
  if (!shipments_matter(after)) return;
  const std::vector<double> loads = shipped_loads(before);
  for_namesakes(before.customers, after.customers, [&](int at, Customer& customer) {
    if (loads[at] > 0) customer.shipped_load = loads[at];
  });
}

}  // namespace

const Schema& draft_schema(const std::string& table) {
  static const Schema settings = settings_as_columns();
  return table == "settings" ? settings : *std::ranges::find(network_schemas(), table, &Schema::name);
}

const Column* column_named(const Schema& schema, std::string_view name) {
  const auto found = std::ranges::find_if(schema.columns, [&](const Column& column) {
    return !name.empty() && (column.name == name || column.name_in_miles == name);
  });
  const bool is_kept = found != schema.columns.end() && !is_one_of(name, "postcode city region line_speed");
  return is_kept ? &*found : nullptr;
}

std::string unknown_column(const Schema& schema, std::string_view name) {
  if (schema.has(name))
    return fmt::format("{} is not kept once the tables are read; use {}", quote(name),
                       name == "line_speed" ? "line_use" : "the area, the country or the coordinates");
  std::vector<std::string> names;
  names.reserve(schema.columns.size());
  for (const Column& column : schema.columns) names.push_back(column.name);
  return fmt::format("the {} table has no column {}{}", schema.name, quote(name), did_you_mean(name, names));
}

double NetworkDraft::km_per_unit() const { return echelon::km_per_unit(base_); }

const std::vector<OutputTable>& NetworkDraft::plain_tables() {
  if (plain_tables_.empty()) plain_tables_ = filled_tables(current());
  return plain_tables_;
}

DraftTable& NetworkDraft::table(const std::string& name) {
  if (tables_.contains(name)) return tables_.at(name);
  const auto plain = std::ranges::find(plain_tables(), name, &OutputTable::name);
  const bool starts_empty = plain == plain_tables_.end() || name == "settings";
  DraftTable& table = (starts_empty ? tables_.try_emplace(name, draft_schema(name))
                                    : tables_.try_emplace(name, draft_schema(name), *plain))
                          .first->second;
  if (name == "settings") {
    table.add_row();
    plain->rows([&](const std::vector<Value>& row) { table.set(0, std::get<std::string_view>(row[0]), row[1]); });
  }
  restore_given_form(current(), table);
  changes_at_first_[name] = table.changes();
  return table;
}

Network NetworkDraft::read_again() {
  ReadOptions options{.decimal = DecimalMark::kPoint, .places = places_};
  options.on_warning = [this](const std::string& text) { warnings_.push_back(text); };
  for (const std::string& name : tables_with_given_forms(current())) table(name);
  std::vector<NamedSheet> sheets;
  for (const OutputTable& plain : plain_tables()) {
    if (!tables_.contains(plain.name)) sheets.push_back(sheet_of(plain, options));
  }
  bool has_addresses = false;
  for (const auto& [name, own] : tables_) {
    if (own.rows() > 0) sheets.push_back(sheet_of(name == "settings" ? settings_as_rows(own) : own.output(), options));
    has_addresses = has_addresses || own.has_column("city") || own.has_column("postcode") || own.has_column("region");
  }
  Network network = read_tables("the edited tables", std::move(sheets), options,
                                {.looks_up_addresses = has_addresses, .is_plain = true});
  keep_what_no_table_says(current(), network);
  return network;
}

Network& NetworkDraft::network() {
  const auto has_changed = [&](const auto& entry) { return entry.second.changes() > changes_at_first_[entry.first]; };
  if (std::ranges::any_of(tables_, has_changed)) {
    edited_ = read_again();
  } else if (!edited_) {
    keep_shipment_sizes(edited_.emplace(base_));
  }
  tables_.clear();
  plain_tables_.clear();
  return *edited_;
}

std::vector<std::string> NetworkDraft::warnings_of(const Network& network) {
  NetworkDraft draft(network);
  draft.read_again();
  return draft.warnings_;
}

}  // namespace echelon
