#include "files/io/reading.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "files/io/carrier_grid.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/number.hpp"
#include "model/freight.hpp"

namespace echelon {

void Roster::confirm(int index) {
  if (index >= count(confirmed)) confirmed.resize(index + 1);
  if (index != kNone) confirmed[index] = true;
}

std::optional<int> Reading::whole_number(Table& table, int column) {
  const double number = table.amount(column, kUnlimited);
  if (number == kUnlimited) return std::nullopt;
  if (number != std::floor(number)) table.fault(column, readable(number) + " is not a whole number");
  return static_cast<int>(std::min(number, 1e9));
}

int Reading::period_of_date(Table& table, int column, Grain grain) {
  const std::optional<Date> date = table.date(column);
  if (!date) return kAbsent;
  const auto part_of = [&](const Date& one) {
    return std::array{one.month, one.quarter, one.year}[static_cast<int>(grain)];
  };
  const auto [entry, is_new] = periods_of_dates_.try_emplace({grain, date->year, part_of(*date)}, kNone);
  int& found = entry->second;
  if (!is_new) return found;
  for (int period = 0; period < periods.size() && found == kNone; ++period) {
    const Date named = read_date(periods[period]);
    const bool is_its_number = read_plain_number(periods[period]) == part_of(*date);
    if (is_its_number || (part_of(named) == part_of(*date) && (named.year == 0 || named.year == date->year)))
      found = period;
  }
  const std::string name = fmt::format(fmt::runtime(std::array{"{}-{:02}", "{}-Q{}", "{}"}[static_cast<int>(grain)]),
                                       date->year, part_of(*date));
  const std::string one_year = mapping_advice(table.line("where_year", "period", "YEAR"));
  if (found == kNone) {
    table.fault_as_is(column, fmt::format("the periods table has no period {}. Add it there; or to keep one year, {}",
                                          name, one_year));
  } else if (std::ranges::count_if(periods_of_dates_, [&](const auto& other) { return other.second == found; }) > 1) {
    table.fault_as_is(column, fmt::format("{} would be added to the {} of another year. To keep one year, {}", name,
                                          quote(periods[found]), one_year));
  }
  return found;
}

int Reading::read_period(Table& table, int column) {
  if (const std::optional<Grain> grain = table.period_by()) return period_of_date(table, column, *grain);
  if (!table.has_column(column) || table.is_empty(column)) return kAbsent;
  const int period = periods.find_loosely(table.text(column));
  return period == kNone ? periods.read(table, column) : period;
}

int Reading::read_mode(Table& table, int column) {
  const std::string_view name = table.text(column);
  if (name.empty()) return 0;
  if (const int known = modes.find(name); known != kNone) return known;
  net.modes.emplace_back(name);
  return modes.add(name);
}

bool Reading::open(const std::string& table) {
  if (!set.has(table) || tables.contains(table)) return true;
  set.faults().attempt([&] {
    if (set.schema(table).may_be_grid) unfold_grid(set, table);
    tables.try_emplace(table, set, table);
  });
  return tables.contains(table);
}

bool Reading::is_first(Table& table, int a, int b) {
  if (!table.row_is_sound()) return false;
  const auto [entry, fresh] = first_rows_.try_emplace((std::int64_t{a} << 32) + b, table.row_number());
  if (!fresh) table.fault_as_is(0, fmt::format("duplicate of row {}", entry->second));
  return fresh;
}

bool Reading::has_column(const std::string& table, const std::string& column) const {
  const auto found = tables.find(table);
  if (found == tables.end()) return false;
  const int at = set.schema(table).column(column);
  return at < count(set.schema(table).columns) && found->second.has_column(at);
}

Roster& Reading::origins(LegKind leg) {
  if (leg == LegKind::kSupplier) return suppliers;
  return leg == LegKind::kPlant || leg == LegKind::kDirect ? plants : dcs;
}

Roster& Reading::destinations(LegKind leg) {
  if (leg == LegKind::kSupplier) return plants;
  return ends_at_customers(leg) ? customers : dcs;
}

}  // namespace echelon
