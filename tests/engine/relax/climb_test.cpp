#include "engine/relax/climb.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "support/effort.hpp"

namespace echelon::test {
namespace {

/// The function is 100 less the distances to the peak, axis by axis.
Climb climbed(const Climb::Terrain& terrain, const std::vector<double>& peak,
              const Climb::Pace& pace = {.iterations = 2000, .first_step = 0.2, .patience = 10}) {
  Effort effort = unhurried();
  Climb climb(terrain, std::vector<double>(peak.size(), 1), pace);
  std::vector<double> slope(peak.size());
  do {
    double height = 100;
    for (int at = 0; at < count(peak); ++at) {
      height -= std::abs(climb.trial()[at] - peak[at]);
      slope[at] = climb.trial()[at] < peak[at] ? 1 : -1;
    }
    climb.note(height);
  } while (climb.step(slope, {}, 100, 100, effort));
  return climb;
}

TEST(Climb, ReachesThePeakWithValuesOfEitherSign) {
  const std::vector<double> scales{1, 1, 1};
  EXPECT_NEAR(climbed({.scales = scales, .values = 3}, {7, -3, 12}).bound(), 100, 0.01);
}

TEST(Climb, FindsEachMultipliersOwnLengthOfStepByRoaming) {
  const std::vector<double> scales{1, 1, 1};
  const std::vector<double> peak{60, 1.2, 0.9};
  Climb::Pace pace{.iterations = 60, .first_step = 0.001, .longest_step = 0.001, .patience = 5};
  EXPECT_LT(climbed({.scales = scales, .values = 3}, peak, pace).bound(), 50);
  pace.roaming = {.iterations = 50, .first_step = 0.01, .last_step = 0.001};
  EXPECT_GT(climbed({.scales = scales, .values = 3}, peak, pace).bound(), 97);
}

TEST(Climb, ShrinksItsStepWithoutGainsUntilItGivesUp) {
  const std::vector<double> scales{1};
  Climb climb({.scales = scales, .values = 1}, {0}, {.iterations = 10'000, .first_step = 0.1, .patience = 3});
  std::vector<double> slope{1};
  int steps = 0;
  Effort effort = unhurried();
  for (climb.note(0); climb.step(slope, {}, 1, 1, effort); climb.note(-1)) ++steps;
  EXPECT_LT(steps, 100);
  EXPECT_LT(climb.step_share(), 0.001);
}

TEST(Climb, KeepsValuesUnderTheirCeilingsAndPricesAtZero) {
  const std::vector<double> scales{1, 1, 1};
  const std::vector<double> ceilings{5, 50};
  const Climb climb = climbed({.scales = scales, .values = 2, .ceilings = ceilings}, {7, 9, -4});
  EXPECT_EQ(climb.best()[0], 5);
  EXPECT_EQ(climb.best()[2], 0);
  EXPECT_NEAR(climb.bound(), 100 - 2 - 4, 0.05);
}

}  // namespace
}  // namespace echelon::test
