#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "engine/branch/safe_lp.hpp"

namespace echelon {

/// The row `sum(items) - sum(relief) <= capacity * gate`. The items are 0 or 1, and all 0 where the gate is. Relief is
/// never negative.
struct KnapsackRow {
  std::vector<SafeLp::Term> items{};
  double capacity = 0;
  int gate = kNone;  ///< A column that is 0 or 1; kNone stands for 1.
  std::vector<SafeLp::Term> relief{};
};

/// Of a row that asks for a cover: no item counts for more than all that is needed.
inline KnapsackRow with_useful_items(KnapsackRow cover) {
  for (SafeLp::Term& item : cover.items) item.coefficient = std::max(item.coefficient, cover.capacity);
  return cover;
}

/// The deepest mixed-integer rounding of the row that these values break, with the items nearest to 1 complemented.
std::optional<SafeLp::Row> rounding_cut(const KnapsackRow& row, const std::vector<double>& values);

}  // namespace echelon
