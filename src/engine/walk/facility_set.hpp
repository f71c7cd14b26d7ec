#pragma once

#include <array>
#include <vector>

#include "core/flow/exact.hpp"
#include "engine/walk/product_flow.hpp"
#include "engine/walk/site_moves.hpp"

namespace echelon {

/// A set of open facilities with the cheapest flows of all products, on which moves are tried.
class FacilitySet {
 public:
  explicit FacilitySet(const TwoStage& stages) : stages_(stages) {}

  /// False if the facilities cannot serve the demand.
  bool reset(const std::vector<bool>& open, Effort& effort);
  /// The cost after the move, or, if that seems to be at least `cutoff`, a guess that is.
  double try_move(const SiteMove& move, double cutoff, Effort& effort);
  /// Keeps the flows of the move that was just tried, which must have been below its cutoff.
  void keep_trial() { kept_.swap(trial_); }
  /// Makes the move whose flows were kept last.
  void make(const SiteMove& move, Effort& effort);

  [[nodiscard]] double cost() const { return cost_; }
  [[nodiscard]] const std::vector<bool>& open() const { return open_; }
  [[nodiscard]] const Slots& slots() const { return slots_; }
  [[nodiscard]] const ProductFlow& flow(int product) const { return flows_[product]; }
  [[nodiscard]] const SlotCosts& costs(int product) const { return costs_[product]; }
  [[nodiscard]] std::vector<Share> shares() const;

 private:
  /// Puts what the move opens in spare slots, and in the costs.
  SlotChange place(const SiteMove& move, Slots& slots);
  [[nodiscard]] double fixed_cost() const;

  const TwoStage& stages_;
  std::vector<bool> open_;
  Slots slots_;
  std::vector<SlotCosts> costs_;
  std::vector<ProductFlow> flows_;
  std::vector<ProductFlow> trial_;
  std::vector<ProductFlow> kept_;
  double cost_ = kInfinity;
};

}  // namespace echelon
