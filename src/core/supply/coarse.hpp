#pragma once

#include <memory>

#include "core/problem/neighbours.hpp"

namespace echelon {

/// The problem with some hundred bundles of neighbours in place of its units, and the same facilities and rows. A
/// bundle may be split, and has only the lanes that all its units have, so a design's LP costs a little more than the
/// real one. Where the sites are very many, only those near a bundle's centre may open.
class Coarse {
 public:
  /// About `open` sites will be open.
  Coarse(const Problem& fine, int open);
  ~Coarse();
  Coarse(const Coarse&) = delete;
  Coarse& operator=(const Coarse&) = delete;

  /// Whether the problem is so small that it stands for itself.
  [[nodiscard]] bool is_the_problem() const { return !builder_; }
  /// The threads that ask first build it together. Throws OutOfTime.
  const Problem& problem(const Deadline& deadline);
  /// The units of each of its own, once it is built.
  [[nodiscard]] const UnitGroups& bundles() const;

 private:
  class Builder;

  const Problem& fine_;
  std::unique_ptr<Builder> builder_;
};

}  // namespace echelon
