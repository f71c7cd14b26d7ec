#pragma once

#include "core/flow/exact.hpp"
#include "engine/branch/node.hpp"
#include "engine/relax/ascent.hpp"

namespace echelon {

/// Follows the likelier child down from `node` until it is pruned, is a leaf, or `budget` is spent. `core` may be null.
Explored dive(const PricedCosts& costs, const LaneCore* core, Node node, double known_cost, Work budget,
              Effort& effort);

}  // namespace echelon
