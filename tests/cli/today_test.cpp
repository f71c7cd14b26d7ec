#include <atomic>
#include <string>

#include "app/study/baseline.hpp"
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
  EXPECT_THAT(text("what-if/comparison.csv"), AllOf(HasSubstr(",250,215,160,"), HasSubstr(",480,435,320,")));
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
  ok({"greenfield", "net", "--anywhere", "--dcs", "3", "--out", "free"});
  EXPECT_THAT(summary("free/dcs-3")["assumptions"].dump(), HasSubstr("a new DC is free of rent"));
  EXPECT_THAT(text("free/frontier.html"), HasSubstr("a new DC is free of rent"));
  EXPECT_EQ(summary("free/dcs-3")["open_dcs"], Json({"West", "A (new)", "B"}));
  EXPECT_EQ(cost("free/dcs-3"), 10);
  ok({"greenfield", "net", "--anywhere", "--like", "East", "--dcs", "3", "--out", "alike"});
  EXPECT_EQ(cost("alike/dcs-3"), 10 + 2 * 8);
  expect_refusal({"greenfield", "net", "--anywhere", "--like", "Eastt", "--dcs", "3", "--out", "x"}, 2,
                 "did you mean 'East'");
  put("net/customer_lanes.csv", "dc,customer,unit_cost\nWest,A,1\nWest,B,1\n");
  expect_refusal({"greenfield", "net", "--anywhere", "--dcs", "3", "--out", "x"}, 2, "unlisted_lanes=rates");
}

TEST_F(Today, NewDcsStandBesideListedLanesOnlyIfTheRatesAgreeWithThose) {
  put("net/settings.csv", "setting,value\nunlisted_lanes,rates\n");
  put("net/customer_lanes.csv", "dc,customer,unit_cost\nWest,A,60\nWest,B,180\nEast,A,140\nEast,B,20\n");
  expect_refusal({"greenfield", "net", "--anywhere", "--dcs", "2", "--out", "out"}, 2, "the two do not agree");
  put("net/rates.csv", "leg,cost_per_km\ncustomer,2\n");
  ok({"greenfield", "net", "--anywhere", "--dcs", "2", "--out", "out"});
  EXPECT_EQ(summary("out/dcs-2")["baseline"]["saving"], 20 + 2 * 140 + 180);
}

TEST_F(Today, ItsDcsExistAndCostNothingToOpen) {
  put("net/dcs.csv", "dc,fixed_cost,x,y,opening_cost\nWest,10,0,0,500\nEast,10,100,0,500\nMiddle,15,30,0,400\n");
  ok({"solve", "net"});
  EXPECT_EQ(summary()["baseline"]["cost"], 250);
  EXPECT_EQ(cost(), 20 + 2 * 30 + 10);
  EXPECT_THAT(summary()["assumptions"].dump(), HasSubstr("the DCs that serve today do"));

  fs::rename(at("net/today.csv"), at("assignments.csv"));
  ok({"solve", "net", "--baseline", "assignments.csv"});
  EXPECT_EQ(summary()["baseline"]["cost"], 250);
  EXPECT_EQ(cost(), 90);
}

TEST_F(Today, AnEmptyColumnSaysThatNothingExistsAlsoAfterConverting) {
  put("net/dcs.csv", "dc,x,y,existing\nWest,0,0,\nEast,100,0,\nMiddle,30,0,\n");
  put("net/dc_sizes.csv", "dc,size,fixed_cost,opening_cost\nWest,one,10,500\nEast,one,10,500\nMiddle,one,15,400\n");
  ok({"convert", "net", "--out", "clean"});
  for (const char* folder : {"net", "clean"}) {
    ok({"solve", folder});
    EXPECT_EQ(cost(), 415 + 60);
    EXPECT_EQ(summary()["baseline"]["cost"], 250);
  }
}

TEST_F(Today, ItsDcsExistAtTheCheapestSizeThatHoldsTheirLoad) {
  put("net/dcs.csv", "dc,fixed_cost,x,y\nWest,10,0,0\nEast,,100,0\nMiddle,15,30,0\n");
  put("net/dc_sizes.csv",
      "dc,size,fixed_cost,capacity,opening_cost\nEast,huge,40,9,20\nEast,large,10,2,90\nEast,small,5,1,50\n");
  ok({"convert", "net", "--out", "clean"});
  EXPECT_EQ(rows("clean/dcs.csv")[1]["existing"], "large");
  ok({"evaluate", "net", "--out", "out"});
  EXPECT_EQ(cost(), 250);
}

TEST_F(Today, ChangesNothingWhateverExistsOrIsForced) {
  put("net/dcs.csv",
      "dc,fixed_cost,x,y,status,existing,opening_cost,closing_cost\nWest,10,0,0,closed,yes,500,70\n"
      "East,10,100,0,,,500,\nMiddle,15,30,0,open,,500,\nIdle,7,0,50,,yes,,3\n");
  ok({"solve", "net"});
  EXPECT_EQ(summary()["baseline"]["cost"], 250 + 7);
  EXPECT_EQ(cost(), 70 + 3 + 515 + 60);
}

TEST_F(Today, RunsOnlyOnThePlantsThatExist) {
  put("net/plants.csv", "plant,existing,opening_cost,x,y\nOld,yes,,0,0\nNew,no,2,0,0\n");
  put("net/production.csv", "plant,unit_cost\nOld,5\nNew,1\n");
  put("net/rates.csv", "leg,cost_per_km\ncustomer,1\nplant,0\n");
  ok({"solve", "net"});
  EXPECT_EQ(summary()["baseline"]["cost"], 250 + 3 * 5);
  EXPECT_EQ(cost(), 35 + 3 * 1 + 2);
  EXPECT_EQ(summary()["baseline"]["saving_by_reassigning"], 160);
}

TEST_F(Today, GivesNoSavingIfItLacksACustomer) {
  put("net/today.csv", "customer,dc\nA,East\n");
  put("table.csv", "scenario,edit,item,value\ndear,scale_freight,,2\n");
  ok({"scenarios", "net", "table.csv", "--set", "unmet_cost=1000", "--out", "out"});
  EXPECT_TRUE(summary("out/00-base")["baseline"]["saving"].is_null());
  EXPECT_THAT(summary("out/00-base")["assumptions"].dump(), HasSubstr("does not say who serves 'B'"));
  for (const Json& row : rows("out/comparison.csv")) EXPECT_EQ(row["saving_on_today"], "");
}

TEST_F(Today, IsGivenUpOnCtrlCAndWhenItsTimeIsOver) {
  const Network net = read_network(at("net"));
  const std::atomic<bool> cancel = true;
  Options interrupted{.cancel = &cancel};
  Options plain;
  std::string assumed;
  const auto assume = [&](const std::string& sentence) { assumed = sentence; };
  EXPECT_FALSE(take_baseline(net, std::nullopt, interrupted, assume));
  EXPECT_FALSE(take_baseline(net, std::nullopt, plain, assume, 0));
  EXPECT_THAT(assumed, HasSubstr("no time to cost today"));
  EXPECT_EQ(take_baseline(net, std::nullopt, plain, assume, 100).value().verdict.cost.total(), 250);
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
