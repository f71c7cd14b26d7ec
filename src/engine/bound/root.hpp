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

  /// Low for the sites that good plans open.
  [[nodiscard]] double reduced_cost(int site) const {
    return net_cost[site] - capacity_price * costs->distribution().capacity[site];
  }
};

/// A guide from fixed costs and capacities alone, for the searches that start before the relaxation is solved.
Guide plain_guide(std::shared_ptr<const PricedCosts> costs);

/// The bound at the root of the tree, raised in stages. It holds for the plans with the plants that its prices open.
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
  explicit Root(std::shared_ptr<const PricedCosts> costs);
  /// Makes the guide and the node from an ascent at `costs_`.
  void keep(const Ascent& ascent, Relaxation& relaxation);

  std::shared_ptr<const PricedCosts> costs_;
  Guide guide_;
  Node node_;
  bool finished_ = false;
};

/// New prices for the upstream capacities and the limits: the duals of the supply LP over the fractional plans seen so
/// far. That is a cutting-plane method on those prices.
class Repricer {
 public:
  /// The costs at the next prices, to which it also moves `unit_value`. Null if they would gain too little on
  /// `best_bound`.
  std::shared_ptr<const PricedCosts> next(const PricedCosts& costs, const Ascent& ascent, const Prices& best_prices,
                                          double best_bound, std::vector<double>& unit_value, Effort& effort);

 private:
  std::vector<Order> orders_;
};

/// The root over all lanes of a dense problem.
class RootBound : public Root {
 public:
  explicit RootBound(std::shared_ptr<const PricedCosts> costs);
  void advance(const SharedSolution& best, Effort& effort) override;

 private:
  std::vector<double> unit_value_;
  Repricer repricer_;
  int stage_ = 0;
  bool prices_settled_;
};

}  // namespace echelon
