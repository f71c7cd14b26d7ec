#pragma once

#include <memory>
#include <vector>

#include "core/supply/lane_finder.hpp"
#include "engine/bound/root.hpp"

namespace echelon {

/// The root of the tree on each unit's cheapest lanes alone. Between stages it lengthens the list of any unit
/// whose value has come near the lanes left out.
class CoreRoot : public Root {
 public:
  explicit CoreRoot(std::shared_ptr<const PricedCosts> costs)
      : Root(std::move(costs)), prices_settled_(!costs_->problem().is_priced()) {}
  void advance(const SharedSolution& best, Effort& effort) override;

 private:
  struct Shortlist {
    std::vector<NearSite> lanes;
    double next = -kInfinity;  ///< The cost of the cheapest lane left out.
  };

  void guess_values(const Solution* plan, Effort& effort);
  /// How many of the unit's lanes belong in the core.
  int depth_of(int unit, const LaneFinder& finder, Effort& effort);
  /// Null if time ran out.
  std::shared_ptr<const LaneCore> make_core(Effort& effort);
  void reprice(const Ascent& ascent, Effort& effort);

  std::vector<Shortlist> shortlists_;
  std::vector<double> values_;
  Repricer repricer_;
  bool prices_settled_;
  int stage_ = 0;
  double step_ = 0.3;
  double aim_ = kInfinity;
};

}  // namespace echelon
