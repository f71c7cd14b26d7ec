#pragma once

#include <memory>
#include <vector>

#include "engine/branch/dive.hpp"

namespace echelon {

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
  void keep(const Ascent& ascent, Relaxation& relaxation, Effort& effort);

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
