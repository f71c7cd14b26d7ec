// Each column is measured from its nearer end, and each row's slack from its nearer side. The sum is then an equation
// in numbers that are not negative, which is rounded and written in the columns again.
#include "engine/branch/gomory_cut.hpp"

#include <algorithm>
#include <cmath>

#include "model/tolerance.hpp"

namespace echelon {
namespace {

/// A right side that is nearer to a whole number gives coefficients that rounding errors could spoil.
constexpr double kLeastFraction = 0.02;
/// So does a sum whose terms are this large.
constexpr double kLargestSum = 1e5;
/// Smaller multipliers are the simplex method's noise.
constexpr double kLeastMultiplier = 1e-9;
/// Denser cuts, and shallower ones, slow the LP more than they raise the bound.
constexpr int kMostTerms = 40;
constexpr double kLeastGomoryDepth = 1e-3;

struct Slack {
  int row;
  double side;
  double direction;  ///< 1 if the row lies above its side.
  double coefficient;
};

/// The row as `terms <= high`, with its largest coefficient 1. Tiny ones go to the right side.
std::optional<SafeLp::Row> tidied(const std::vector<double>& at_least, double least,
                                  const std::vector<double>& values) {
  double largest = 0;
  for (const double coefficient : at_least) largest = std::max(largest, std::abs(coefficient));
  if (largest == 0) return std::nullopt;
  SafeLp::Row cut{.high = -least / largest};
  double left = 0;
  double squares = 0;
  for (int column = 0; column < count(at_least); ++column) {
    const double coefficient = -at_least[column] / largest;
    if (std::abs(coefficient) > 5 * tolerance::kLimit) {
      cut.terms.push_back({column, coefficient});
      left += coefficient * values[column];
      squares += coefficient * coefficient;
    } else {
      cut.high -= std::min(0.0, coefficient);
    }
  }
  const bool is_fit = count(cut.terms) <= kMostTerms && left - cut.high > kLeastGomoryDepth * std::sqrt(squares);
  return is_fit ? std::optional(std::move(cut)) : std::nullopt;
}

}  // namespace

std::optional<SafeLp::Row> gomory_cut(const std::vector<SafeLp::Row>& rows, const std::vector<double>& multipliers,
                                      const std::vector<int>& steps, const std::vector<double>& values) {
  std::vector<double> summed(values.size());
  std::vector<Slack> slacks;
  double right = 0;
  double magnitude = 1;
  for (int at = 0; at < count(rows); ++at) {
    const double multiplier = multipliers[at];
    if (std::abs(multiplier) < kLeastMultiplier) continue;
    double activity = 0;
    for (const SafeLp::Term& term : rows[at].terms) {
      summed[term.column] += multiplier * term.coefficient;
      activity += term.coefficient * values[term.column];
      magnitude += std::abs(multiplier * term.coefficient);
    }
    const bool is_near_low = activity - rows[at].low < rows[at].high - activity;
    const double side = is_near_low ? rows[at].low : rows[at].high;
    right += multiplier * side;
    magnitude += std::abs(multiplier * side);
    if (rows[at].low < rows[at].high)
      slacks.push_back({at, side, is_near_low ? 1.0 : -1.0, is_near_low ? -multiplier : multiplier});
  }
  const auto is_from_top = [&](int column) { return values[column] > 0.5; };
  for (int column = 0; column < count(summed); ++column) right -= is_from_top(column) ? summed[column] : 0;
  const double fraction = right - std::floor(right);
  if (!(magnitude < kLargestSum) || std::min(fraction, 1 - fraction) < kLeastFraction) return std::nullopt;

  const auto of_continuous = [&](double coefficient) {
    return coefficient > 0 ? coefficient / fraction : -coefficient / (1 - fraction);
  };
  const auto of_whole = [&](double coefficient) {
    const double own = coefficient - std::floor(coefficient);
    return std::min(own / fraction, (1 - own) / (1 - fraction));
  };
  std::vector<double> at_least(values.size());
  double least = 1 - tolerance::kLastDigits * magnitude / std::min(fraction, 1 - fraction);
  for (int column = 0; column < count(summed); ++column) {
    if (summed[column] == 0) continue;
    const double sign = is_from_top(column) ? -1 : 1;
    const double own = sign * summed[column];
    const double rounded = column < count(steps) ? steps[column] * of_whole(own / steps[column]) : of_continuous(own);
    at_least[column] = sign * rounded;
    least -= is_from_top(column) ? rounded : 0;
  }
  for (const Slack& slack : slacks) {
    const double weight = slack.direction * of_continuous(slack.coefficient);
    for (const SafeLp::Term& term : rows[slack.row].terms) at_least[term.column] += weight * term.coefficient;
    least += weight * slack.side;
  }
  return tidied(at_least, least, values);
}

}  // namespace echelon
