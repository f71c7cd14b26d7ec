#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "core/problem/translate.hpp"
#include "engine/branch/lp_model.hpp"
#include "engine/branch/rounding_cut.hpp"
#include "model/random.hpp"
#include "support/brute_force.hpp"
#include "support/effort.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

TEST(SafeLp, GivesTheOptimumItsReducedCostsAndAProofOfInfeasibility) {
  SafeLp lp({1, 2, 5}, {{.terms = {{0, 1}, {1, 1}, {2, 1}}, .low = 1.5}});
  lp.expect_cost(2);
  const SafeLp::Outcome outcome = lp.solve(100);
  EXPECT_TRUE(outcome.solved);
  EXPECT_NEAR(outcome.bound, 1 + 0.5 * 2, 1e-9);
  EXPECT_NEAR(lp.reduced_cost(2), 5 - 2, 1e-9);
  lp.set_range(1, 0, 0);
  EXPECT_LE(lp.solve(0).bound, 1 + 0.5 * 5) << "a solve that is cut short still gives a true bound";
  EXPECT_NEAR(lp.solve(100).bound, 1 + 0.5 * 5, 1e-9);
  lp.add_cuts({{.terms = {{2, 1}}, .high = 0.25}});
  EXPECT_EQ(lp.solve(100).bound, kInfinity);
}

TEST(LpModel, WithWholeColumnsFixedCostsWhatThePlanDoes) {
  int compared = 0;
  for (int seed = 0; seed < 3 * kTwists; ++seed) {
    const Problem problem = make_problem(tiny_network(seed, static_cast<Twist>(seed % kTwists)));
    Effort effort = unhurried();
    const SharedSolution plan =
        complete_solution(problem, std::vector{0, 1, 2, 3, seed % 4}, zero_prices(problem), effort);
    if (!plan) continue;
    const LpModel model(problem);
    SafeLp lp(model.costs(), model.rows());
    const std::vector<double> values = model.values_of(*plan);
    EXPECT_THAT(model.broken_links(values), testing::IsEmpty()) << seed;
    for (int column = 0; column < model.whole_columns(); ++column) lp.set_range(column, values[column], values[column]);
    lp.expect_cost(plan->cost);
    EXPECT_NEAR(lp.solve(1000).bound, plan->cost, 1e-6 * plan->cost) << seed;
    ++compared;
  }
  EXPECT_GT(compared, 10);
}

TEST(RoundingCut, CutsOffThePointAndKeepsEveryWholeSolution) {
  Random random(1);
  int cuts = 0;
  for (int trial = 0; trial < 200; ++trial) {
    KnapsackRow row{.capacity = random.uniform(8, 20)};
    std::vector<double> point(6);
    double room = row.capacity;
    for (int item = 0; item < 6; ++item) {
      const double weight = random.uniform(2, 9);
      row.items.push_back({item, weight});
      point[item] = std::clamp(room / weight, 0.0, 1.0);
      room -= weight;
    }
    const std::optional<SafeLp::Row> cut = rounding_cut(row, point);
    if (!cut) continue;
    ++cuts;
    const auto total = [](const std::vector<SafeLp::Term>& terms, const std::vector<double>& values) {
      double left = 0;
      for (const SafeLp::Term& term : terms) left += term.coefficient * values[term.column];
      return left;
    };
    EXPECT_GT(total(cut->terms, point), cut->high);
    for (unsigned set = 0; set < 64; ++set) {
      std::vector<double> whole(6);
      for (const int item : members(set)) whole[item] = 1;
      EXPECT_TRUE(total(row.items, whole) > row.capacity || total(cut->terms, whole) <= cut->high + 1e-9) << trial;
    }
  }
  EXPECT_GT(cuts, 50);
}

}  // namespace
}  // namespace echelon::test
