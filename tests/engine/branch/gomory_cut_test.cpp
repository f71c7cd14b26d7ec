#include "engine/branch/gomory_cut.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "model/random.hpp"

namespace echelon::test {
namespace {

double left_side(const SafeLp::Row& row, const std::vector<double>& values) {
  double left = 0;
  for (const SafeLp::Term& term : row.terms) left += term.coefficient * values[term.column];
  return left;
}

/// Two whole columns, of one step and of four, and two that are not whole.
TEST(GomoryCut, KeepsEveryWholePointWhateverTheMultipliers) {
  const std::vector<int> steps{1, 4};
  Random random(1);
  int cuts = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const std::vector<double> values{random.unit(), random.unit(), 1.0 * random.below(2), 1.0 * random.below(2)};
    std::vector<SafeLp::Row> rows(2);
    for (SafeLp::Row& row : rows) {
      for (int column = 0; column < 4; ++column) row.terms.push_back({column, random.uniform(-3, 3)});
      (random.chance(0.5) ? row.low : row.high) = left_side(row, values);
    }
    const auto cut = gomory_cut(rows, {random.uniform(-2, 2), random.uniform(-2, 2)}, steps, values);
    if (!cut) continue;
    ++cuts;
    EXPECT_GT(left_side(*cut, values), cut->high);
    for (int drawn = 0; drawn < 200; ++drawn) {
      const std::vector<double> point{1.0 * random.below(2), random.below(5) / 4.0, random.unit(), random.unit()};
      const auto holds = [&](const SafeLp::Row& row) {
        return left_side(row, point) >= row.low && left_side(row, point) <= row.high;
      };
      ASSERT_TRUE(!std::ranges::all_of(rows, holds) || left_side(*cut, point) <= cut->high) << trial;
    }
  }
  EXPECT_GT(cuts, 50);
}

}  // namespace
}  // namespace echelon::test
