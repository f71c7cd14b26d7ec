#include "core/flow/alternating_lp.hpp"

#include <gtest/gtest.h>

#include "core/flow/schedule_lp.hpp"
#include "engine/assign/design.hpp"
#include "engine/start/schedule_start.hpp"
#include "model/generator.hpp"
#include "support/cbc.hpp"

namespace echelon::test {
namespace {

/// Every DC is open and customers may be split, so that Cbc has an LP to solve.
Network given_year(int products) {
  Network net =
      generate_network({.dcs = 8, .customers = 20, .products = products, .plants = 2}, 1, {GeneratedRule::kMonths});
  net.sourcing = Sourcing::kSplit;
  net.max_open_dcs.reset();
  for (Dc& dc : net.dcs) {
    dc.status = DcStatus::kOpen;
    dc.min_throughput = 0;
  }
  return net;
}

class CarriedStock : public Cbc {};

TEST_F(CarriedStock, BothWaysOfValuingAYearAgreeWithCbc) {
  // With so many products, the LP begins with its prices on a leash.
  const Network net = given_year(12);
  const double optimum = optimum_of_export(net);
  const Verifier verifier(net);
  const Horizon horizon = make_horizon(verifier);
  const std::vector<const Problem*> problems = problems_of(horizon);
  const Schedule schedule = schedule_of(horizon, {});
  std::vector<Duals> unpriced;
  unpriced.reserve(problems.size());
  for (const Problem* problem : problems)
    unpriced.push_back(design_of(*problem, schedule[0], {zero_prices(*problem)}).duals);
  const Deadline never;
  Effort effort{never};

  const ValuedSchedule whole = value_schedule(horizon, problems, schedule, unpriced, false, effort);
  EXPECT_NEAR(whole.value(horizon), optimum, 1e-6 * optimum);

  std::vector<Duals> duals = whole.duals();
  EXPECT_NEAR(AlternatingLp(horizon, problems, schedule, duals, effort).solve_deliveries().value, optimum,
              1e-6 * optimum);

  AlternatingLp from_nothing(horizon, problems, schedule, unpriced, effort);
  ASSERT_TRUE(from_nothing.warm_up());
  const double estimate = from_nothing.solve_deliveries().value;
  EXPECT_LE(estimate, optimum * (1 + 1e-6));
  EXPECT_GE(estimate, optimum * 0.99);
}

}  // namespace
}  // namespace echelon::test
