#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "engine/bound/node.hpp"
#include "engine/exact/mip.hpp"

namespace echelon {

/// Branch and cut on the whole problem as one LP, for networks small enough. It sees the true upstream cost of every
/// assignment, and every rule, where the Lagrangian tree sees only prices.
std::unique_ptr<Bounder> make_lp_bounder(const Problem& problem);

/// The model is made at the first slice, on the thread that does it.
std::unique_ptr<Bounder> make_lp_bounder(std::function<std::unique_ptr<Mip>()> make_model);

/// `status` is that of the model.
Node lp_root(std::vector<DcStatus> status);

/// Whether these problems together are small enough.
bool suits_lp_tree(std::span<const Problem> periods);

}  // namespace echelon
