#include "app/edit/short_forms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "files/io/names.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/text.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

using Kind = ShortForm::Kind;

ShortForm setting(std::string_view name, std::string_view sentence) {
  return {name, Kind::kSetSetting, "", "", sentence};
}

struct Cells {
  Target target;
  bool is_emptied;
};

std::vector<Cells> cells_of(const ShortForm& form) {
  std::vector<Cells> all;
  if (form.word == "scale_freight") {
    for (const Target& target : prices_in(kFreightTables)) all.push_back({target, false});
  }
  const std::string cells =
      form.kind == Kind::kSetSetting ? fmt::format("settings.{0} periods.{0}!", form.word) : std::string(form.cells);
  for (const std::string_view one : split(cells, ' ')) {
    const std::string table(one.substr(0, one.find('.')));
    const std::string column(one.substr(table.size() + 1, one.find_first_of("?!") - table.size() - 1));
    for (const Schema& schema : network_schemas()) {
      if ((table == "lanes" ? schema.is_lanes() : schema.name == table) && draft_schema(schema.name).has(column))
        all.push_back(
            {{.table = schema.name, .column = column, .only_filled = one.ends_with('?')}, one.ends_with('!')});
    }
  }
  return all;
}

std::vector<std::string> modes_in(NetworkDraft& draft) {
  std::set<std::string_view> modes;
  for (const std::string_view name : split(kFreightTables, ' ')) {
    const DraftTable& table = draft.table(std::string(name));
    for (int row = 0; row < table.rows(); ++row) modes.insert(table.text(row, "mode"));
  }
  modes.erase("");
  return {modes.begin(), modes.end()};
}

void keep_leg_or_mode(const std::string& item, std::vector<Cells>& all, NetworkDraft& draft) {
  std::vector<std::string> known = modes_in(draft);
  const bool is_mode = std::ranges::count(known, composed(item), composed) > 0;
  // These two legs came later than modes that may have their names.
  const bool is_leg =
      std::ranges::count(leg_words(), keyword(item)) > 0 && !(is_mode && is_one_of(keyword(item), "direct transfer"));
  if (!is_leg && !is_mode) {
    known.insert(known.begin(), leg_words().begin(), leg_words().end());
    throw EditError(EditError::About::kItem,
                    quote(item) + " is neither a leg (supplier, plant, customer, direct, transfer) nor a mode" +
                        did_you_mean(item, known));
  }
  std::erase_if(all, [&](const Cells& one) {
    return is_leg && one.target.table.ends_with("_lanes") && one.target.table != keyword(item) + "_lanes";
  });
  for (Cells& one : all) {
    if (!is_leg || !one.target.table.ends_with("_lanes")) one.target.where = {{is_leg ? "leg" : "mode", item}};
  }
}

void keep_item(const ShortForm& form, const std::string& item, Conditions where, std::vector<Cells>& all,
               NetworkDraft& draft) {
  const std::string kind(form.item);
  Target& first = all.front().target;
  first.must_match = !where.empty() || first.table == kind + "s";
  first.only_filled = false;
  if (!item.empty()) {
    const int row = row_of_item(kind, item, draft);
    where.push_back({kind, std::string(draft.table(kind + "s").text(row, kind))});
  }
  std::erase_if(all, [&](const Cells& one) { return !draft_schema(one.target.table).has(kind); });
  for (Cells& one : all) one.target.where = where;
}

}  // namespace

