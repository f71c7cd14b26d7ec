#pragma once

#include <memory>
#include <vector>

#include "engine/bound/dive.hpp"

namespace echelon {

/// What the relaxation tells the searches. It is immutable, and shared by all of them.
struct Guide {
  std::shared_ptr<const PricedCosts> costs;
  std::vector<double> net_cost;        ///< By DC: its fixed cost less what it gains from customers.
  std::vector<double> openness;        ///< By DC, from 0 to 1.
  std::vector<double> customer_value;  ///< Empty until the relaxation has been solved.
  double capacity_price = 0;           ///< What a unit of DC capacity is worth.
  double cost_ceiling = 0;             ///< No plan's priced cost is above it.

  /// Low for the DCs that good plans open.
  [[nodiscard]] double reduced_cost(int dc) const {
    return net_cost[dc] - capacity_price * costs->sites().capacity[dc];
  }
};

/// A guide from fixed costs and capacities alone, for the searches that start before the relaxation is solved.
Guide plain_guide(std::shared_ptr<const PricedCosts> costs);

/// The bound at the root of the tree, raised in stages. Between stages it moves the upstream prices to the duals of
/// the supply LP over the fractional plans seen so far, which is a cutting-plane method on those prices.
class RootBound {
 public:
  explicit RootBound(std::shared_ptr<const PricedCosts> costs);

  void advance(double known_cost, Effort& effort);
  [[nodiscard]] bool finished() const { return finished_; }
  /// Infinite if there is no plan at all.
  [[nodiscard]] double bound() const { return node_.bound; }
  [[nodiscard]] const Guide& guide() const { return guide_; }
  [[nodiscard]] const Node& node() const { return node_; }

 private:
  void keep(const Ascent& ascent, Relaxation& relaxation);
  bool reprice(const Ascent& ascent, Effort& effort);

  std::shared_ptr<const PricedCosts> costs_;
  std::vector<double> customer_value_;
  std::vector<Order> orders_;
  Guide guide_;
  Node node_;
  int stage_ = 0;
  bool prices_settled_;
  bool finished_ = false;
};

}  // namespace echelon
