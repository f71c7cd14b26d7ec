#pragma once

#include <memory>
#include <vector>

#include "engine/bound/dive.hpp"

namespace echelon {

/// What the relaxation tells the searches. It is immutable, and shared by all of them.
struct Guide {
  std::shared_ptr<const PricedCosts> costs;
  std::vector<double> net_cost;            ///< By site: its fixed cost less what it gains from units.
  std::vector<double> openness;            ///< By site, from 0 to 1.
  std::vector<double> unit_value;          ///< Empty until the relaxation has been solved.
  double capacity_price = 0;               ///< What a unit of site capacity is worth.
  std::shared_ptr<const LaneCore> core{};  ///< That the relaxation was solved on, if not on all lanes.
  std::vector<double>
      count_price{};  ///< By site: what its place in the counts is worth. Empty until the relaxation has been solved.
  std::vector<double> site_price{};  ///< By site: what a unit of load is worth there. Likewise.

  /// Low for the sites that good plans open.
  [[nodiscard]] double reduced_cost(int site) const {
    return net_cost[site] - capacity_price * costs->distribution().capacity[site];
  }
};

/// A guide from fixed costs and capacities alone, for the searches that start before the relaxation is solved.
Guide plain_guide(std::shared_ptr<const PricedCosts> costs);

/// From the last evaluation of a relaxation, which must have been thorough, and of sites with this status.
Guide guide_from(std::shared_ptr<const PricedCosts> costs, const SiteRelaxation& relaxation,
                 const std::vector<DcStatus>& status);

/// The bound at the root of the tree, raised in stages. It holds for the plans with the gates that its prices open.
class Root {
 public:
  virtual ~Root() = default;
  /// `best` may be null.
  virtual void advance(const SharedSolution& best, Effort& effort) = 0;

  [[nodiscard]] bool finished() const { return finished_; }
  /// Infinite if there is no plan at all.
  [[nodiscard]] double bound() const { return node_.bound; }
  [[nodiscard]] const Guide& guide() const { return guide_; }
  [[nodiscard]] const Node& node() const { return node_; }

 protected:
  /// `values` are those of the units at the same prices, or empty.
  Root(std::shared_ptr<const PricedCosts> costs, std::vector<double> values);
  /// Makes the guide and the node from an ascent at `costs_`.
  void keep(const Ascent& ascent, Relaxation& relaxation);

  std::shared_ptr<const PricedCosts> costs_;
  std::vector<double> values_;
  int stage_ = 0;
  Guide guide_;
  Node node_;
  bool finished_ = false;
};

/// The root over all lanes of a dense problem.
class RootBound : public Root {
 public:
  /// One that `only_guides` proves nothing, so it is not worth raising to the last digits.
  explicit RootBound(std::shared_ptr<const PricedCosts> costs, std::vector<double> values = {},
                     bool only_guides = false)
      : Root(std::move(costs), std::move(values)), only_guides_(only_guides) {}
  void advance(const SharedSolution& best, Effort& effort) override;

 private:
  bool only_guides_;
};

}  // namespace echelon
