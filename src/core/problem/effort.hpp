#pragma once

#include <algorithm>
#include <functional>

#include "core/problem/work.hpp"
#include "model/deadline.hpp"

namespace echelon {

/// What a piece of work may use, and where it counts its effort.
struct Effort {
  const Deadline& deadline;
  Work work = 0;
  int failed_lps = 0;         ///< That ran out of time or went wrong. A null solution proves nothing if this has grown.
  int cores = 1;              ///< For its inner loops.
  double seconds_helped = 0;  ///< What further cores have spent on those.
};

/// `in_parallel` for several cores.
void share_out(int items, Effort& effort, const std::function<void(int, Effort&)>& body);

/// Calls `body(item, effort)` for each item, on the effort's cores. No call may depend on another, so that the result
/// is the same on any number. Where the items are fewer than the cores, each call's effort has some of those.
template <class Body>
void in_parallel(int items, Effort& effort, const Body& body) {
  if (effort.cores > 1 && items > 1) return share_out(items, effort, std::cref(body));
  for (int item = 0; item < items; ++item) body(item, effort);
}

/// The same for items that take too little time for a call each: `body(first, end, effort)` gets runs of `run`.
template <class Body>
void in_parallel_runs(int items, int run, Effort& effort, const Body& body) {
  in_parallel((items + run - 1) / run, effort,
              [&](int at, Effort& own) { body(at * run, std::min(items, (at + 1) * run), own); });
}

}  // namespace echelon
