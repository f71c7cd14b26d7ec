#include "files/table/running_sum.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "model/basics.hpp"

namespace echelon {
namespace {

/// Exports round what they show. A wider margin would find more totals, and more that are there by chance.
constexpr double kRoundedSum = 1e-3;
/// Each whole number may be off by a half. Up to this share of the sum, that speaks neither for nor against it.
constexpr double kMostRoundingOfWholes = 0.05;
/// More distinct sums than this prove nothing further.
constexpr int kEnoughShapes = 8;

}  // namespace

void RunningSum::change(std::span<const Figure> line, int sign) {
  lines_ += line.empty() ? 0 : sign;
  for (const Figure& figure : line) {
    if (figure.value == 0) continue;
    Sum& sum = sums_[figure.facet];
    if (sum.terms == 0) used_.push_back(figure.facet);
    with_terms_ -= sum.terms > 0 ? 1 : 0;
    with_several_terms_ -= sum.terms > 1 ? 1 : 0;
    sum.value += sign * figure.value;
    sum.squares += sign * figure.value * figure.value;
    sum.terms += sign;
    with_terms_ += sum.terms > 0 ? 1 : 0;
    with_several_terms_ += sum.terms > 1 ? 1 : 0;
  }
}

void RunningSum::clear() {
  for (const int facet : used_) sums_[facet] = {};
  used_.clear();
  lines_ = with_terms_ = with_several_terms_ = 0;
}

Agreement RunningSum::compare(std::span<const Figure> line, bool of_means) const {
  Agreement found;
  std::vector<double> shapes;
  int covered = 0;
  double whole = 0;
  for (const Figure& figure : line) whole += figure.value;
  for (const Figure& figure : line) {
    const Sum& sum = sums_[figure.facet];
    // The grand total of a line of subtotals has no terms in its own facet.
    const bool is_corner = count(line) > 2 && std::abs(2 * figure.value - whole) <= kRoundedSum * std::abs(whole);
    if (sum.terms == 0 && (figure.value == 0 || is_corner)) continue;
    const double expected = of_means && sum.terms > 0 ? sum.value / sum.terms : sum.value;
    const double miss = std::abs(figure.value - expected);
    covered += sum.terms > 1 ? 1 : 0;
    if (sum.terms == 0 || miss > kRoundedSum * std::abs(expected)) {
      const bool is_rounding =
          sum.terms > 1 && 2 * miss <= sum.terms && miss <= kMostRoundingOfWholes * std::abs(expected);
      if (!is_rounding && ++found.unequal > found.equal + kEnoughShapes) break;
      continue;
    }
    ++found.equal;
    if (sum.terms == 1) continue;
    ++found.sums;
    // Terms in the same proportions have the same shape.
    const double shape = sum.squares / std::max(kTiny, sum.value * sum.value);
    const auto is_same = [&](double other) { return std::abs(other - shape) < 1e-6; };
    // Among round numbers, 10 + 10 = 20 is everywhere.
    if (sum.terms == 2 && is_same(0.5)) continue;
    if (count(shapes) == kEnoughShapes || std::ranges::any_of(shapes, is_same)) continue;
    shapes.push_back(shape);
    found.strength += sum.terms - 1;
  }
  found.distinct = count(shapes);
  found.covers = 10 * covered >= 9 * with_several_terms_;
  found.covers_all = found.equal == with_terms_;
  found.is_of_several_lines = lines_ > 1;
  return found;
}

}  // namespace echelon
