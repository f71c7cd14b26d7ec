#include "model/duties.hpp"

#include "model/legs.hpp"

namespace echelon {

Duties::Duties(const Network& network, LegKind kind) : network_(network), kind_(kind) {
  std::vector<Row> rows;
  for (const Duty& duty : network.duties) {
    const int item = kind == LegKind::kSupplier ? duty.material : duty.product;
    const bool is_for_other_legs = item == kAnyItem && (duty.material != kAnyItem || duty.product != kAnyItem);
    if (!is_for_other_legs) rows.push_back({duty.origin, duty.destination, item, duty.unit_cost});
  }
  if (rows.empty()) return;
  std::ranges::stable_sort(rows, {}, &Row::item);
  index_ = PlaceIndex(std::move(rows));
  origins_ = origin_places(network, kind);
  destinations_ = destination_places(network, kind);
}

const Duties::Row* Duties::closest(int origin, int destination, int item) const {
  return index_.closest(origins_[origin], destinations_[destination], [&](std::span<const Row> rows) {
    const std::span<const Row> own = rows_with(rows, &Row::item, item);
    return own.empty() ? nullptr : own.data();
  });
}

bool Duties::names_items(int origin, int destination) const {
  const auto one_with_item = [](std::span<const Row> rows) {
    return rows.back().item == kAnyItem ? nullptr : &rows.back();
  };
  return index_.closest(origins_[origin], destinations_[destination], one_with_item) != nullptr;
}

double Duties::by_weight(int origin, int destination) const {
  const Row* general = closest(origin, destination, kAnyItem);
  return general == nullptr ? 0 : general->unit_cost;
}

double Duties::find(int origin, int destination, int item) const {
  const Row* own = closest(origin, destination, item);
  return own != nullptr ? own->unit_cost : by_weight(origin, destination) * item_weight(network_, kind_, item);
}

}  // namespace echelon
