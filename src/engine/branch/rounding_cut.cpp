// The heuristic of Marchand and Wolsey (2001): it tries the fractional items as divisors and as levels from which to
// complement, and keeps the deepest cut.

#include "engine/branch/rounding_cut.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace echelon {
namespace {

/// More items find deeper cuts, at the square of the work.
constexpr int kMostFractional = 6;
constexpr double kWholeWithin = 1e-4;
/// Shallower cuts slow the LP more than they raise the bound.
constexpr double kLeastDepth = 0.01;

/// The row, with the items from some level up replaced by gate - item, divided and rounded.
class Rounding {
 public:
  Rounding(const KnapsackRow& row, const std::vector<double>& values, double gate, double complement_from,
           double divisor)
      : row_(row), values_(values), gate_(gate), complement_from_(complement_from), divisor_(divisor) {
    double room = row.capacity;
    double size = std::abs(row.capacity);
    for (const auto& item : row.items) {
      room -= is_complemented(item) ? item.coefficient : 0;
      size += std::abs(item.coefficient);
    }
    room = (room + tolerance::kRounding * size) / divisor;
    whole_ = std::floor(room);
    fraction_ = room - whole_;
  }

  [[nodiscard]] bool is_sound() const {
    return fraction_ > kLeastDepth && fraction_ < 1 - kWholeWithin && std::abs(whole_) < 1 / kWholeWithin;
  }

  /// Calls `visit(column, coefficient)` for the items and the relief, and returns what the gate is multiplied by on the
  /// right.
  template <class Visit>
  double each_term(const Visit& visit) const {
    double right = whole_;
    for (const auto& item : row_.items) {
      const bool complemented = is_complemented(item);
      const double ratio = (complemented ? -item.coefficient : item.coefficient) / divisor_;
      const double rounded = std::floor(ratio) + std::max(0.0, ratio - std::floor(ratio) - fraction_) / (1 - fraction_);
      visit(item.column, complemented ? -rounded : rounded);
      right -= complemented ? rounded : 0;
    }
    for (const auto& term : row_.relief) visit(term.column, -term.coefficient / (divisor_ * (1 - fraction_)));
    return right;
  }

  /// The distance by which the values lie beyond the cut, over the columns in use.
  [[nodiscard]] double depth() const {
    double left = 0;
    double squares = 1;
    const double right = each_term([&](int column, double coefficient) {
      left += coefficient * values_[column];
      squares += values_[column] > kWholeWithin ? coefficient * coefficient : 0;
    });
    return (left - right * gate_) / std::sqrt(squares);
  }

 private:
  [[nodiscard]] bool is_complemented(const SafeLp::Term& item) const {
    return values_[item.column] >= complement_from_;
  }

  const KnapsackRow& row_;
  const std::vector<double>& values_;
  double gate_;
  double complement_from_;
  double divisor_;
  double whole_ = 0;
  double fraction_ = 0;
};

SafeLp::Row row_of(const KnapsackRow& row, const Rounding& rounding) {
  SafeLp::Row cut{.high = tolerance::kRounding};
  double largest = 1;
  const double right = rounding.each_term([&](int column, double coefficient) {
    largest = std::max(largest, std::abs(coefficient));
    if (std::abs(coefficient) > tolerance::kLimit) {
      cut.terms.push_back({column, coefficient});
    } else {
      cut.high -= std::min(0.0, coefficient);
    }
  });
  if (row.gate == kNone) cut.high += right;
  if (row.gate != kNone) cut.terms.push_back({row.gate, -right});
  for (auto& term : cut.terms) term.coefficient /= largest;
  cut.high /= largest;
  return cut;
}

}  // namespace

std::optional<SafeLp::Row> rounding_cut(const KnapsackRow& row, const std::vector<double>& values) {
  const double gate = row.gate == kNone ? 1 : values[row.gate];
  if (gate < kLeastDepth) return std::nullopt;
  std::vector<double> levels{gate * (1 - kWholeWithin)};
  std::vector<double> divisors;
  double slack = row.capacity * gate;
  double heaviest = 0;
  for (const auto& term : row.relief) slack += term.coefficient * values[term.column];
  for (const auto& item : row.items) {
    const double value = values[item.column];
    slack -= item.coefficient * value;
    if (value > kWholeWithin) heaviest = std::max(heaviest, std::abs(item.coefficient));
    const bool is_fractional = value > kWholeWithin && value < levels[0];
    if (!is_fractional || item.coefficient == 0 || count(divisors) == kMostFractional) continue;
    levels.push_back(value);
    divisors.push_back(std::abs(item.coefficient));
  }
  if (divisors.empty() || slack > heaviest) return std::nullopt;
  divisors.push_back(heaviest);
  std::optional<Rounding> best;
  double deepest = kLeastDepth;
  for (const double level : levels) {
    for (const double divisor : divisors) {
      const Rounding rounding(row, values, gate, level, divisor);
      if (const double depth = rounding.is_sound() ? rounding.depth() : 0; depth > deepest) {
        deepest = depth;
        best.emplace(rounding);
      }
    }
  }
  return best ? std::optional(row_of(row, *best)) : std::nullopt;
}

}  // namespace echelon
