#pragma once

#include <optional>

#include "core/problem/effort.hpp"
#include "core/problem/neighbours.hpp"
#include "core/supply/bundle.hpp"

namespace echelon {

/// The problem with some hundred bundles of neighbours in place of its units, and the same facilities and rows. A
/// bundle may be split, and has the lanes that most of its load has, so a design's LP costs about what the real one
/// does. The units that are hardest to reach stay alone. Where the sites are very many, only those near a bundle's
/// centre may open.
class Coarse {
 public:
  /// About `open` sites will be open, and it is one of `periods` that are valued together. The problem must outlive it.
  /// Throws OutOfTime.
  Coarse(const Problem& fine, int open, Effort& effort, int periods = 1);

  /// With the same bundles as another period's, under fixed assignments.
  Coarse(const Problem& fine, const Coarse& model, Effort& effort);

  /// Whether the problem is so small that it stands for itself.
  [[nodiscard]] bool is_the_problem() const { return !coarse_; }
  [[nodiscard]] const Problem& problem() const { return coarse_ ? *coarse_ : *fine_; }
  /// The units of each of its own.
  [[nodiscard]] const UnitGroups& bundles() const { return bundles_; }

 private:
  void take(std::vector<Bundle> bundles, Effort& effort);

  const Problem* fine_;
  std::vector<int> places_;  ///< That may open.
  std::optional<Problem> coarse_;
  UnitGroups bundles_;
};

}  // namespace echelon
