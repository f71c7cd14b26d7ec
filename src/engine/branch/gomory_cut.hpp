#pragma once

#include <optional>
#include <vector>

#include "engine/branch/safe_lp.hpp"

namespace echelon {

/// Gomory's mixed-integer cut of the sum of the rows at these multipliers, if the values break it and it is fit for an
/// LP. It holds whatever the multipliers are, for columns from 0 to 1 of which the first move in whole `steps`.
std::optional<SafeLp::Row> gomory_cut(const std::vector<SafeLp::Row>& rows, const std::vector<double>& multipliers,
                                      const std::vector<int>& steps, const std::vector<double>& values);

}  // namespace echelon
