#pragma once

#include <optional>
#include <vector>

#include "engine/search/search.hpp"

namespace echelon {

/// A tabu walk over open sites that suits one kind of problem. It belongs to one search, whose list sizes and random
/// numbers it uses, and in whose trajectory it leaves its steps and plans.
class Walker {
 public:
  virtual ~Walker() = default;
  /// Whether a walk is under way that should end before another search begins one.
  [[nodiscard]] virtual bool is_walking() const { return false; }
  /// Does one slice of work. `elites` are cheapest first, and may be none. Returns the walk's least cost if it has
  /// ended.
  virtual std::optional<double> walk(const Outlook& outlook, const std::vector<SharedSolution>& elites, Search& host,
                                     Effort& effort) = 0;
};

}  // namespace echelon
