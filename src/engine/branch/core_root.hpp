#pragma once

#include <memory>
#include <vector>

#include "core/supply/lane_finder.hpp"
#include "engine/branch/root.hpp"

namespace echelon {

/// The root of the tree on each unit's cheapest lanes alone. Between stages it lengthens the list of any unit
/// whose value has come near the lanes left out.
class CoreRoot : public Root {
 public:
  /// `values` and `site_price` are from a relaxation at the same prices, or empty.
  explicit CoreRoot(std::shared_ptr<const PricedCosts> costs, std::vector<double> values = {},
                    const std::vector<double>& site_price = {});
  void advance(const SharedSolution& best, Effort& effort) override;

 private:
  struct Shortlist {
    std::vector<NearSite> lanes;
    double next = -kInfinity;  ///< The cost of the cheapest lane left out.
  };

  void guess_from_rents(Effort& effort);
  void guess_values(const Solution* plan, Effort& effort);
  /// How many of the unit's lanes belong in the core.
  int depth_of(int unit, const LaneFinder& finder, Effort& effort);
  /// Null if time ran out.
  std::shared_ptr<const LaneCore> make_core(Effort& effort);

  [[nodiscard]] bool may_have_floors() const;
  void set_floor_prices(const std::vector<double>& site_price);
  void revise_floor_prices(std::vector<double> site_price, const std::vector<double>& openness);

  std::vector<double> floor_price_;
  std::vector<Shortlist> shortlists_;
  double step_;
  double aim_ = kInfinity;
};

}  // namespace echelon
