#include "app/edit/period_edits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "app/edit/figures.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

using Periods = std::vector<std::string>;
using CellPlace = std::tuple<std::string, std::string, int>;

[[noreturn]] void refuse(const std::string& cause) { throw EditError(EditError::About::kPeriod, cause); }

Periods all_periods(NetworkDraft& draft) {
  Periods names;
  const DraftTable& periods = draft.table("periods");
  names.reserve(periods.rows());
  for (int row = 0; row < periods.rows(); ++row) names.emplace_back(periods.text(row, "period"));
  return names;
}

Selection dated_rows(Selection found, const Periods& periods) {
  std::erase_if(found.rows,
                [&](int row) { return std::ranges::count(periods, found.table->text(row, "period")) == 0; });
  return found;
}

Selection of_periods(const std::string& column, const Periods& periods, NetworkDraft& draft) {
  DraftTable& table = draft.table("periods");
  return dated_rows({&table, column, indices(table.rows())}, periods);
}

void add_prices(const Selection& found, std::set<CellPlace>& prices) {
  for (const int row : found.rows) {
    if (!found.table->is_empty(row, found.column) && found.table->at(row, found.column) != Value(0.0))
      prices.emplace(found.table->name(), found.column, row);
  }
}

/// The periods' factor that multiplies exactly these prices, if there is one.
std::string factor_of(const std::vector<Selection>& selections, NetworkDraft& draft) {
  static const std::map<std::string, std::vector<Target>> factors{
      {"freight_factor", prices_in(kFreightTables)},
      {"handling_factor", {{"dcs", "handling_cost"}, {"dc_sizes", "handling_cost"}}},
      {"fixed_cost_factor",
       {{"dcs", "fixed_cost"}, {"dc_sizes", "fixed_cost"}, {"plants", "fixed_cost"}, {"lines", "fixed_cost"}}},
      {"production_factor", {{"production", "unit_cost"}, {"supply", "unit_cost"}}}};
  const auto is_price = [](const Selection& found) {
    return column_named(found.table->schema(), found.column)->dimension.kind == Dimension::Kind::kMoney;
  };
  if (!std::ranges::all_of(selections, is_price)) return {};
  std::set<CellPlace> chosen;
  for (const Selection& found : selections) add_prices(found, chosen);
  for (const auto& [factor, targets] : factors) {
    std::set<CellPlace> covered;
    for (const Target& target : targets) {
      DraftTable& table = draft.table(target.table);
      add_prices({&table, target.column, indices(table.rows())}, covered);
    }
    if (!chosen.empty() && covered == chosen) return factor;
  }
  return {};
}

/// Each period gets its own row in place of the general one, unless it has one already.
Selection dated_demand(const Selection& found, const Periods& periods, NetworkDraft& draft) {
  DraftTable& demand = *found.table;
  const auto key_of = [&](int row, std::string_view period) {
    return std::tuple(demand.text(row, "customer"), demand.text(row, "product"), period);
  };
  std::set<std::tuple<std::string_view, std::string_view, std::string_view>> dated;
  for (int row = 0; row < demand.rows(); ++row) {
    if (!demand.is_empty(row, "period")) dated.insert(key_of(row, demand.text(row, "period")));
  }
  Selection own = dated_rows(found, periods);
  const Selection chosen = of_periods("demand_factor", periods, draft);
  const Figures factors(draft, *chosen.table, chosen.column);
  for (const int at : chosen.rows) {
    const std::string_view period = chosen.table->text(at, "period");
    for (const int row : found.rows) {
      if (!demand.is_empty(row, "period") || dated.contains(key_of(row, period))) continue;
      const int added = own.rows.emplace_back(demand.add_copy(demand, row));
      demand.set(added, "period", period);
      demand.set(added, "quantity", std::get<double>(demand.at(row, "quantity")) * factors.in(at).value_or(1));
    }
  }
  return own;
}

/// A rule for all periods becomes one for each.
Selection dated_rules(Selection found, const Periods& periods, NetworkDraft& draft) {
  DraftTable& table = *found.table;
  const Periods all = all_periods(draft);
  for (const int row : std::vector(found.rows)) {
    if (!table.is_empty(row, "period")) continue;
    for (int at = 0; at < count(all); ++at)
      table.set(at == 0 ? row : found.rows.emplace_back(table.add_copy(table, row)), "period", all[at]);
  }
  return dated_rows(std::move(found), periods);
}

