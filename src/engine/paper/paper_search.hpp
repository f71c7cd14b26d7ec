#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <vector>

#include "core/supply/prices.hpp"
#include "echelon/solve.hpp"

namespace echelon {

/// The last few entries, first in and first out.
template <class Entry>
class TabuList {
 public:
  explicit TabuList(int size) : size_(size) {}
  void add(const Entry& entry) {
    entries_.push_back(entry);
    if (count(entries_) > size_) entries_.pop_front();
  }
  [[nodiscard]] bool has(const Entry& entry) const { return std::ranges::find(entries_, entry) != entries_.end(); }

 private:
  int size_;
  std::deque<Entry> entries_;
};

/// The two moves of Braido, Borenstein and Casalinho, with their indices and three tabu lists.
class PaperSearch {
 public:
  /// `dc_of` must keep every DC's limits. Both moves then do so too.
  PaperSearch(const Network& network, const PricedCosts& costs, std::vector<int> dc_of, TabuSizes sizes);

  /// Hands all customers of the open DC with the highest UCR-O to the closed DC with the lowest that can take them.
  bool swap_dcs();
  /// Swaps the DCs of the first two customers, by falling UCR-S, for which the sum of UCR-S falls.
  bool swap_arcs();

  [[nodiscard]] const std::vector<int>& dc_of() const { return dc_of_; }
  /// Of `dc`, if it served these customers.
  [[nodiscard]] double ucr_o(int dc, const std::vector<int>& customers) const;
  [[nodiscard]] double ucr_s(int dc, int customer) const;

 private:
  [[nodiscard]] double quantity(int customer) const;
  [[nodiscard]] int best_replacement(int dc) const;
  void reassign(int customer, int dc);

  const Network& network_;
  const PricedCosts& costs_;
  const Distribution& sites_;
  std::vector<int> dc_of_;
  std::vector<std::vector<int>> served_;
  std::vector<double> load_;
  TabuList<int> just_closed_;
  TabuList<int> just_opened_;
  TabuList<std::array<int, 2>> just_swapped_;
};

}  // namespace echelon
