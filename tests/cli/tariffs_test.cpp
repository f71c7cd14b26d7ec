#include "cli/browser.hpp"

namespace echelon::test {
namespace {

/// Each customer gets 10 shipments of 2. West alone costs 10 + 30 + 80 and 20 of duty; both cost 130 + 30 + 30.
class RatedStudy : public Browser {
 protected:
  RatedStudy() {
    put("net/dcs.csv", "dc,fixed_cost,x,y,country\nWest,10,0,0,DE\nEast,120,100,0,CH\n");
    put("net/customers.csv", "customer,x,y,country,shipments\nAna,10,0,DE,10\nBob,90,0,CH,10\n");
    put("net/demand.csv", "customer,quantity\nAna,20\nBob,20\n");
    put("net/tariffs.csv", "mode,max_distance,max_weight,price,lead_time\npost,50,2,3,1\nroad,200,100,8,3\n");
    put("net/duties.csv", "origin,destination,unit_cost\nDE,CH,1\n");
    put("net/today.csv", "customer,dc\nAna,West\nBob,West\n");
  }
};

TEST_F(RatedStudy, DutiesStandApartFromFreight) {
  ok({"solve", "net"});
  EXPECT_EQ(cost(), 140);
  EXPECT_EQ(summary()["cost_breakdown"]["customer_freight"], 110);
  EXPECT_EQ(summary()["cost_breakdown"]["duties"], 20);
  EXPECT_EQ(rows("out/assignments.csv")[1]["duty"], "20");
  EXPECT_EQ(rows("out/cost_to_serve.csv")[1]["duties"], "20");
}

TEST_F(RatedStudy, CheckShowsTodaysFreightByDcAndMode) {
  const std::string out = ok({"check", "net"}).out;
  for (const char* line :
       {" 30                 20  'West' by 'post'\n", " 80                 20  'West' by 'road', abroad\n",
        " 30                 20  all at home\n", " 110                 40  all\n"})
    EXPECT_THAT(out, HasSubstr(line));
}

TEST_F(RatedStudy, TheRatedLanesCostTheSame) {
  ok({"convert", "net", "--rated-lanes", "--out", "lanes"});
  EXPECT_EQ(count(rows("lanes/customer_lanes.csv")), 4);
  EXPECT_FALSE(fs::exists(at("lanes/tariffs.csv")));
  ok({"solve", "lanes"});
  EXPECT_EQ(cost(), 140);
}

TEST_F(RatedStudy, ScenariosScaleTheCardKeepTheSizesAndPromiseDays) {
  put("table.csv",
      "scenario,edit,item,value\ndear,scale_freight,road,1.5\nmore,scale_demand,,1.5\nfast,service_level,1 day,90%\n");
  ok({"scenarios", "net", "table.csv", "--out", "study"});
  EXPECT_EQ(cost("study/01-dear"), 180);
  EXPECT_EQ(cost("study/02-more"), 10 + 1.5 * 130);
  EXPECT_EQ(cost("study/03-fast"), 190);
  EXPECT_THAT(shown("study/comparison.html"), HasSubstr("to be served within 1 day: 90%"));
}

TEST_F(RatedStudy, ALevelInDaysHoldsForItsAreaFromItsPeriodOnAtThatPeriodsPrices) {
  put("net/periods.csv", "period,freight_factor,fixed_cost_factor\n2028,1,1\n2029,1.5,2\n");
  put("net/service_levels.csv", "share,lead_time,area,period\n95%,2,CH,2029..\n");
  ok({"solve", "net", "--workbook"});
  // In 2029, East alone sends by road to Ana, whom the level does not count: 240 + 1.5 x 110. Both cost 260 + 1.5 x 60.
  EXPECT_EQ(cost(), 140 + 350);
  EXPECT_EQ(summary()["service_levels"][0]["reached"], 1);
  EXPECT_THAT(text("out/cost_to_serve.csv"), HasSubstr(",closing,period,duties,"));
  const std::string page = shown("out/report.html");
  for (const char* words :
       {"within 2 days in CH in 2029 (today 0%)", "Load served, by days", "Service by area", "Duties"})
    EXPECT_THAT(page, HasSubstr(words));
  EXPECT_EQ(printed_pages("out/report.html", "A4"), 2);
  put("net/service_levels.csv", "share,lead_time,area\n95%,0.5,CH\n");
  expect_refusal({"solve", "net"}, 3, "95% of the load within 0.5 days in 'CH', but only 0%");
}

TEST_F(RatedStudy, GreenfieldPricesItsNewSitesByTheCardAndTheirCountry) {
  fs::remove(at("net/dcs.csv"));
  ok({"greenfield", "net", "--dcs", "1..2", "--out", "sites"});
  EXPECT_EQ(cost("sites/dcs-1"), 110);
  EXPECT_EQ(cost("sites/dcs-2"), 60);
  put("net/tariffs.csv", "origin,price\nElsewhere,1\n");
  expect_refusal({"greenfield", "net", "--dcs", "1", "--out", "sites"}, 2, "no lane from a new DC");
}

}  // namespace
}  // namespace echelon::test
