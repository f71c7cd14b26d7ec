#include "files/io/reading.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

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

int Reading::read_period(Table& table, int column) {
  if (!table.has_column(column) || table.is_empty(column)) return kAbsent;
  const int period = periods.find_loosely(table.text(column));
  return period == kNone ? periods.read(table, column) : period;
}

bool Reading::is_first(Table& table, int a, int b) {
  if (!table.row_is_sound()) return false;
  const auto [entry, fresh] = first_rows_.try_emplace((std::int64_t{a} << 32) + b, table.row_number());
  if (!fresh) table.fault(0, fmt::format("duplicate of row {}", entry->second));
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
