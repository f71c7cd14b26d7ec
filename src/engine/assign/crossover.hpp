#pragma once

#include <numeric>
#include <vector>

#include "core/supply/prices.hpp"

namespace echelon {

/// Disjoint sets. Two assignments differ in groups of sites that trade units only among themselves, and each group
/// can be taken from either assignment without touching any other site's load.
class Groups {
 public:
  void reset(int size) {
    parent_.resize(size);
    std::iota(parent_.begin(), parent_.end(), 0);
  }
  int find(int member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }
  void join(int a, int b) { parent_[find(a)] = find(b); }

 private:
  std::vector<int> parent_;
};

/// Partition crossover: `base`, with each group taken from `donor` where that is cheaper and the site limit allows.
std::vector<int> cross(const PricedCosts& costs, const std::vector<int>& base, const std::vector<int>& donor);
/// The best plan's assignment, crossed at its own prices with each donor that has the same gates and hubs.
std::vector<int> cross_all(const Problem& problem, const Solution& best, const std::vector<SharedSolution>& donors,
                           Effort& effort);

}  // namespace echelon
