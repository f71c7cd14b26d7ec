#pragma once

#include <memory>

#include "engine/bound/node.hpp"
#include "engine/horizon/horizon_ground.hpp"

namespace echelon {

/// Bounds a node by the joint relaxation over the horizon, and branches on its openings, of which its proposals are
/// made too. The ground must outlive it.
std::unique_ptr<Bounder> make_horizon_bounder(HorizonGround& ground);

}  // namespace echelon
