#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <algorithm>

#include "app/explain/outages.hpp"
#include "model/changes.hpp"
#include "model/cost_parts.hpp"
#include "model/generator.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"
#include "support/cbc.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Of the plan's first period.
Outage probed(const Verifier& verifier, const Plan& plan, int site) {
  const Verifier& first = verifier.period(0);
  Outage outage(first, plan_in(plan, 0), 0, site, running_cost(first.verify(plan_in(plan, 0)).cost));
  outage.probe(1, {});
  outage.probe_by_product(1, {});
  EXPECT_THAT(outage.warnings(), ElementsAre());
  return outage;
}

TEST(OutageProbe, BoundsTheRealCostThoughLoadGoesUnserved) {
  const Network net = two_dcs();
  const Verifier verifier(net);
  const Plan plan = solve(net).plans.at(0).plan;
  const Outage north = probed(verifier, plan, 0);
  EXPECT_EQ(north.found().value().unserved, 25);
  EXPECT_NEAR(north.found().value().cost, 220 + 20 * 5 + 30 * 1, 1e-9);
  EXPECT_NEAR(north.bound().value(), 220 + 20 * 3 + 30 * 1, 1e-4) << "if the grocer could be split";
}

TEST(OutageProbe, NeverBeatsAProvenSolveNorBoundsAboveIt) {
  int checked = 0;
  for (int seed = 0; seed < seeds_to_try(2) * kKindsOfNetwork; ++seed) {
    const Network net = network_of_any_kind(seed);
    const Result best = solve(net);
    if (best.plans.empty() || has_storage(net)) continue;
    SCOPED_TRACE(seed);
    const Verifier verifier(net);
    const std::vector<int> states = site_states_in(net, best.plans[0].plan, 0);
    for (int site = 0; site < count(states); ++site) {
      if (states[site] == kShut || verifier.period(0).total_load() == 0) continue;
      const Outage quick = probed(verifier, best.plans[0].plan, site);
      Outage proven(verifier.period(0), plan_in(best.plans[0].plan, 0), 0, site, best.plans[0].cost.total());
      proven.solve({.threads = 1});
      ASSERT_EQ(proven.status(), Status::kOptimal);
      const Outage::Found truth = proven.found().value();
      EXPECT_GE(quick.found().value().unserved, truth.unserved - 1e-6);
      EXPECT_LE(quick.bound().value(), truth.cost * (1 + 1e-6));
      ++checked;
    }
  }
  EXPECT_GT(checked, 20);
}

TEST(OutageProbe, FillsTheRoomOfANearlyFullNetwork) {
  const Network net = generate_network({.dcs = 30, .customers = 400, .products = 4, .plants = 3}, 2);
  const Verifier verifier(net);
  const Plan plan = solve(net, {.iterations = 200, .threads = 2}).plans.at(0).plan;
  double capacity = 0;
  for (const int dc : plan.open_dcs) capacity += net.dcs[dc].capacity;
  const int dc = plan.open_dcs.front();
  const double short_by = verifier.total_load() - (capacity - net.dcs[dc].capacity);
  ASSERT_GT(short_by, 0);
  const Outage of_dc = probed(verifier, plan, dc);
  EXPECT_NEAR(of_dc.found().value().unserved, short_by, 0.002 * verifier.total_load());
  EXPECT_GT(of_dc.bound().value(), 0.98 * of_dc.found().value().cost);

  for (int plant = 0; plant < count(net.plants); ++plant) {
    const Outage of_plant = probed(verifier, plan, count(net.dcs) + plant);
    EXPECT_GT(of_plant.found().value().unserved, 0);
    EXPECT_LT(of_plant.doubtful_load(), 0.005 * verifier.total_load());
  }
}

TEST(Outages, WarnUntilASolveShowsThatNoMoreLoadFits) {
  Network net = two_dcs();
  net.demand[0].quantity = 21;
  const Verifier verifier(net);
  const Plan plan = solve(net).plans.at(0).plan;
  Outages outages(verifier, plan);
  outages.probe({.threads = 1}, {});
  EXPECT_EQ(outages.rows()[0]["unserved_load"], 30) << "21 and 25 leave room for 4";
  EXPECT_THAT(outages.warnings(),
              ElementsAre(HasSubstr("in 2 of the outages, another plan may serve more load, at most about 4 more")));
  for (const Question& question : outages.questions()) question.answer({.threads = 1});
  EXPECT_EQ(outages.rows()[0]["status"], "optimal");
  EXPECT_THAT(outages.warnings(), ElementsAre());
}

TEST(Outages, FineUnservedLoadThoughOnlyAnotherPeriodHasAPriceForIt) {
  Network net = four_echelons();
  net.periods = {{.name = "May", .unmet_cost = 0.01}, {.name = "June"}};
  net.dcs[0].storage = 1;
  const Verifier verifier(net);
  const Plan plan = solve(net).plans.at(0).plan;
  ASSERT_TRUE(has_storage(net));
  ASSERT_EQ(verifier.period(0).shortfalls(plan.periods[0]).size(), net.customers.size());
  Outage in_june(verifier, plan, 1, 0, 100);
  in_june.probe(1, {});
  EXPECT_EQ(in_june.found().value().unserved, 25) << "as without May";
}

}  // namespace
}  // namespace echelon::test
