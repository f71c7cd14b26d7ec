#pragma once

#include <vector>

#include "core/flow/exact.hpp"

namespace echelon {

/// As `try_to_complete`, but where the upstream cannot supply the assignment, units that may go unserved do so until it
/// can. The shortage is that of the assignment as it was given.
Completion complete_or_shed(const Problem& problem, std::vector<int> site_of, const Prices& hint, Effort& effort,
                            const std::vector<int>& design = {});

}  // namespace echelon
