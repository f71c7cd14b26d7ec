#include <gtest/gtest.h>

#include <string>

#include "cli/program.hpp"
#include "echelon/io.hpp"
#include "echelon/solve.hpp"
#include "support/networks.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

/// North alone serves 2030 for 214. South opens for 60 in 2031, which then costs 320, and counts half.
class TwoYears : public Program {
 protected:
  TwoYears() {
    Network net = two_dcs();
    net.periods = {{.name = "2030", .demand_factor = 0.6}, {.name = "2031", .discount = 0.5}};
    net.dcs[0].existing = true;
    net.dcs[1].opening_cost = 60;
    write_network(net, at("net"));
  }
};

TEST_F(TwoYears, EveryTableSaysWhen) {
  ok({"solve", "net"});
  EXPECT_EQ(cost(), 404);
  EXPECT_EQ(summary()["periods"][1]["running_cost"], 320);
  EXPECT_EQ(summary()["periods"][1]["change_cost"], 60);
  EXPECT_EQ(summary()["site_changes"].size(), 1);
  EXPECT_THAT(text("out/site_changes.csv"), AllOf(HasSubstr("South,opens"), HasSubstr("60,2031")));
  EXPECT_THAT(text("out/assignments.csv"), AllOf(HasSubstr(",period\n"), HasSubstr(",2030\n"), HasSubstr(",2031\n")));
  EXPECT_THAT(ok({"check", "net"}).out, HasSubstr("2031"));
}

TEST_F(TwoYears, APlanWithoutPeriodsIsABaselineAndAStartForEach) {
  put("today/assignments.csv", "customer,dc\nBakery,North\nGrocer,North\nHotel,South\n");
  ok({"solve", "net", "--baseline", "today", "--start", "today"});
  EXPECT_EQ(summary()["baseline"]["cost"], 280 + 160) << "mere assignments are today, which changes nothing";
  EXPECT_EQ(cost(), 404);
  put("today/dc_usage.csv", "dc,open\nNorth,1\nSouth,1\n");
  ok({"solve", "net", "--baseline", "today"});
  EXPECT_EQ(summary()["baseline"]["cost"], 280 + 60 + 160);
}

TEST_F(TwoYears, APlanThatLacksAPeriodIsNotCosted) {
  put("half/assignments.csv", "customer,dc,period\nBakery,North,2030\nGrocer,North,2030\nHotel,North,2030\n");
  const Outcome outcome = echelon({"evaluate", "net", "half"});
  EXPECT_NE(outcome.status, 0);
  EXPECT_THAT(outcome.out + outcome.err, HasSubstr("2031"));
}

TEST_F(TwoYears, SettingsAndScenariosReachThePeriods) {
  ok({"solve", "net", "--set", "design=fixed"});
  EXPECT_EQ(cost(), 500);
  put("edits.csv",
      "scenario,edit,item,value\nfree,scale_opening_cost,,0\nflat,scale_period_demand,2031,0.6\nlong,weight,2031,3\n"
      "dear,discount,2031,1\n");
  ok({"scenarios", "net", "edits.csv", "--out", "study"});
  EXPECT_THAT(text("study/comparison.csv"), AllOf(HasSubstr("free,optimal,374,"), HasSubstr("flat,optimal,321,"),
                                                  HasSubstr("long,optimal,724,"), HasSubstr("dear,optimal,594,")));
}

TEST_F(TwoYears, RunsAreMerged) {
  ok({"solve", "net", "--out", "runs/a"});
  ok({"solve", "net", "--out", "runs/b", "--seed", "2"});
  ok({"merge", "runs/a", "runs/b", "--out", "out"});
  EXPECT_EQ(cost(), 404);
  EXPECT_EQ(text("out/site_changes.csv"), text("runs/a/site_changes.csv"));
}

TEST_F(Program, FuturesAreHeldAgainstTheDesignForTheMeanDemand) {
  Network net = two_roomy_dcs();
  net.design = DesignKind::kFixed;
  net.periods = {{"calm", 0.9}, {"flood", 0.1}};
  net.dc_periods = {{.site = 0, .period = 1, .capacity = 0}};
  write_network(net, at("net"));
  ok({"solve", "net", "--set", "unmet_cost=20"});
  EXPECT_NEAR(cost(), 325, 1e-9);
  EXPECT_NEAR(summary()["mean_design"]["cost"], 100 + 0.9 * 190 + 0.1 * 75 * 20, 1e-9);
  EXPECT_NEAR(summary()["mean_design"]["saving"], 96, 1e-9);
  ok({"solve", "net", "--out", "strict"});
  EXPECT_TRUE(summary("strict")["mean_design"]["cost"].is_null());
}

TEST_F(Program, PlantsAreNotCalledNewWhereOnlyDcsAreMarked) {
  ok({"solve", in_project("instances/example-change")});
  EXPECT_EQ(summary()["site_changes"].size(), 2);
  EXPECT_THAT(text("out/site_changes.csv"), AllOf(HasSubstr("Teresina,opens"), HasSubstr("Rio de Janeiro,closes")));
}

TEST_F(Program, StockAndTimeSurviveTablesPlansWorkbooksAndRunFiles) {
  int solved = 0;
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Network network = timed_network(seed);
    if (seed % 3 == 0) add_stock(network, seed);
    const Result result = solve(network, {.time_limit = 100, .threads = 2});
    if (result.plans.empty()) continue;
    ++solved;
    const double optimum = result.plans.front().cost.total();
    const std::string net = "net" + std::to_string(seed) + (seed % 2 == 0 ? "" : ".xlsx");
    write_network(network, at(net));
    fs::remove_all(at("out"));
    ok({"solve", net, "--workbook"});
    EXPECT_NEAR(cost(), optimum, 1e-6 * optimum);
    ok({"evaluate", net, "out/plan.xlsx", "--out", "costed"});
    EXPECT_NEAR(cost("costed"), optimum, 1e-6 * optimum);
    EXPECT_THAT(ok({"solve", net, "--resume", "--iterations", "1"}).err, HasSubstr("resuming from"));
    EXPECT_NEAR(cost(), optimum, 1e-6 * optimum);
  }
  EXPECT_GE(solved, 6);
}

}  // namespace
}  // namespace echelon::test
