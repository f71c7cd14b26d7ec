#include "cli/program.hpp"

namespace echelon::test {
namespace {

using Merge = Program;

TEST_F(Merge, TakesTheBestPlanAndTheBestBoundAndReportsBrokenRuns) {
  ok({"solve", example_, "--method", "paper", "--out", "paper"});
  ok({"solve", example_, "--without", "bound", "--iterations", "300", "--out", "plan"});
  ok({"solve", example_, "--iterations", "1", "--searches", "1", "--seed", "3", "--out", "bound"});
  fs::copy(at("plan"), at("damaged"));
  put("damaged/assignments.csv", "customer,dc\n");
  const Outcome outcome = ok({"merge", "paper", "plan", "missing", "bound", "damaged", "--out", "out"});
  EXPECT_THAT(outcome.err,
              AllOf(HasSubstr("missing is left out"), HasSubstr("damaged is left out: assignments.csv has changed")));
  const Json merged = summary();
  ASSERT_LT(cost("plan"), cost("bound"));
  EXPECT_EQ(cost(), cost("plan"));
  EXPECT_EQ(merged["lower_bound"], summary("bound")["lower_bound"]);
  EXPECT_EQ(merged["merge"]["runs"], 3);
  EXPECT_EQ(merged["merge"]["worst_cost"], std::max(cost("paper"), cost("bound")));
  EXPECT_EQ(text("out/assignments.csv"), text("plan/assignments.csv"));
  EXPECT_THAT(text("out/report.html"), HasSubstr("\"best_run\":\"plan\""));
}

TEST_F(Merge, RefusesOtherInstancesAndNothingToMerge) {
  ok({"solve", example_, "--out", "a"});
  ok({"solve", example_, "--out", "b", "--set", "max_open_dcs=5"});
  expect_refusal({"merge", "a", "b", "--out", "out"}, 2, "different instances: they differ in settings");
  expect_refusal({"merge", "a", "--out", "a"}, 2, "is one of the runs");
  put("c/summary.json", "{");
  expect_refusal({"merge", "c", "--out", "out"}, 2, "c: summary.json is damaged");
}

}  // namespace
}  // namespace echelon::test
