#pragma once

#include <memory>

#include "engine/branch/node.hpp"
#include "engine/relax/ground.hpp"

namespace echelon {

/// Bounds a node by climbing the joint relaxation, and branches on openings. It takes one node at a time. The root is
/// climbed in slices, first on the coarse levels, and gives a guide. The ground must outlive it, and is tiled at the
/// root unless it has been.
std::unique_ptr<Bounder> make_joint_bounder(Ground& ground);
Node joint_root(const Horizon& horizon);

}  // namespace echelon
