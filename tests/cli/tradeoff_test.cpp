#include <gtest/gtest.h>

#include "cli/program.hpp"

namespace echelon::test {
namespace {

/// One customer. The nearer a DC, the cleaner and the dearer; only Odd is both far and dear.
class Tradeoff : public Program {
 protected:
  Tradeoff() {
    put("net/dcs.csv", "dc,fixed_cost\nFar,10\nMiddle,20\nOdd,30\nNear,60\n");
    put("net/demand.csv", "customer,quantity\nA,1\n");
    put("net/customer_lanes.csv",
        "dc,customer,unit_cost,distance,co2\nFar,A,0,100,10\nMiddle,A,0,50,5\nOdd,A,0,70,7\nNear,A,0,10,1\n");
  }
};

TEST_F(Tradeoff, GoesFromTheCheapestToTheCleanestWithThePriceOfEachStep) {
  EXPECT_THAT(ok({"tradeoff", "net", "--against", "co2", "--points", "9", "--out", "out"}).out,
              HasSubstr("3 points of the 9"));
  EXPECT_THAT(text("out/frontier.csv"),
              AllOf(testing::StartsWith("limit,cost,lower_bound,co2,mean_distance,folder,"),
                    HasSubstr("\n,10,10,10,100,point-1,"), HasSubstr(",20,20,5,50,point-2,0,optimal,10,2,2,2,"),
                    HasSubstr(",60,60,1,10,point-3,0,optimal,50,10,")));
  EXPECT_EQ(summary("out/point-3")["co2"], 1);
  ok({"tradeoff", "net", "--against", "distance", "--points", "2", "--out", "near"});
  EXPECT_EQ(cost("near/point-2"), 60);
}

TEST_F(Tradeoff, KeepsTheModeOfADelivery) {
  put("net/customer_lanes.csv", "dc,customer,unit_cost,mode,co2\nFar,A,0,van,10\nFar,A,1,bike,0\nNear,A,0,van,4\n");
  ok({"tradeoff", "net", "--against", "co2", "--out", "out"});
  EXPECT_EQ(summary("out/point-2")["co2"], 4);
  EXPECT_FALSE(fs::exists(at("out/point-3")));
  expect_refusal({"tradeoff", "net", "--against", "distance", "--out", "other"}, 2, "has no distance");
  expect_refusal({"solve", "net", "--set", "max_mean_distance=5"}, 2, "has no distance");
}

TEST_F(Tradeoff, RefusesWhatItCannotDo) {
  expect_refusal({"tradeoff", example_, "--against", "co2", "--out", "out"}, 2, "nothing in the network emits CO2");
  expect_refusal({"tradeoff", "net", "--against", "co2", "--points", "1", "--out", "out"}, 2, "between 2 and 100");
  expect_refusal({"tradeoff", "net", "--against", "co2", "--set", "max_co2=0.5", "--out", "out"}, 3, "max_co2");
}

TEST_F(Tradeoff, ScenariosEditTheSameFigures) {
  put("net/flow_limits.csv", "leg,origin,min,max\ncustomer,Far,,1\n");
  put("edits.csv",
      "scenario,edit,item,value\ncap,max_co2,,6\ntax,carbon_price,,20\nnear,max_mean_distance,,20\n"
      "clean,max_co2,,6\nclean,scale_co2,customer,-50%\nless,scale_flow_max,,0.5\n");
  ok({"scenarios", "net", "edits.csv", "--out", "out"});
  for (const char* row :
       {"cap,optimal,20,", "tax,optimal,80,", "near,optimal,60,", "clean,optimal,10,", "less,optimal,20,"})
    EXPECT_THAT(text("out/comparison.csv"), HasSubstr(row));
}

}  // namespace
}  // namespace echelon::test
