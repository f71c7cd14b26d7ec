#pragma once

#include <array>
#include <span>
#include <tuple>
#include <vector>

#include "echelon/network.hpp"
#include "model/basics.hpp"

namespace echelon {

/// Those of `Network::places` that stand for a site, the closest first. Then comes kAbsent, which stands for any.
using SitePlaces = std::array<int, 4>;

/// By site.
std::vector<SitePlaces> origin_places(const Network& network, LegKind kind);
std::vector<SitePlaces> destination_places(const Network& network, LegKind kind);

/// Finds the rows of a table whose `origin` and `destination` are places.
template <class Row>
class PlaceIndex {
 public:
  PlaceIndex() = default;
  /// Rows with the same ends keep their order.
  explicit PlaceIndex(std::vector<Row> rows) : rows_(std::move(rows)) {
    std::ranges::stable_sort(rows_, {}, [](const Row& row) { return std::pair(row.destination, row.origin); });
    starts_.resize(rows_.empty() ? 0 : rows_.back().destination + 3);
    for (const Row& row : rows_) ++starts_[row.destination + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }

  /// The first row that `pick` finds among the rows of one pair of places, from the closest pair on. Else null.
  template <class Pick>
  [[nodiscard]] const Row* closest(const SitePlaces& from, const SitePlaces& to, const Pick& pick) const {
    if (rows_.empty()) return nullptr;
    for (const int origin : from) {
      for (const int destination : to) {
        const std::span<const Row> rows = rows_with(ending_at(destination), &Row::origin, origin);
        if (const Row* found = rows.empty() ? nullptr : pick(rows)) return found;
        if (destination == kAbsent) break;
      }
      if (origin == kAbsent) break;
    }
    return nullptr;
  }

  /// The closest whose `key` is the one wanted or, for the same ends, kAbsent.
  [[nodiscard]] const Row* closest(const SitePlaces& from, const SitePlaces& to, int Row::*key, int wanted) const {
    return closest(from, to, [&](std::span<const Row> rows) {
      auto found = std::ranges::find(rows, wanted, key);
      if (found == rows.end()) found = std::ranges::find(rows, kAbsent, key);
      return found == rows.end() ? nullptr : &*found;
    });
  }

 private:
  [[nodiscard]] std::span<const Row> ending_at(int destination) const {
    if (destination + 2 >= count(starts_)) return {};
    return {rows_.data() + starts_[destination + 1], rows_.data() + starts_[destination + 2]};
  }

  std::vector<Row> rows_;
  std::vector<int> starts_;  ///< By destination, from kAbsent on.
};

}  // namespace echelon
