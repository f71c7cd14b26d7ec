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
  /// `site_of` must keep every site's limits. Both moves then do so too.
  PaperSearch(const Network& network, const PricedCosts& costs, std::vector<int> site_of, TabuSizes sizes);

  /// Hands all units of the open site with the highest UCR-O to the closed site with the lowest that can take them.
  bool swap_sites();
  /// Swaps the sites of the first two units, by falling UCR-S, for which the sum of UCR-S falls.
  bool swap_arcs();

  [[nodiscard]] const std::vector<int>& site_of() const { return site_of_; }
  /// Of `site`, if it served these units.
  [[nodiscard]] double ucr_o(int site, const std::vector<int>& units) const;
  [[nodiscard]] double ucr_s(int site, int unit) const;

 private:
  [[nodiscard]] double quantity(int unit) const;
  [[nodiscard]] int best_replacement(int site) const;
  void reassign(int unit, int site);

  const Network& network_;
  const PricedCosts& costs_;
  const Distribution& distribution_;
  std::vector<int> site_of_;
  std::vector<std::vector<int>> served_;
  std::vector<double> load_;
  TabuList<int> just_closed_;
  TabuList<int> just_opened_;
  TabuList<std::array<int, 2>> just_swapped_;
};

}  // namespace echelon
