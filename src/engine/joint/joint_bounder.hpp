#pragma once

#include <memory>

#include "engine/bound/node.hpp"
#include "engine/joint/ground.hpp"

namespace echelon {

/// Bounds a node by the joint relaxation, and branches on any facility. It takes one node at a time. Its work on the
/// root also gives a guide. Without `for_bound` only the prices are wanted, which takes fewer iterations.
std::unique_ptr<Bounder> make_joint_bounder(std::shared_ptr<JointGround> ground, bool for_bound);

Node joint_root(const Problem& problem);

/// The likeliest facilities that the counts allow, with enough capacity. `status` and `openness` are by facility.
Proposal round_openness(const Problem& problem, const std::vector<DcStatus>& status,
                        const std::vector<double>& openness, double use_to_cover);

}  // namespace echelon
