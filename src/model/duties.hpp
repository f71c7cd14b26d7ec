#pragma once

#include <vector>

#include "model/place_index.hpp"

namespace echelon {

/// The duties on one leg.
class Duties {
 public:
  /// The network must outlive this object.
  Duties(const Network& network, LegKind kind);

  /// On one unit of a product or material.
  [[nodiscard]] double on(int origin, int destination, int item) const {
    return index_.rows().empty() ? 0 : find(origin, destination, item);
  }

  /// On goods that have this weight together. Each has an `item` and a `quantity`.
  template <class Goods>
  [[nodiscard]] double on_all(int origin, int destination, const Goods& goods, double weight) const {
    if (index_.rows().empty()) return 0;
    if (!names_items(origin, destination)) return weight * by_weight(origin, destination);
    double duty = 0;
    for (const auto& one : goods) duty += one.quantity * find(origin, destination, one.item);
    return duty;
  }

 private:
  struct Row {
    int origin;
    int destination;
    int item;
    double unit_cost;
  };

  /// Null if none names the item, or with kAnyItem if all name one.
  [[nodiscard]] const Row* closest(int origin, int destination, int item) const;
  [[nodiscard]] bool names_items(int origin, int destination) const;
  [[nodiscard]] double by_weight(int origin, int destination) const;
  [[nodiscard]] double find(int origin, int destination, int item) const;

  const Network& network_;
  LegKind kind_;
  PlaceIndex<Row> index_;  ///< The rows of the same ends are sorted by item.
  std::vector<SitePlaces> origins_;
  std::vector<SitePlaces> destinations_;
};

}  // namespace echelon
