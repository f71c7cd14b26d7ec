#pragma once

#include <memory>
#include <mutex>

#include "core/supply/coarse.hpp"
#include "core/supply/prices.hpp"
#include "engine/joint/multipliers.hpp"

namespace echelon {

/// What all bounders of one joint tree share. The problem must have units and sites.
class JointGround {
 public:
  struct Level {
    Level(const Problem& problem, const UnitGroups& zones) : tiles(problem, zones), layout(tiles) {}

    Tiles tiles;
    MultiplierLayout layout;
  };

  /// Without `zoned` there is one zone: more are worth their cost only where distance matters. With `coarse`, which may
  /// be null, the root is first solved on that. As one of several `periods`, it gets fewer zones.
  JointGround(const Problem& problem, bool zoned, std::shared_ptr<Coarse> coarse, int periods = 1)
      : problem_(problem), zoned_(zoned), periods_(periods), coarse_problem_(std::move(coarse)) {}

  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// Any thread may call it, and must before the rest. Throws OutOfTime.
  void build(const Deadline& deadline);
  [[nodiscard]] const Level& fine() const { return *fine_; }
  /// Null if there is none. It has the same zones, and so the same prices.
  [[nodiscard]] const Level* coarse() const { return coarse_.get(); }

  /// Multipliers of the coarse level, as ones of the fine. `prices` are theirs.
  [[nodiscard]] std::vector<double> refine(const std::vector<double>& multipliers, const Prices& prices) const;

 private:
  const Problem& problem_;
  bool zoned_;
  int periods_;
  std::shared_ptr<Coarse> coarse_problem_;
  std::mutex building_;
  std::unique_ptr<Level> fine_;
  std::unique_ptr<Level> coarse_;
};

}  // namespace echelon
