#pragma once

#include <memory>

#include "engine/bound/prover.hpp"

namespace echelon {

/// The bound over all sets of plants: the joint relaxation, in a best-first tree that branches on plants. With `zoned`
/// false, all units are one zone, which is several times as fast.
std::unique_ptr<Prover> make_plant_bound(const Problem& problem, bool zoned);

}  // namespace echelon
