#include "app/edit/table_edit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/edit/figures.hpp"
#include "app/edit/period_edits.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/text.hpp"
#include "model/basics.hpp"

namespace echelon {
namespace {

using Verb = TableEdit::Verb;

Selection select(const Target& target, NetworkDraft& draft) {
  DraftTable& table = draft.table(target.table);
  Selection found{&table, target.column, {}};
  try {
    found.rows = rows_where(draft, table, target.where, target.must_match);
  } catch (const InputError& error) {
    throw EditError(EditError::About::kWhere, error.what());
  }
  if (target.only_filled) std::erase_if(found.rows, [&](int row) { return table.is_empty(row, target.column); });
  return found;
}

/// A DC with sizes has these figures there. It leaves the selection, and its sizes make another.
Selection take_sizes(Selection& of_dcs, NetworkDraft& draft) {
  DraftTable& sizes = draft.table("dc_sizes");
  Selection of_sizes{&sizes, of_dcs.column, {}};
  if (!is_one_of(of_dcs.column, "fixed_cost capacity min_throughput handling_cost opening_cost")) return of_sizes;
  std::set<std::string_view> chosen;
  for (const int row : of_dcs.rows) chosen.insert(of_dcs.table->text(row, "dc"));
  for (int row = 0; row < sizes.rows(); ++row) {
    if (chosen.contains(sizes.text(row, "dc"))) of_sizes.rows.push_back(row);
  }
  const auto sized = sizes.rows_by_name();
  std::erase_if(of_dcs.rows, [&](int row) { return sized.contains(of_dcs.table->text(row, "dc")); });
  return of_sizes;
}

/// Returns how many cells had a figure to go by.
int change_cells(const TableEdit& edit, const Selection& cells, NetworkDraft& draft) {
  if (edit.verb == Verb::kSet) {
    const Value value = std::visit([](const auto& own) { return Value(own); }, edit.value);
    for (const int row : cells.rows) cells.table->set(row, cells.column, value);
    return count(cells.rows);
  }
  const double by = std::get<double>(edit.value);
  const Figures figures(draft, *cells.table, cells.column);
  int known = 0;
  for (const int row : cells.rows) {
    const std::optional<double> before = figures.in(row);
    if (!before) continue;
    ++known;
    // What is unlimited stays so, unless the factor is zero.
    const double after = edit.verb == Verb::kAdd ? *before + by : (by == 0 ? 0 : *before * by);
    if (after != *before) cells.table->set(row, cells.column, after);
  }
  return known;
}

/// With a site, a product or a period go the rows of other tables that name it.
void remove_rows(const Selection& found, NetworkDraft& draft) {
  const Column& key = found.table->schema().columns[0];
  std::set<std::string_view> gone;
  for (const int row : found.rows) {
    if (found.table->name() == key.kind + "s") gone.insert(found.table->text(row, key.name));
  }
  found.table->remove(found.rows);
  for (const Schema& schema : network_schemas()) {
    const bool may_name =
        std::ranges::count(schema.columns, key.kind, &Column::kind) > 0 || schema.name == "flow_limits";
    if (gone.empty() || !may_name) continue;
    DraftTable& table = draft.table(schema.name);
    std::vector<int> rows = indices(table.rows());
    std::erase_if(rows, [&](int row) {
      return std::ranges::none_of(schema.columns, [&](const Column& column) {
        return kind_named_in(table, row, column) == key.kind && gone.contains(table.text(row, column.name));
      });
    });
    table.remove(rows);
  }
}

void append_rows(const TableEdit& edit, NetworkDraft& draft) {
  DraftTable& table = draft.table(edit.rows->name());
  if (!edit.periods.empty() && (!table.schema().has("period") || edit.rows->has_column("period")))
    throw EditError(EditError::About::kPeriod, table.schema().has("period")
                                                   ? "the rows name their own periods; leave the cell empty"
                                                   : "the " + table.name() + " table is the same in all periods");
  for (int row = 0; row < edit.rows->rows(); ++row) {
    if (edit.periods.empty()) table.add_copy(*edit.rows, row);
    for (const std::string& period : edit.periods) table.set(table.add_copy(*edit.rows, row), "period", period);
  }
}

}  // namespace

void apply(const TableEdit& edit, NetworkDraft& draft) {
  if (edit.verb == Verb::kAppend) return append_rows(edit, draft);
  std::vector<Selection> selections;
  for (const Target& target : edit.targets) {
    selections.push_back(select(target, draft));
    if (target.table != "dcs") continue;
    Selection sizes = take_sizes(selections.back(), draft);
    selections.push_back(std::move(sizes));
  }
  std::erase_if(selections, [](const Selection& one) { return one.rows.empty(); });
  if (!edit.periods.empty()) selections = within_periods(edit, selections, draft);
  int known = 0;
  for (const Selection& found : selections) {
    if (edit.verb != Verb::kRemove) {
      known += change_cells(edit, found, draft);
    } else if (found.table->name() == "demand" && !edit.periods.empty()) {
      change_cells({.value = 0.0}, {found.table, "quantity", found.rows}, draft);  // Else the general row would hold.
    } else {
      remove_rows(found, draft);
    }
  }
  if (!edit.periods.empty() && edit.targets[0].column == "capacity") raise_capacities(edit, selections, draft);
  if (known == 0 && edit.verb != Verb::kRemove && edit.targets[0].must_match)
    throw EditError(EditError::About::kColumn, fmt::format("these rows of {} have no {} of their own to change",
                                                           edit.targets[0].table, edit.targets[0].column));
}

std::vector<Target> prices_in(std::string_view tables) {
  std::vector<Target> targets;
  for (const std::string_view table : split(tables, ' ')) {
    for (const Column& column : draft_schema(std::string(table)).columns) {
      if (column.dimension.kind == Dimension::Kind::kMoney)
        targets.push_back({.table = std::string(table), .column = column.name, .only_filled = true});
    }
  }
  return targets;
}

}  // namespace echelon