/// Those of dc_periods or plant_periods. A capacity is spelt out as what the site has then.
Selection site_periods(const Selection& sites, const Periods& periods, NetworkDraft& draft) {
  const std::string& kind = sites.table->schema().columns[0].name;
  DraftTable& table = draft.table(kind + "_periods");
  std::map<std::pair<std::string_view, std::string_view>, int> known;
  for (int row = 0; row < table.rows(); ++row) known[{table.text(row, kind), table.text(row, "period")}] = row;
  Selection found{&table, sites.column, {}};
  const Figures of_sites(draft, *sites.table, "capacity");
  const Figures capped(draft, table, "capacity");
  for (const int site : sites.rows) {
    for (const std::string& period : periods) {
      const auto listed = known.find({sites.table->text(site, kind), period});
      const int row = found.rows.emplace_back(listed == known.end() ? table.add_row() : listed->second);
      table.set(row, kind, sites.table->at(site, kind));
      table.set(row, "period", period);
      if (sites.column == "capacity" && capped.in(row) > of_sites.in(site))
        table.set(row, "capacity", of_sites.in(site).value_or(kInfinity));
    }
  }
  return found;
}

std::vector<Selection> within(const TableEdit& edit, const Selection& found, NetworkDraft& draft) {
  const std::string& table = found.table->name();
  const bool scales_all = edit.verb == TableEdit::Verb::kScale && count(found.rows) == found.table->rows();
  if (table == "demand" && scales_all)
    return {of_periods("demand_factor", edit.periods, draft), dated_rows(found, edit.periods)};
  if (table == "demand") return {dated_demand(found, edit.periods, draft)};
  if (found.table->schema().has("period")) return {dated_rules(found, edit.periods, draft)};
  if (table == "settings" && draft_schema("periods").has(found.column))
    return {of_periods(found.column, edit.periods, draft)};
  if (is_one_of(table, "dcs plants") && is_one_of(found.column, "status capacity"))
    return {site_periods(found, edit.periods, draft)};
  if (table == "dc_sizes" && found.column == "capacity")
    refuse("a size has the same capacity in all periods; to cap the DC in some, append rows to dc_periods");
  refuse(fmt::format(
      "{} holds in all periods alike. Those can differ in demand, a site's status and capacity, service levels, flow "
      "limits, the settings that are numbers, and a factor on all freight, handling, fixed or production costs",
      found.column.empty() ? "the " + table + " table" : found.column + " of " + table));
}

}  // namespace

std::vector<Selection> within_periods(const TableEdit& edit, const std::vector<Selection>& selections,
                                      NetworkDraft& draft) {
  if (const std::string factor = edit.verb == TableEdit::Verb::kScale ? factor_of(selections, draft) : "";
      !factor.empty())
    return {of_periods(factor, edit.periods, draft)};
  std::vector<Selection> all;
  for (const Selection& found : selections) std::ranges::move(within(edit, found, draft), std::back_inserter(all));
  const auto is_empty = [](const Selection& found) { return found.rows.empty(); };
  if (edit.targets[0].must_match && std::ranges::all_of(all, is_empty))
    refuse("none of these rows of " + edit.targets[0].table + " holds then");
  return all;
}

void raise_capacities(const TableEdit& edit, const std::vector<Selection>& changed, NetworkDraft& draft) {
  if (!is_one_of(edit.targets[0].table, "dcs plants") || changed.empty()) return;
  DraftTable& sites = draft.table(edit.targets[0].table);
  const std::string& kind = sites.schema().columns[0].name;
  const auto site_rows = sites.rows_by_name();
  const Figures own(draft, sites, "capacity");
  const Figures wanted(draft, *changed[0].table, "capacity");
  std::map<int, double> raised;
  for (const int row : changed[0].rows) {
    const int site = site_rows.at(changed[0].table->text(row, kind));
    if (wanted.in(row) > own.in(site)) raised[site] = std::max(raised[site], wanted.in(row).value_or(0));
  }
  Periods others = all_periods(draft);
  std::erase_if(others, [&](const std::string& name) { return std::ranges::count(edit.periods, name) > 0; });
  for (const auto& [site, capacity] : raised) {
    if (!sites.is_empty(site, "min_throughput") && sites.at(site, "min_throughput") != Value(0.0) && !others.empty())
      refuse(quote(sites.text(site, kind)) + " has a min_throughput, which it would lose in the periods that cap it");
    const Selection caps = site_periods({&sites, "capacity", {site}}, others, draft);
    for (const int row : caps.rows) caps.table->set(row, "capacity", wanted.in(row).value_or(kInfinity));
    sites.set(site, "capacity", capacity);
  }
}

}  // namespace echelon
