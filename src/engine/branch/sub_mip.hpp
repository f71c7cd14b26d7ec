#pragma once

#include <vector>

#include "core/problem/horizon.hpp"
#include "model/random.hpp"

namespace echelon {

/// A neighbourhood of one period's assignment: a region's units may move, and its doubted facilities open or close.
struct SubMip {
  const Problem& problem;
  std::vector<int> open;      ///< Facilities, rising.
  std::vector<Share> shares;  ///< They may break limits.
  Prices prices;
  int region = 0;  ///< Sites.
  Work budget = 0;
  SharedSolution to_beat{};          ///< The period's plan, if it has one.
  const Horizon* horizon = nullptr;  ///< Of this problem alone. It is needed if any facility is doubted.
  std::vector<int> doubted{};        ///< Rising.
};

struct SubMipResult {
  std::vector<int> open{};
  std::vector<Share> shares{};  ///< Empty if it found nothing better.
  Prices prices{};
  bool exhausted = false;     ///< The neighbourhood holds nothing better still.
  bool is_too_large = false;  ///< For an LP, however small the region.
};

/// By the LP tree, so it keeps every rule that the model has. Its bounds hold for the neighbourhood alone.
SubMipResult solve_sub_mip(const SubMip& sub, Random& random, Effort& effort);

}  // namespace echelon
