#pragma once

#include <memory>

#include "engine/bound/node.hpp"
#include "engine/joint/ground.hpp"

namespace echelon {

/// Bounds a node by the joint relaxation, and branches on any facility. It takes one node at a time. Its work on the
/// root also gives a guide. Without `for_bound` only the prices are wanted, which takes fewer iterations.
std::unique_ptr<Bounder> make_joint_bounder(std::shared_ptr<JointGround> ground, bool for_bound);

Node joint_root(const Problem& problem);

}  // namespace echelon
