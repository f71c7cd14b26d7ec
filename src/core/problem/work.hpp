#pragma once

#include <cstdint>

namespace echelon {

/// Counted effort, of which a unit takes about a nanosecond. Repeatable runs are steered by it, not by clocks.
using Work = std::int64_t;

/// The work of so many items, by the kind of loop that handles each. A loop names its kind, and has no scale of its
/// own. Being right within a factor of two is enough to share out the effort; `effort` in summary.json has the work
/// beside the seconds.
namespace work_of {

/// By a vector kernel, or copied in bulk.
constexpr Work scanning(Work items) { return items / 4; }
/// A little arithmetic on arrays, in order.
constexpr Work looping(Work items) { return 3 * items; }
/// With indices to follow, or branches that are hard to predict.
constexpr Work following(Work items) { return 12 * items; }
/// Sorted, or passed through a heap.
constexpr Work sorting(Work items) { return 40 * items; }
/// With memory to allocate, or a tree to descend.
constexpr Work building(Work items) { return 150 * items; }
/// Steps of the simplex method on so many rows.
constexpr Work pivoting(Work steps, Work rows) { return steps * (2000 + 17 * rows); }

}  // namespace work_of

}  // namespace echelon