const std::vector<ShortForm>& short_forms() {
  static const std::vector<ShortForm> forms{
      {"scale_demand", Kind::kScale, "customer", "demand.quantity", "Demand {change}", "The demand of {item} {change}"},
      {"scale_product_demand", Kind::kScale, "product", "demand.quantity", "Demand {change}",
       "Demand for {item} {change}"},
      {"scale_period_demand", Kind::kScaleInPeriod, "period", "demand.quantity", "Demand in {item} {change}"},
      {"scale_fixed_cost", Kind::kScale, "dc", "dcs.fixed_cost", "Every DC's fixed cost {change}",
       "The fixed cost of {item} {change}"},
      {"scale_capacity", Kind::kScale, "dc", "dcs.capacity dc_periods.capacity?", "Every DC's capacity {change}",
       "The capacity of {item} {change}"},
      {"scale_stock_cost", Kind::kScale, "dc", "dcs.stock_cost? settings.stock_cost periods.stock_cost?",
       "The cost of stock {change}", "The cost of stock at {item} {change}"},
      {"scale_opening_cost", Kind::kScale, "dc", "dcs.opening_cost plants.opening_cost",
       "The cost of opening a site {change}", "The cost of opening {item} {change}"},
      {"scale_closing_cost", Kind::kScale, "dc", "dcs.closing_cost dc_sizes.closing_cost? plants.closing_cost",
       "The cost of closing a site {change}", "The cost of closing {item} {change}"},
      {"scale_plant_capacity", Kind::kScale, "plant",
       "plants.capacity plant_periods.capacity? production.capacity? lines.capacity?",
       "Every plant's capacity {change}", "The capacity of plant {item} {change}"},
      {"scale_plant_fixed_cost", Kind::kScale, "plant", "plants.fixed_cost", "Every plant's fixed cost {change}",
       "The fixed cost of plant {item} {change}"},
      {"scale_supplier_capacity", Kind::kScale, "supplier", "supply.capacity", "Every supplier's capacity {change}",
       "The capacity of supplier {item} {change}"},
      {"scale_freight", Kind::kScaleFreight, "", "", "The cost of freight {change}",
       "The cost of {item} freight {change}"},
      {"scale_co2", Kind::kScaleFreight, "", "lanes.co2? rates.co2_per_km? tariffs.co2_per_km?",
       "The CO₂ of freight {change}", "The CO₂ of {item} freight {change}"},
      {"scale_flow_max", Kind::kScaleFreight, "", "lanes.capacity? flow_limits.max?", "Every limit on a flow {change}",
       "Every limit on {item} flows {change}"},
      {"scale_flow_min", Kind::kScaleFreight, "", "lanes.min_flow? rates.min_flow? flow_limits.min?",
       "Every minimum on a flow {change}", "Every minimum on {item} flows {change}"},
      {"open", Kind::kSetStatus, "dc", "dcs.status dc_periods.status!", "Every DC must be open", "{item} must be open"},
      {"close", Kind::kSetStatus, "dc", "dcs.status dc_periods.status!", "Every DC must be closed",
       "{item} must be closed"},
      {"open_plant", Kind::kSetStatus, "plant", "plants.status plant_periods.status!", "Every plant must be open",
       "Plant {item} must be open"},
      {"close_plant", Kind::kSetStatus, "plant", "plants.status plant_periods.status!", "Every plant must be closed",
       "Plant {item} must be closed"},
      {"min_open", Kind::kSetFigure, "group", "groups.min_open", "The fewest DCs that must open in {item}: {value}"},
      {"max_open", Kind::kSetFigure, "group", "groups.max_open", "The most DCs that may open in {item}: {value}"},
      {"weight", Kind::kSetFigure, "period", "periods.weight", "The weight of {item} is {value}"},
      {"discount", Kind::kSetFigure, "period", "periods.discount", "The discount of {item} is {value}"},
      {"service_level", Kind::kServiceLevel, "", "", "The share of the load to be served within {reach}: {value}"},
      {"freeze", Kind::kFreeze, "", "", "The sites stay as in the base"},
      {"outage", Kind::kOutage, "dc", "", "{item} is out of action, and no other site changes"},
      {"outage_plant", Kind::kOutage, "plant", "", "Plant {item} is out of action, and no other site changes"},
      setting("max_open_dcs", "The most DCs that may open: {value}"),
      setting("min_open_dcs", "The fewest DCs that must open: {value}"),
      setting("max_open_plants", "The most plants that may open: {value}"),
      setting("sourcing", "Sourcing is {value}"),
      setting("source_by", "Sources are chosen by {value}"),
      setting("unmet_cost", "The price of a unit of load left unserved: {value}"),
      setting("carbon_price", "The price of a unit of CO₂: {value}"),
      setting("max_co2", "The cap on CO₂: {value}"),
      setting("max_mean_distance", "The longest mean distance, in {unit}: {value}"),
      setting("unlisted_lanes", "Lanes that are not listed: {value}"),
      setting("stock_cost", "The cost of a DC's stock: {value}"),
      setting("stock_load", "The load at which that cost of stock is paid: {value}"),
      setting("stock_exponent", "The exponent of the cost of stock: {value}"),
      setting("design", "The design is {value}"),
      setting("max_investment", "The budget for changes: {value}"),
      setting("max_changes", "The most DCs that may change: {value}"),
      setting("years", "The years that running costs count for: {value}"),
      setting("discount_rate", "The discount rate: {value}"),
      setting("assignments", "Assignments are {value}"),
      setting("cycle", "The last period feeds the first: {value}"),
  };
  return forms;
}

