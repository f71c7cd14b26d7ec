#pragma once

#include <array>
#include <vector>

#include "core/flow/exact.hpp"
#include "engine/two_stage/product_flow.hpp"

namespace echelon {

/// Opens up to two facilities and closes up to two.
struct FacilityMove {
  std::array<int, 2> opens{kNone, kNone};
  std::array<int, 2> closes{kNone, kNone};
  double estimate = 0;

  [[nodiscard]] std::array<int, 4> all() const { return {opens[0], opens[1], closes[0], closes[1]}; }
};

/// A set of open facilities with the cheapest flows of all products, on which moves are tried.
class FacilitySet {
 public:
  explicit FacilitySet(const TwoStage& stages) : stages_(stages) {}

  /// False if the facilities cannot serve the demand.
  bool reset(const std::vector<bool>& open, Effort& effort);
  /// The cost after the move, or, if that seems to be at least `cutoff`, a guess that is.
  double try_move(const FacilityMove& move, double cutoff, Effort& effort);
  /// Keeps the flows of the move that was just tried, which must have been below its cutoff.
  void keep_trial() { kept_.swap(trial_); }
  /// Makes the move whose flows were kept last.
  void make(const FacilityMove& move, Effort& effort);

  [[nodiscard]] double cost() const { return cost_; }
  [[nodiscard]] const std::vector<bool>& open() const { return open_; }
  [[nodiscard]] const Slots& slots() const { return slots_; }
  [[nodiscard]] const ProductFlow& flow(int product) const { return flows_[product]; }
  [[nodiscard]] const SlotCosts& costs(int product) const { return costs_[product]; }
  [[nodiscard]] std::vector<Share> shares() const;

 private:
  /// Puts what the move opens in spare slots, and in the costs.
  SlotChange place(const FacilityMove& move, Slots& slots);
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
