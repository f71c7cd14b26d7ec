#pragma once

#include <memory>

#include "engine/bound/node.hpp"

namespace echelon {

/// Branch and cut on the whole problem as one LP, for networks small enough. It sees the true upstream cost of every
/// assignment, and every rule, where the Lagrangian tree sees only prices.
std::unique_ptr<Bounder> make_lp_bounder(const Problem& problem);

Node lp_root(const Problem& problem);

bool suits_lp_tree(const Problem& problem);

}  // namespace echelon
