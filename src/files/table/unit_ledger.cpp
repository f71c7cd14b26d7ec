#include "files/table/unit_ledger.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "files/table/mapping_line.hpp"
#include "files/table/number.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

std::string disagreement(const UnitLedger::Entry& entry, std::string_view own, const UnitLedger::Entry& other,
                         std::string_view others) {
  return fmt::format("{}: {} is {}, but {} is {} ({})", entry.place, quote(entry.header), own, quote(other.header),
                     others, other.place);
}

std::string conversion_advice(const UnitLedger::Entry& entry, double factor) {
  return fmt::format(". To convert it, {}{:.12g}", mapping_advice(entry.mapping_start), factor * entry.unit.factor());
}

}  // namespace

Dimension::Stuff UnitLedger::stuff_of(const Entry& entry) const {
  const Dimension::Stuff stuff = entry.dimension.stuff;
  if (stuff != Dimension::Stuff::kLoad && stuff != Dimension::Stuff::kPlantUse) return stuff;
  const bool is_converted = std::ranges::any_of(
      entries_, [&](const Entry& one) { return one.dimension.converts_goods && one.dimension.stuff == stuff; });
  return is_converted ? stuff : Dimension::Stuff::kGoods;
}

void UnitLedger::compare_stuff(const Entry& entry, std::vector<std::string>& found) const {
  const Dimension::Stuff stuff = stuff_of(entry);
  if (!entry.unit.stuff || stuff == Dimension::Stuff::kOther) return;
  const Measure& own = *entry.unit.stuff;
  const Entry& first =
      *std::ranges::find_if(entries_, [&](const Entry& one) { return one.unit.stuff && stuff_of(one) == stuff; });
  const Measure usual = first.unit.stuff.value_or(own);
  if (usual.name == own.name) return;
  const std::string message =
      disagreement(entry, fmt::format("in {}", own.name), first, fmt::format("in {}", usual.name));
  if (own.of != usual.of || own.of == Measure::Of::kPacks)
    return found.push_back(message + ". Say what converts it, or 1 if they are the same: " +
                           mapping_advice(entry.mapping_start) + "FACTOR");
  const bool is_price = entry.dimension.kind == Dimension::Kind::kMoney;
  found.push_back(message + conversion_advice(entry, is_price ? usual.size / own.size : own.size / usual.size));
}

void UnitLedger::compare_periods(const Entry& entry, std::vector<std::string>& found) const {
  if (!entry.unit.period) return;
  const auto days = [](const Entry& one) { return one.unit.period ? one.unit.period->size : 0; };
  const Entry& longest = *std::ranges::max_element(entries_, {}, days);
  if (days(longest) == days(entry) || !longest.unit.period) return;
  found.push_back(disagreement(entry, fmt::format("by the {}", entry.unit.period->name), longest,
                               fmt::format("by the {}", longest.unit.period->name)) +
                  conversion_advice(entry, days(longest) / days(entry)));
}

void UnitLedger::compare_currencies(const Entry& entry, std::vector<std::string>& found) const {
  if (entry.unit.currency.empty()) return;
  for (const Entry* other = entries_.data(); other != &entry; ++other) {
    if (other->unit.currency.empty() || may_be_one_currency(other->unit.currency, entry.unit.currency)) continue;
    return found.push_back(
        disagreement(entry, "in the currency " + entry.unit.currency, *other, "in " + other->unit.currency) +
        ". To convert it, " + mapping_advice(entry.mapping_start) + "RATE");
  }
}

std::vector<std::string> UnitLedger::conflicts() const {
  std::vector<std::string> found;
  for (const Entry& entry : entries_) {
    compare_stuff(entry, found);
    compare_periods(entry, found);
    compare_currencies(entry, found);
  }
  return found;
}

}  // namespace echelon