std::vector<TableEdit> spelt_out(const ShortForm& form, const std::string& item, const Conditions& where,
                                 TableEdit general, NetworkDraft& draft) {
  std::vector<Cells> all = cells_of(form);
  if (form.kind == Kind::kScaleInPeriod) {
    general.periods = {std::string(draft.table("periods").text(row_of_item("period", item, draft), "period"))};
  } else if (form.kind == Kind::kScaleFreight && !item.empty()) {
    keep_leg_or_mode(item, all, draft);
  } else if (!item.empty() || !where.empty()) {
    keep_item(form, item, where, all, draft);
  }
  // What takes none of a plant's capacity may still be made without any.
  if (form.word == "scale_plant_capacity" && std::get<double>(general.value) == 0) all.resize(2);
  TableEdit emptying;
  for (Cells& one : all) {
    const bool reaches_all_periods = one.target.table.ends_with("periods") && &one != all.data();
    if (general.periods.empty() || !reaches_all_periods)
      (one.is_emptied ? emptying : general).targets.push_back(one.target);
  }
  return emptying.targets.empty() ? std::vector{general} : std::vector{general, emptying};
}

std::vector<TableEdit> service_level_edits(const ServiceLevel& level, const std::vector<std::string>& periods,
                                           const NetworkDraft& draft) {
  const auto written = [](double limit) { return limit < kUnlimited ? fmt::format("{:.16e}", limit) : ""; };
  const Conditions same{{"distance", written(level.distance / draft.km_per_unit())},
                        {"lead_time", written(level.lead_time)},
                        {"area", ""}};
  const auto row = std::make_shared<DraftTable>(draft_schema("service_levels"));
  if (level.share > 0) {
    row->set(row->add_row(), "share", level.share);
    row->set(0, level.distance < kUnlimited ? "distance" : "lead_time", std::min(level.distance, level.lead_time));
  }
  return {
      {.verb = TableEdit::Verb::kRemove, .targets = {{.table = "service_levels", .where = same}}, .periods = periods},
      {.verb = TableEdit::Verb::kAppend, .rows = row, .periods = periods}};
}

int row_of_item(const std::string& kind, const std::string& item, NetworkDraft& draft) {
  const DraftTable& table = draft.table(kind + "s");
  const std::string_view also = kind == "supplier" ? " or supply" : (kind == "group" ? " or dcs" : " or demand");
  Names names(kind == "dc" ? "DC" : kind, table.name() + std::string(is_one_of(kind, "dc plant period") ? "" : also));
  for (int row = 0; row < table.rows(); ++row) names.add(table.text(row, kind));
  const int row = names.find_loosely(item);
  if (row == kNone) throw EditError(EditError::About::kItem, names.unknown(item, names.size()));
  return row;
}

}  // namespace echelon
