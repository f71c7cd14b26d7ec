// What users stored with a release must open in every later one. Never regenerate what is in tests/samples.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "app/record/run_file.hpp"
#include "app/report/json.hpp"
#include "support/process.hpp"

namespace echelon::test {
namespace {

class StoredFormats : public InScratch {
 protected:
  static constexpr double kCost = 37'681'419.7678;
  StoredFormats() { fs::copy(in_project("tests/samples/v1"), at("."), fs::copy_options::recursive); }
  double cost_in(const std::string& folder) { return Json::parse(text(folder + "/summary.json"))["cost"]; }
};

TEST_F(StoredFormats, TablesWorkbookAndPlan) {
  for (const auto& [instance, plan] : {std::pair("tables", "run"), std::pair("tables.xlsx", "run/plan.xlsx")}) {
    ASSERT_EQ(echelon({"evaluate", instance, plan, "--out", "costed"}).status, 0);
    EXPECT_NEAR(cost_in("costed"), kCost, 1e-3);
  }
}

TEST_F(StoredFormats, ConfigAndScenarios) {
  ASSERT_EQ(echelon({"scenarios", "tables", "scenarios.csv", "--config", "config.ini", "--out", "study"}).status, 0);
  EXPECT_EQ(Json::parse(text("study/00-base/summary.json"))["options"]["tabu_sizes"]["arcs"], 3);
  EXPECT_THAT(text("study/comparison.csv"), HasSubstr("every edit"));
}

TEST_F(StoredFormats, RunFileAndSummary) {
  const Checkpoint stored = read_run_file(at("run/run.h5")).checkpoint;
  EXPECT_NEAR(stored.costs.at(0), kCost, 1e-3);
  EXPECT_EQ(stored.plans.at(0).assignments.size(), 50);
  ASSERT_EQ(echelon({"merge", "run", "--out", "merged"}).status, 0);
  EXPECT_NEAR(cost_in("merged"), kCost, 1e-3);
}

TEST_F(StoredFormats, Checkpoint) {
  const Outcome outcome = echelon({"solve", "tables", "--out", "checkpoint", "--resume"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.err, HasSubstr("resuming from"));
  EXPECT_NEAR(cost_in("checkpoint"), kCost, 1e-3);
}

TEST_F(StoredFormats, ConfigsMayLeaveOutFormerParts) {
  put("old.ini", "without = regions\nwithout = relinking\nwithout=effort-learning\n");
  const Outcome outcome = echelon({"solve", "tables", "--iterations", "1", "--config", "old.ini", "--out", "now"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(Json::parse(text("now/summary.json"))["options"]["without"], Json::array({"regions"}));
  EXPECT_EQ(echelon({"solve", "tables", "--without", "relinking"}).status, 2);
}

TEST_F(StoredFormats, BoundsOfVersion1AreNotTrusted) {
  EXPECT_THAT(echelon({"merge", "run", "--out", "merged"}).err, HasSubstr("bound"));
  EXPECT_TRUE(Json::parse(text("merged/summary.json"))["lower_bound"].is_null());
}

TEST_F(StoredFormats, BoundsOfVersion2AreNotTrusted) {
  fs::copy(in_project("tests/samples/v2"), at("v2"), fs::copy_options::recursive);
  const Checkpoint stored = read_run_file(at("v2/run/run.h5")).checkpoint;
  EXPECT_TRUE(stored.bound_dropped);
  EXPECT_EQ(stored.lower_bound, -kInfinity);
  EXPECT_THAT(echelon({"merge", "v2/run", "--out", "merged"}).err, HasSubstr("0.2"));
  EXPECT_TRUE(Json::parse(text("merged/summary.json"))["lower_bound"].is_null());
}

TEST_F(StoredFormats, Version2WithEveryRule) {
  fs::copy(in_project("tests/samples/v2"), at("v2"), fs::copy_options::recursive);
  const double stored = cost_in("v2/run");
  EXPECT_FALSE(read_run_file(at("v2/run/run.h5")).checkpoint.plans.at(0).dc_sizes.empty());
  for (const std::vector<std::string>& command :
       {std::vector<std::string>{"evaluate", "v2/tables", "v2/run", "--out", "costed"},
        {"merge", "v2/run", "--out", "merged"},
        {"solve", "v2/tables", "--resume", "--iterations", "1", "--out", "v2/run"}}) {
    ASSERT_EQ(echelon(command).status, 0) << command.front();
    EXPECT_NEAR(cost_in(command.back()), stored, 1e-3) << command.front();
  }
  EXPECT_EQ(echelon({"scenarios", "v2/tables", "v2/scenarios.csv", "--iterations", "5", "--out", "study"}).status, 0);
}

TEST_F(StoredFormats, Version3WithHubsStockAndPeriods) {
  fs::copy(in_project("tests/samples/v3"), at("v3"), fs::copy_options::recursive);
  const Checkpoint stored = read_run_file(at("v3/run/run.h5")).checkpoint;
  EXPECT_EQ(count(stored.plans.at(0).periods), 5);
  EXPECT_NEAR(stored.lower_bound, 635'129.0808, 1e-3);
  EXPECT_FALSE(stored.trees.empty());
  ASSERT_EQ(echelon({"merge", "v3/run", "--out", "merged"}).status, 0);
  EXPECT_NEAR(cost_in("merged"), 650'342.9258, 1e-3);

  ASSERT_EQ(echelon({"evaluate", "v3/tables", "v3/run", "--out", "costed"}).status, 0);
  ASSERT_EQ(
      echelon({"solve", "v3/tables", "--resume", "--iterations", "1", "--searches", "1", "--out", "v3/run"}).status, 0);
  EXPECT_LE(cost_in("v3/run"), cost_in("costed") * (1 + 1e-9));
}

TEST_F(StoredFormats, Version3KeepsABoundThatStillHolds) {
  fs::copy(in_project("tests/samples/v3/today"), at("v3"), fs::copy_options::recursive);
  put("v3/tables/dcs.csv", "dc,fixed_cost,opening_cost,existing\nNorth,30,500,no\nSouth,20,600,no\n");
  ASSERT_EQ(echelon({"merge", "v3/run", "--out", "merged"}).status, 0);
  EXPECT_EQ(Json::parse(text("merged/summary.json"))["lower_bound"], 540);
  const Outcome resumed = echelon({"solve", "v3/tables", "--resume", "--out", "v3/run"});
  EXPECT_THAT(resumed.err, AllOf(HasSubstr("resuming from"), Not(HasSubstr("starts over"))));
}

TEST_F(StoredFormats, Version3LosesABoundThatTodayOrShipmentsMakeFalse) {
  fs::copy(in_project("tests/samples/v3"), at("v3"), fs::copy_options::recursive);
  // Version 3 proved 540 for the first, and 85 for the second.
  for (const auto& [name, optimum] : {std::pair<std::string, double>("v3/today", 40), {"v3/parcels", 67.5}}) {
    ASSERT_GT(Json::parse(text(name + "/run/summary.json"))["lower_bound"], optimum);
    EXPECT_THAT(echelon({"merge", name + "/run", "--out", "merged"}).err, HasSubstr("bounds are dropped"));
    EXPECT_TRUE(Json::parse(text("merged/summary.json"))["lower_bound"].is_null());
    EXPECT_THAT(echelon({"solve", name + "/tables", "--resume", "--out", name + "/run"}).err,
                HasSubstr("the bound starts over"));
    EXPECT_NEAR(cost_in(name + "/run"), optimum, 1e-9);
    EXPECT_NEAR(Json::parse(text(name + "/run/summary.json"))["lower_bound"], optimum, 1e-6);
  }
}

TEST_F(StoredFormats, AFaultInThePlansTransfersIsNamed) {
  fs::copy(in_project("tests/samples/v3"), at("v3"), fs::copy_options::recursive);
  put("v3/run/transfer_flows.csv", "from_dc,to_dc,product,quantity\nH2,D7,P1,5\nH2,Nowhere,P1,5\n");
  const Outcome outcome = echelon({"evaluate", "v3/tables", "v3/run", "--out", "costed"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("transfer_flows.csv, row 3, column to_dc"));
}

TEST_F(StoredFormats, Version3PlanScenariosAndMapping) {
  fs::copy(in_project("tests/samples/v3"), at("v3"), fs::copy_options::recursive);
  ASSERT_EQ(echelon({"evaluate", "v3/tables", "v3/run", "--out", "costed"}).status, 0);
  // The last year's demand is that of the table, so it has as many shipments as version 3 gave to every year.
  const auto last_year = [&](const std::string& folder) {
    return Json::parse(text(folder + "/summary.json"))["periods"][4]["running_cost"].get<double>();
  };
  EXPECT_NEAR(last_year("costed"), last_year("v3/run"), 0.01);
  EXPECT_EQ(
      echelon({"scenarios", "v3/tables", "v3/scenarios.csv", "--iterations", "1", "--searches", "1", "--out", "study"})
          .status,
      0);
  ASSERT_EQ(echelon({"evaluate", "v3/own", "--out", "today"}).status, 0);
  EXPECT_NEAR(cost_in("today"), 220 + 20 * 1 + 10 * 3 + 15 * 2 + 30 * 1, 1e-9);
}

}  // namespace
}  // namespace echelon::test
