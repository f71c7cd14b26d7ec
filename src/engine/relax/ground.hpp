#pragma once

#include <memory>
#include <vector>

#include "core/problem/horizon.hpp"
#include "core/supply/coarse.hpp"
#include "core/supply/prices.hpp"
#include "engine/relax/multipliers.hpp"

namespace echelon {

/// What the joint relaxation of one period stands on. The problem must have units and sites.
class JointGround {
 public:
  struct Level {
    Level(const Problem& problem, const UnitGroups& zones, Effort& effort)
        : tiles(problem, zones, effort), layout(tiles) {}
    Tiles tiles;
    MultiplierLayout layout;
  };

  /// With `coarse`, which may be null, the root is first solved on that.
  JointGround(const Problem& problem, const Coarse* coarse, int most_zones, Effort& effort);

  /// Without a coarse level, both are the fine one. They have the same zones, and so the same prices.
  [[nodiscard]] const Level& level(bool coarse) const { return coarse && coarse_ ? *coarse_ : *fine_; }
  /// Multipliers of the coarse level, as ones of the fine. `prices` are theirs.
  [[nodiscard]] std::vector<double> refine(const std::vector<double>& multipliers, const Prices& prices) const;

 private:
  const Problem& problem_;
  const Coarse* coarse_problem_;
  std::unique_ptr<Level> fine_;
  std::unique_ptr<Level> coarse_;
};

/// What the walks and the bounders of a horizon share, by period. One task builds each part, before any other needs it.
struct Ground {
  /// About `open` sites will be open. Both throw OutOfTime.
  void coarsen(int open, Effort& effort);
  void tile(Effort& effort);
  [[nodiscard]] std::vector<const Problem*> coarse_problems() const;
  /// By opening. A coarse problem closes the sites that it leaves out.
  [[nodiscard]] std::vector<DcStatus> coarse_status() const;

  const Horizon& horizon;
  bool has_zones = true;  ///< They are worth their cost only where distance matters.
  bool has_coarse_root = true;
  int open_sites = 1;  ///< About. It must be set before any task begins.
  std::vector<std::unique_ptr<const Coarse>> coarse{};
  std::vector<std::unique_ptr<const JointGround>> joint{};  ///< Null for a period without units.
};

}  // namespace echelon
