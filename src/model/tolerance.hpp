#pragma once

#include <cmath>
#include <limits>

namespace echelon {

/// The tolerances that the verifier and the engines share. All are relative, to the limit or the cost that they are
/// applied to. One that only a single method needs, such as the LP tree's for a whole value, stands in its file.
namespace tolerance {

/// The verifier lets a limit be passed by this much, so that numbers rounded to seven digits still verify.
inline constexpr double kLimit = 2e-7;
/// Two sums of the same numbers, in another order, differ by less.
inline constexpr double kRounding = 1e-11;
/// What the solver may use of `kLimit`: whatever it accepts, the verifier does.
inline constexpr double kAllowance = kLimit - 10 * kRounding;
/// An LP's rows hold to this.
inline constexpr double kLp = kLimit / 200;
/// An LP's overrun or share below this is zero.
inline constexpr double kSliver = 2 * kLp;
/// A weight this far over a number of full trucks is an LP's rounding, and takes no further truck.
inline constexpr double kTruck = 10 * kLp;
/// A plan is optimal once the bound is this close to its cost.
inline constexpr double kProof = 1e-9;
/// A bound this far above a plan's cost is a fault, and not rounding.
inline constexpr double kContradiction = kLimit / 2;
/// A few units in the last place of one number.
inline constexpr double kLastDigits = 1e-13;
/// A running total stays this near to a fresh sum, over millions of changes.
inline constexpr double kDrift = 1e-8;

}  // namespace tolerance

/// Whether the verifier takes `value` to break `limit`.
inline bool exceeds(double value, double limit) { return value > limit * (1 + tolerance::kLimit); }

/// Whether `cost` is below `other` by more than rounding.
inline bool cheaper(double cost, double other) {
  return other == std::numeric_limits<double>::infinity() ? cost < other
                                                          : cost < other - tolerance::kRounding * std::abs(other);
}

/// For assertions: whether two ways to compute one amount agree. `size` is that of the terms that went into them.
inline bool agree(double one, double other, double size = 0) {
  const double difference = std::abs(one - other);
  return one == other ||
         (std::isfinite(difference) && difference <= tolerance::kDrift * (std::abs(one) + std::abs(other) + size));
}

/// For assertions: whether `value` is below `limit`, or agrees with it.
inline bool is_at_most(double value, double limit, double size = 0) {
  return value <= limit || agree(value, limit, size);
}

/// Whether a lower bound and the cost of a feasible plan cannot both be right.
inline bool contradicts(double bound, double cost) {
  return bound > cost + tolerance::kContradiction * std::abs(cost) + std::numeric_limits<double>::min();
}

/// Prices that differ only by the rounding of their sums are equal. The first must be finite.
inline bool is_same_price(double one, double other) { return std::abs(one - other) <= 1e-12 * one; }

}  // namespace echelon
