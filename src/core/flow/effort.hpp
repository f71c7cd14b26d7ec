#pragma once

#include "core/problem/solution.hpp"

namespace echelon {

/// What a piece of work may read, and where it counts its effort.
struct Effort {
  const Deadline& deadline;
  Work work = 0;
  int failed_lps = 0;  ///< That ran out of time or went wrong. A null solution proves nothing if this has grown.
};

}  // namespace echelon
