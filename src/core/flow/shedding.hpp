#pragma once

#include <vector>

#include "core/flow/exact.hpp"

namespace echelon {

/// Whether a shortage upstream could be met by leaving units unserved.
inline bool can_shed(const Problem& problem) {
  return problem.has_upstream() && problem.upstream.unsupplied_site != kNone;
}

/// As `complete_solution`, for an assignment that the upstream cannot supply: units go unserved until it can.
SharedSolution complete_by_shedding(const Problem& problem, std::vector<int> site_of, const Prices& hint,
                                    Effort& effort, const std::vector<int>& design = {});

}  // namespace echelon
