#include "cli/browser.hpp"

namespace echelon::test {
namespace {

/// Mill's trucks cost 10 + 0.1 a km, so 20 to West and 30 to East. With both DCs, 3 trucks go to each for 150, and the
/// deliveries cost 100. The fast line makes all for 50, where the slow one could make only 80.
class TruckedStudy : public Browser {
 protected:
  TruckedStudy() {
    put("net/plants.csv", "plant,x,y\nMill,0,0\n");
    put("net/lines.csv", "plant,line,capacity,fixed_cost\nMill,slow,80,20\nMill,fast,60,50\n");
    put("net/production.csv", "plant,unit_cost,line,line_use\nMill,0,slow,\nMill,0,fast,0.5\n");
    put("net/dcs.csv", "dc,fixed_cost,x,y\nWest,10,100,0\nEast,10,200,0\n");
    put("net/demand.csv", "customer,quantity\nAna,60\nBob,40\n");
    put("net/customer_lanes.csv", "dc,customer,unit_cost\nWest,Ana,1\nWest,Bob,4\nEast,Ana,4\nEast,Bob,1\n");
    put("net/rates.csv", "leg,truck_cost,truck_cost_per_km,truck_capacity,min_trucks\nplant,10,0.1,25,3\n");
  }

  std::string refusal(const std::string& table, const std::string& text) {
    put("net/" + table, text);
    const auto checked = echelon({"check", "net"});
    EXPECT_EQ(checked.status, 2);
    return checked.err;
  }
};

TEST_F(TruckedStudy, ThePlanCountsTrucksAndLines) {
  ok({"solve", "net"});
  EXPECT_EQ(cost(), 20 + 150 + 100 + 50);
  EXPECT_EQ(summary()["cost_breakdown"]["plant_freight"], 150);
  EXPECT_EQ(summary()["cost_breakdown"]["plant_fixed"], 50);
  const auto east = rows("out/lane_usage.csv").at(1);
  for (const auto& [column, cell] :
       {std::pair("destination", "East"), {"weight", "40"}, {"trucks", "3"}, {"cost", "90"}})
    EXPECT_EQ(east[column], cell);
  EXPECT_EQ(rows("out/plant_output.csv")[0]["line"], "fast");
  EXPECT_EQ(rows("out/plant_output.csv")[0]["quantity"], "100");
  EXPECT_EQ(rows("out/line_usage.csv")[1]["used"], "50");
  EXPECT_EQ(rows("out/cost_to_serve.csv")[1]["cost"], "160");
  const std::string page = shown("out/report.html");
  for (const char* words :
       {"6 trucks on 2 lanes, 67% full in all", "3 trucks · 53% full", "Use of lines", "Mill, fast"})
    EXPECT_THAT(page, HasSubstr(words));
}

TEST_F(TruckedStudy, EveryCommandKeepsTheCharges) {
  ok({"solve", "net"});
  ok({"evaluate", "net", "out", "--out", "again"});
  EXPECT_EQ(cost("again"), 320);
  ok({"convert", "net", "--out", "plain.xlsx"});
  ok({"solve", "plain.xlsx", "--out", "converted"});
  EXPECT_EQ(cost("converted"), 320);
  ok({"explain", "net", "out", "--out", "why"});
  // West alone takes 4 trucks: 10 + 80 + 220 + 50.
  EXPECT_NEAR(std::stod(rows("why/site_values.csv").at(1)["extra_cost"].get<std::string>()), 360 - 320, 1e-6);
  put("table.csv", "scenario,edit,item,value\ndear,scale_freight,plant,2\n");
  ok({"scenarios", "net", "table.csv", "--out", "study"});
  EXPECT_EQ(cost("study/01-dear"), 360 + 80);
  put("net/periods.csv", "period,freight_factor,fixed_cost_factor\n2028,1,2\n2029,2,1\n");
  ok({"solve", "net", "--out", "years"});
  EXPECT_EQ(cost("years"), (320 + 70) + (320 + 250));
}

/// The DC's first 60 come in three full trucks, so one more from Near takes a twentieth of a truck, and saves 1.
TEST_F(TruckedStudy, ALimitIsValuedOnTheLanesInUse) {
  put("one/plants.csv", "plant,capacity\nNear,60\nFar,\nUnused,\n");
  put("one/production.csv", "plant,unit_cost\nNear,0\nFar,0\nUnused,0\n");
  put("one/dcs.csv", "dc\nDC\n");
  put("one/demand.csv", "customer,quantity\nShop,100\n");
  put("one/customer_lanes.csv", "dc,customer,unit_cost\nDC,Shop,0\n");
  put("one/plant_lanes.csv",
      "plant,dc,unit_cost,fixed_cost,truck_cost,truck_capacity\nNear,DC,1,,5,20\nFar,DC,2,3,,\nUnused,DC,0.5,200,,\n");
  ok({"solve", "one"});
  EXPECT_EQ(cost(), 140 + 15 + 3);
  ok({"explain", "one", "out", "--out", "why"});
  EXPECT_NEAR(std::stod(rows("why/limit_values.csv").at(0)["value"].get<std::string>()), 1 - 0.25, 1e-6);
}

TEST_F(TruckedStudy, ALaneWithADistanceTakesTheRatesTrucksUnlessItHasItsOwn) {
  put("net/plant_lanes.csv", "plant,dc,distance,min_trucks\nMill,West,100,\nMill,East,100,1\n");
  ok({"solve", "net"});
  EXPECT_EQ(cost(), 20 + 5 * 20 + 100 + 50);
}

TEST_F(TruckedStudy, ALineMayHaveItsSpeedInPlaceOfItsUse) {
  put("net/production.csv", "plant,unit_cost,line,line_speed\nMill,0,slow,\nMill,0,fast,2\n");
  ok({"solve", "net"});
  EXPECT_EQ(rows("out/line_usage.csv")[1]["used"], "50");
  EXPECT_THAT(refusal("production.csv", "plant,unit_cost,line,line_speed\nMill,0,fast,0\n"),
              HasSubstr("row 2, column line_speed: is 0"));
  EXPECT_THAT(refusal("production.csv", "plant,unit_cost,line,line_speed,line_use\nMill,0,fast,2,1\n"),
              HasSubstr("keep one of them"));
}

TEST_F(TruckedStudy, ChargesElsewhereAreRefused) {
  EXPECT_THAT(refusal("plant_lanes.csv", "plant,dc,unit_cost,product,fixed_cost\nMill,West,1,product,5\n"),
              HasSubstr("plant_lanes.csv, row 2, column fixed_cost"));
  EXPECT_THAT(refusal("plant_lanes.csv", "plant,dc,unit_cost,truck_cost\nMill,West,1,5\n"),
              HasSubstr("row 2, column truck_capacity"));
  fs::remove(at("net/plant_lanes.csv"));
  EXPECT_THAT(refusal("transfer_lanes.csv", "from_dc,to_dc,unit_cost,min_flow\nWest,East,1,\nEast,West,1,5\n"),
              HasSubstr("transfer_lanes.csv, row 3, column min_flow"));
  EXPECT_THAT(refusal("rates.csv", "leg,cost_per_km,min_flow\nplant,1,\ndirect,1,5\n"),
              HasSubstr("rates.csv, row 3, column min_flow"));
  EXPECT_THAT(refusal("production.csv", "plant,unit_cost,line\nMill,0,fats\n"), HasSubstr("has no line 'fats'"));
  EXPECT_THAT(refusal("customer_lanes.csv", "dc,customer,unit_cost,fixed_cost\nWest,Ana,1,5\n"),
              HasSubstr("only for lanes to plants and DCs"));
}

TEST_F(TruckedStudy, LinesDoNotBecomeFreeWhenTheirTableIsUnreadable) {
  for (const char* text : {"", "Werk,Linie,Stunden\nMill,slow,80\n"})
    EXPECT_THAT(refusal("lines.csv", text), HasSubstr("row 2, column line: plant 'Mill' has no line 'slow'"));
}

TEST_F(TruckedStudy, TheTransportLayoutsAreRead) {
  // Origin 1 fills destination 1, and origin 2 the other: 10 + 5 and 10 + 8.
  put("small.txt", "2 2\n10 5\n10 5\n1 9\n9 2\n5 6\n7 8\n");
  ok({"solve", "small.txt", "--format", "fctp"});
  EXPECT_EQ(cost(), 33);
  put("small.txt", "2 2\n10 5\n10 5\n1 9\n9 2\n5 6\n7 8\n4 4\n4 4\n");
  ok({"solve", "small.txt", "--format", "trucks"});
  EXPECT_EQ(cost(), 10 + 3 * 5 + 10 + 2 * 8);
}

}  // namespace
}  // namespace echelon::test
