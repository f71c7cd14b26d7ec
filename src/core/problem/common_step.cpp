#include "core/problem/common_step.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "model/tolerance.hpp"

namespace echelon {
namespace {

/// A finer step would hardly raise a bound, and rounding could make any numbers seem to have it.
constexpr double kMostMultiples = 1e9;

bool is_multiple(double value, double step) {
  return std::abs(value - std::round(value / step) * step) <= 10 * tolerance::kLastDigits * value;
}

/// The denominator of the first convergent of the ratio's continued fraction that makes it whole, or 0.
double denominator(double value, double step) {
  double before = 0;
  double now = 1;
  for (double rest = value / step; now * std::max(1.0, value / step) < kMostMultiples;) {
    if (is_multiple(value, step / now)) return now;
    rest = 1 / (rest - std::floor(rest));
    before = std::exchange(now, std::floor(rest) * now + before);
  }
  return 0;
}

}  // namespace

double common_step(std::span<const double> values, double step) {
  double largest = step;
  for (const double value : values) {
    if (value == 0 || !std::isfinite(value)) continue;
    if (step == 0) step = value;
    largest = std::max(largest, value);
    const double parts = denominator(value, step);
    if (parts == 0 || largest * parts / step > kMostMultiples) return 0;
    step /= parts;
  }
  return step;
}

}  // namespace echelon
