#include <string>

#include "cli/program.hpp"
#include "echelon/io.hpp"
#include "files/table/workbook.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

/// On a line: today West and East serve A and B crosswise, for 20 + 2 x 70 + 90. Reassigned they cost 20 + 2 x 30 + 10,
/// and with Middle in place of West 25 + 0 + 10.
class Today : public Program {
 protected:
  Today() {
    put("net/dcs.csv", "dc,fixed_cost,x,y\nWest,10,0,0\nEast,10,100,0\nMiddle,15,30,0\n");
    put("net/customers.csv", "customer,x,y\nA,30,0\nB,90,0\n");
    put("net/demand.csv", "customer,quantity\nA,2\nB,1\n");
    put("net/rates.csv", "leg,cost_per_km\ncustomer,1\n");
    put("net/today.csv", "customer,dc\nA,East\nB,West\n");
  }
};

TEST_F(Today, TheSavingIsSplitThoughTodaysSitesCannotReachTheServiceLevel) {
  put("net/service_levels.csv", "distance,share\n20,1\n");
  EXPECT_THAT(ok({"solve", "net"}).out, HasSubstr("by reassigning:    160\n  by other sites:    55\n"));
  EXPECT_EQ(summary()["baseline"]["saving_by_reassigning"], 160);
  EXPECT_EQ(summary()["baseline"]["saving_by_other_sites"], 55);
  EXPECT_EQ(summary()["baseline"]["service_levels"][0]["reached"], 0);
}

TEST_F(Today, IsWrittenAndMarkedEvenIfItBreaksALimit) {
  put("net/service_levels.csv", "distance,share\n20,1\n");
  EXPECT_EQ(echelon({"evaluate", "net", "--out", "out", "--workbook"}).status, 3);
  EXPECT_EQ(summary()["status"], "infeasible");
  EXPECT_EQ(cost(), 250);
  EXPECT_THAT(summary()["violations"].dump(), HasSubstr("the service level is 100%"));
  EXPECT_THAT(text("out/cost_to_serve.csv"), HasSubstr("\nA,product,2,150,75,10,"));
  ok({"solve", "net", "--baseline", "out/plan.xlsx", "--out", "better"});
  EXPECT_EQ(summary("better")["baseline"]["cost"], 250);
  expect_refusal({"merge", "out", "--out", "merged"}, 2, "its plan breaks limits");
  fs::remove(at("net/today.csv"));
  expect_refusal({"evaluate", "net"}, 2, "PLAN_DIR is missing");
}

TEST_F(Today, StandsBesideEachScenarioAndCount) {
  put("table.csv", "scenario,edit,item,value\ndear,scale_freight,,2\n");
  ok({"scenarios", "net", "table.csv", "--out", "what-if"});
  EXPECT_THAT(text("what-if/comparison.csv"), AllOf(HasSubstr(",250,215,160\n"), HasSubstr(",480,435,320\n")));
  EXPECT_EQ(summary("what-if/01-dear")["baseline"]["cost"], 480);
  ok({"greenfield", "net", "--dcs", "1..2", "--out", "counts"});
  EXPECT_THAT(text("counts/frontier.csv"), AllOf(HasSubstr(",250,175,160\n"), HasSubstr(",250,215,160\n")));
}

TEST_F(Today, AFrozenScenarioKeepsTheBasesSitesAndAnOutageStillPaysForOne) {
  put("table.csv",
      "scenario,edit,item,value\ngone,close,Middle,\nout,outage,Middle,\n"
      "dear,scale_fixed_cost,Middle,100\ndear,freeze,,\nlate,freeze,,\nlate,open,West,\n");
  ok({"scenarios", "net", "table.csv", "--out", "out"});
  EXPECT_EQ(cost("out/01-gone"), 90);
  EXPECT_EQ(cost("out/02-out"), 25 + 2 * 70 + 10);
  EXPECT_EQ(cost("out/03-dear"), 1510 + 10);
  EXPECT_EQ(cost("out/04-late"), 35 + 10);
  ok({"explain", "net", "out/00-base", "--out", "why", "--workbook"});
  EXPECT_THAT(text("why/outages.csv"), HasSubstr("\ndc,Middle,140,0,140,optimal,2,East\n"));
  EXPECT_THAT(text("why/site_values.csv"), HasSubstr("\ndc,Middle,1,55,55,optimal,0,West,,West,Middle,"));
  EXPECT_EQ(echelon({"explain", "net", "out/00-base", "--set", "max_open_dcs=1", "--out", "why"}).status, 3);
  expect_refusal({"explain", "net", "out/00-base", "--method", "paper", "--out", "why"}, 2, "use the portfolio");
}

TEST_F(Today, NewDcsMayStandAnywhereBesideThoseOfTheTable) {
  put("net/dcs.csv", "dc,fixed_cost,x,y,status\nWest,10,0,0,open\nEast,8,100,0,\nA,99,50,50,\n");
  EXPECT_THAT(ok({"greenfield", "net", "--anywhere", "--dcs", "3", "--out", "free"}).err,
              HasSubstr("a new DC costs nothing"));
  EXPECT_EQ(summary("free/dcs-3")["open_dcs"], Json({"West", "A (new)", "B"}));
  EXPECT_EQ(cost("free/dcs-3"), 10);
  ok({"greenfield", "net", "--anywhere", "--like", "East", "--dcs", "3", "--out", "alike"});
  EXPECT_EQ(cost("alike/dcs-3"), 10 + 2 * 8);
  expect_refusal({"greenfield", "net", "--anywhere", "--like", "Eastt", "--dcs", "3", "--out", "x"}, 2,
                 "did you mean 'East'");
  put("net/customer_lanes.csv", "dc,customer,unit_cost\nWest,A,1\nWest,B,1\n");
  expect_refusal({"greenfield", "net", "--anywhere", "--dcs", "3", "--out", "x"}, 2, "unlisted_lanes=rates");
}

TEST_F(Today, TheWorkbookOpensOnASummary) {
  ok({"solve", "net", "--workbook"});
  const NamedSheet first = open_workbook(at("out/plan.xlsx")).front();
  EXPECT_EQ(first.name, "summary");
  std::string cells;
  const auto rows = first.sheet->open({});
  for (Row row; rows->next(row); cells += "\n") {
    for (const Cell& cell : row.cells) cells.append(cell.text).append("|");
  }
  EXPECT_THAT(cells,
              AllOf(HasSubstr("Total cost|35|250|-215|"), HasSubstr("Opens|Middle|"), HasSubstr("Closes|West|")));
}

}  // namespace
}  // namespace echelon::test
