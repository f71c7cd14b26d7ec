#pragma once

#include <cstdint>
#include <vector>

#include "engine/assign/assign.hpp"
#include "engine/relax/guide.hpp"

namespace echelon {

/// A few neighbouring open sites and all that they serve, to be solved as a problem of their own.
struct Patch {
  std::vector<int> sites{};  ///< Without the sites that are not counted, which belong to every patch.
  std::vector<Share> shares{};
  std::vector<int> open_elsewhere{};
  bool rough = false;  ///< Its units have not been searched over yet.
  /// If not 0, the patch has this many sites more or fewer than it may, in the hope of a trade with another.
  int traded = 0;
  double trade_price = 0;  ///< What one more must gain, or one fewer may cost.
  Work budget = 0;
  std::int64_t cut_at = 0;  ///< The mosaic's clock.
};

struct PatchResult {
  std::vector<int> sites{};
  std::vector<Share> shares{};  ///< Empty if nothing better was found.
  double change = 0;            ///< In the priced cost.
  bool exhausted = false;       ///< Every set of sites was tried or ruled out within the budget.
};

/// Its cost depends on the size of the patch, and hardly on that of the network. The guide must have a core.
PatchResult solve_patch(const Guide& guide, const Patch& patch, const Assigner& assigner);

}  // namespace echelon
