#include <gtest/gtest.h>

#include <string>

#include "cli/program.hpp"
#include "echelon/io.hpp"
#include "support/ruled_networks.hpp"

namespace echelon::test {
namespace {

TEST_F(Program, EveryRuleSurvivesTablesPlansWorkbooksAndRunFiles) {
  int solved = 0;
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const std::string net = "net" + std::to_string(seed) + (seed % 2 == 0 ? "" : ".xlsx");
    write_network(ruled_network(seed), at(net));
    fs::remove_all(at("out"));
    if (echelon({"solve", net, "--workbook"}).status != 0) continue;
    ++solved;
    const double optimum = cost();

    ok({"evaluate", net, "out/plan.xlsx", "--out", "costed"});
    EXPECT_NEAR(cost("costed"), optimum, 1e-7 * optimum);
    EXPECT_THAT(ok({"solve", net, "--resume", "--iterations", "1"}).err, HasSubstr("resuming from"));
    EXPECT_NEAR(cost(), optimum, 1e-7 * optimum);
  }
  EXPECT_GE(solved, 6);
}

TEST_F(Program, SharesAndChangesMayBeInPercent) {
  put("net/dcs.csv", "dc,fixed_cost\nNear,100\nFar,10\n");
  put("net/demand.csv", "customer,quantity\nA,1\n");
  put("net/customer_lanes.csv", "dc,customer,unit_cost,distance\nNear,A,0,5\nFar,A,0,50\n");
  put("net/service_levels.csv", "distance,share\n10,80 %\n");
  put("edits.csv",
      "scenario,edit,item,value\nup,scale_fixed_cost,,+50%\ndown,scale_fixed_cost,,-25%\nany,service_level,10,0%\n");
  ok({"scenarios", "net", "edits.csv", "--out", "out"});
  EXPECT_THAT(text("out/comparison.csv"),
              AllOf(HasSubstr("up,optimal,150,"), HasSubstr("down,optimal,75,"), HasSubstr("any,optimal,10,")));
  put("edits.csv", "scenario,edit,item,value\nup,scale_fixed_cost,,50%\n");
  expect_refusal({"scenarios", "net", "edits.csv", "--out", "other"}, 2, "could be a factor or a change");
}

TEST_F(Program, GreenfieldFindsTheMediansOfPointsOnALine) {
  put("line/customers.csv", "customer,x,y\nA,0,0\nB,1,0\nC,3,0\nD,100,0\nE,104,0\n");
  put("line/demand.csv", "customer,quantity\nA,1\nB,1\nC,1\nD,1\nE,2\n");
  put("line/rates.csv", "leg,cost_per_km\ncustomer,1\n");
  ok({"greenfield", "line", "--dcs", "1..3", "--out", "out"});
  EXPECT_EQ(cost("out/dcs-1"), 100 + 99 + 97 + 2 * 4);
  EXPECT_EQ(cost("out/dcs-2"), 3 + 4);
  EXPECT_EQ(cost("out/dcs-3"), 3);
  EXPECT_THAT(text("out/frontier.csv"), HasSubstr("2,7,7,0,optimal,297,"));
  expect_refusal({"greenfield", "line", "--dcs", "3..1", "--out", "other"}, 2, "--dcs");
}

}  // namespace

}  // namespace echelon::test
