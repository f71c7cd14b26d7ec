#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "app/explain/count_limits.hpp"
#include "app/explain/site_values.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

void answer_all(const std::vector<Question>& questions) {
  for (const Question& question : questions) question.answer({.threads = 1});
}

TEST(LoadShift, NamesThoseWhoTakeAFairPartTheLargestFirst) {
  Network net = two_roomy_dcs();
  net.dcs.push_back({"East", 10});
  net.dcs.push_back({"West", 10});
  net.demand[0].quantity = 2;
  const Verifier verifier(net);
  const Plan before{.open_dcs = {0}, .assignments = {{0, 0}, {1, 0}, {2, 0}}};
  const Plan after{.open_dcs = {1, 2, 3}, .assignments = {{0, 1}, {1, 2}, {2, 3}}};
  const LoadShift shift(verifier, before, after);
  EXPECT_EQ(shift.takers_of(net, 0), Json({"West", "East"})) << "South takes only 2 of 57";
  EXPECT_EQ(shift.givers_to(net, 1), Json({"North"}));
}

TEST(CountLimits, AskOnlyAboutLimitsThatThePlanHasReached) {
  Network net = two_roomy_dcs();
  net.min_open_dcs = 2;
  net.max_open_dcs = 3;
  const CostedPlan both = solve(net).plans.at(0);
  const Verifier verifier(net);
  CountLimits limits(verifier, both.plan);
  answer_all(limits.questions());
  const Json rows = limits.rows(both.cost.total());
  ASSERT_EQ(count(rows), 1);
  EXPECT_EQ(rows[0]["limit"], "min_open_dcs");
  EXPECT_NEAR(rows[0]["value"], 320 - 290, 1e-9);
}

TEST(SiteValues, ShareAPlanThatAnswersAnotherSitesQuestionToo) {
  const Network net = two_roomy_dcs();
  const Verifier verifier(net);
  const CostedPlan north_alone = solve(net).plans.at(0);
  SiteValues sites(verifier, north_alone);
  answer_all(sites.main_questions());
  EXPECT_EQ(sites.rows()[1]["status"], "none_found");
  sites.share_answers();
  EXPECT_NEAR(sites.rows()[1]["extra_cost"], 325 - 290, 1e-9) << "from the plan without North";
  answer_all(sites.further_questions());
  EXPECT_NEAR(sites.rows()[1]["extra_cost"], 320 - 290, 1e-9);
  EXPECT_EQ(sites.rows()[1]["status"], "optimal");
}

}  // namespace
}  // namespace echelon::test
