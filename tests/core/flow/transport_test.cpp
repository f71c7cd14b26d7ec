#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "core/flow/transport.hpp"
#include "model/random.hpp"
#include "support/effort.hpp"

namespace echelon::test {
namespace {

/// A capacity a sliver above a whole number of units leaves slivers of them, which ties once passed round for ever.
TEST(Transport, EndsSoonAmongAlikeUnitsWithTiedCosts) {
  constexpr int kSites = 5;
  constexpr int kUnits = 6;
  for (int seed = 0; seed < 3000; ++seed) {
    Random random(seed);
    Problem problem;
    Distribution& all = problem.distribution;
    all.load.assign(kUnits, 5.25);
    all.total_load = sum(all.load);
    all.fixed_cost = all.min_load = std::vector<double>(kSites);
    problem.outbound.reset(kSites, kUnits);
    std::vector<double> start;
    for (int site = 0; site < kSites; ++site) {
      all.capacity.push_back(5.25 * random.between(1, 2) * (1 + 1e-11));
      start.push_back(-0.0021 * site / 5.25);
      for (int unit = 0; unit < kUnits; ++unit)
        problem.outbound[site][unit] =
            random.chance(0.2) ? kInfinity : 0.0007 * (unit + 3 * site + (random.chance(0.25) ? 1 : 0));
    }
    Effort effort = unhurried();
    const Transport found = solve_transport(PricedCosts(problem, {}), indices(kSites), start, {.penalty = 100}, effort);
    ASSERT_TRUE(found.complete) << seed;
    ASSERT_LT(found.work, 20'000) << seed;
  }
}

}  // namespace
}  // namespace echelon::test
