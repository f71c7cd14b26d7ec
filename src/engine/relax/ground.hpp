#pragma once

#include <memory>
#include <vector>

#include "core/problem/horizon.hpp"
#include "core/supply/coarse.hpp"
#include "core/supply/joined.hpp"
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

/// Under fixed assignments and one design, all periods as one. A site's knapsack then decides a unit for all of them.
struct Merged {
  /// Null where the horizon is not of that kind, or too large. Throws OutOfTime.
  static std::unique_ptr<const Merged> of(const Horizon& whole, Effort& effort);
  Merged(const Horizon& periods, Effort& effort)
      : whole(periods), joined(periods, effort), horizon(joined.take_horizon()) {}

  const Horizon& whole;
  Joined joined;
  Horizon horizon;
};

/// What the walks and the bounders of a horizon share, by period. One task builds each part, before any other needs it.
struct Ground {
  /// About `open` sites will be open. Both throw OutOfTime.
  void coarsen(int open, Effort& effort);
  void tile(Effort& effort);
  [[nodiscard]] std::vector<const Problem*> coarse_problems() const;
  /// By opening. A coarse problem closes the sites that it leaves out.
  [[nodiscard]] std::vector<DcStatus> coarse_status() const;

  /// The horizon that plans are of.
  [[nodiscard]] const Horizon& whole() const { return merged != nullptr ? merged->whole : horizon; }
  /// By period of this horizon, as duals by period of that.
  [[nodiscard]] std::vector<Duals> of_whole(std::vector<Duals> duals) const;

  const Horizon& horizon;
  const Merged* merged = nullptr;  ///< If the horizon is its.
  bool has_zones = true;           ///< They are worth their cost only where distance matters.
  bool has_coarse_root = true;
  int open_sites = 1;  ///< About. It must be set before any task begins.
  std::vector<std::unique_ptr<const Coarse>> coarse{};
  std::vector<std::unique_ptr<const JointGround>> joint{};  ///< Null for a period without units.
};

}  // namespace echelon
