#pragma once

#include <memory>

#include "core/flow/exact.hpp"
#include "core/supply/prices.hpp"
#include "engine/assign/assign.hpp"

namespace echelon::test {

inline Effort unhurried() {
  static const Deadline never;
  return {never};
}

inline LoneAssigner unhurried_assigner() { return {1, unhurried().deadline}; }

inline std::shared_ptr<const PricedCosts> unpriced_costs(const Problem& problem) {
  return std::make_shared<const PricedCosts>(problem, zero_prices(problem));
}

/// The positions of the bits that are set, for trying every subset.
inline std::vector<int> members(unsigned set) {
  std::vector<int> found;
  for (int at = 0; set >> at != 0; ++at) {
    if (((set >> at) & 1U) != 0) found.push_back(at);
  }
  return found;
}

}  // namespace echelon::test
