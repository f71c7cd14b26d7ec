#pragma once

#include <memory>
#include <vector>

#include "core/problem/horizon.hpp"
#include "core/supply/coarse.hpp"
#include "engine/joint/ground.hpp"

namespace echelon {

/// What the searches and the bounders of a horizon share. All is by period, and built when it is first needed.
struct HorizonGround {
  /// About `open_sites` will be open. The horizon must outlive it.
  HorizonGround(const Horizon& whole, int open_sites) : horizon(whole) {
    for (const Problem& problem : whole.problems) {
      coarse.push_back(std::make_shared<Coarse>(problem, open_sites));
      const bool has_lanes = problem.distribution.units() > 0 && problem.distribution.sites() > 0;
      joint.push_back(has_lanes ? std::make_unique<JointGround>(problem, true, coarse.back(), whole.periods())
                                : nullptr);
    }
  }

  const Horizon& horizon;
  std::vector<std::shared_ptr<Coarse>> coarse;
  std::vector<std::unique_ptr<JointGround>> joint;  ///< Null for a period without units.
};

}  // namespace echelon
