#pragma once

#include <memory>

#include "core/problem/horizon.hpp"
#include "engine/branch/node.hpp"

namespace echelon {

/// Branch and cut on the whole horizon as one LP, for networks small enough. It sees the true upstream cost of every
/// assignment, and every rule, where the Lagrangian trees see only prices. The horizon must outlive it.
std::unique_ptr<Bounder> make_lp_bounder(const Horizon& horizon);
Node lp_root(const Horizon& horizon);
bool suits_lp_tree(const Horizon& horizon);

/// With charges, ties or a budget, many columns stand in for each other, which makes the tree wide.
bool has_stand_ins(const Horizon& horizon);

}  // namespace echelon
