#pragma once

#include <vector>

#include "core/supply/prices.hpp"
#include "engine/relax/knapsack.hpp"
#include "engine/relax/lane_cover.hpp"

namespace echelon {

/// By the charges of an inlet, and last for the arcs without one; and by product. What a unit costs more by that way
/// than by the cheapest, with all charges at their slopes.
using Premiums = Matrix;
/// Lowers each to what it is on these paths.
void lower_premiums(const Upstream& upstream, const Inlet& inlet, Landed& paths, Premiums& premiums);

/// A site's knapsack with the charges of its inlet inside, where a lane's gate is tight. The formulas are under "A
/// site's own lanes" in docs/formulation.md. It learns its multipliers from call to call, and bounds the gain at any.
class InletBound {
 public:
  /// The units that gain at the site once each unit of load is credited with the margin.
  struct Offer {
    GainRow row;
    const int* units;  ///< By position in the row.
    double margin;
  };

  /// Not a hub's, whose lanes also bring what it passes on, nor that of a site with stock.
  static bool suits(const Problem& problem, const Inlet& inlet);
  InletBound(const Problem& problem, const Inlet& inlet, int site);

  /// What the next offer should have. Losers beyond it count as losing just that.
  [[nodiscard]] double margin() const { return std::max(0.0, reach_ - memory_.price); }
  /// The most that the site gains, less the excess of its charges. The picks are positions in the row.
  double solve(const Offer& offer, const Premiums& premiums, bool is_estimate, std::vector<Pick>& picks, Work& work);
  /// By way and product, as in `Premiums`: how the picks are lately supplied. The rest takes the cheapest way.
  [[nodiscard]] const Matrix& usage() const { return usage_; }

 private:
  struct Taking {
    double gain = 0;    ///< Of the lane, if it is open.
    double weight = 0;  ///< Beyond what the lane wants.
  };

  void sort_goods(const Offer& offer, double outside_loss);
  Taking take(int lane, double credit, const Premiums& premiums, double* taxed_share) const;
  double find_needs(const Offer& offer, const Premiums& premiums);
  double lane_gain(int lane, const Premiums& premiums, double* taxed_share);
  double choose_lanes(const Premiums& premiums, Matrix& taken);
  double step_taxes(const Premiums& premiums);
  void learn(const Premiums& premiums, int steps);
  void find_scale(const Premiums& premiums);

  const Problem& problem_;
  const Inlet& inlet_;
  double capacity_;
  double rent_;
  std::vector<double> tax_;     ///< By product: what a unit that gains pays the lanes.
  std::vector<double> credit_;  ///< By lane: what it gives for each unit of weight that fills it.
  double reach_ = 0;            ///< The loss up to which units are worth seeing, for each unit of load.
  double usual_premium_ = 0;    ///< It sets the scale of the first steps.
  Matrix usage_;
  Knapsack::Memory memory_;

  // Of the present call.
  Matrix goods_;  ///< By class and product. The first class pays the tax, and each other is credited with its loss.
  std::vector<double> losses_;
  std::vector<LaneCover::Lanes> needs_;  ///< One lane of each must be open.
  double outside_loss_ = 0;
  bool lacks_reach_ = false;
  Work work_ = 0;
};

}  // namespace echelon
