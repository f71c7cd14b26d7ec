#include "cli/program.hpp"

namespace echelon::test {
namespace {

/// One shop of 10, which North serves at 1 a unit and South at 2.
class Changes : public Program {
 protected:
  Changes() {
    put("net/dcs.csv", "dc,fixed_cost\nNorth,0\nSouth,0\n");
    put("net/demand.csv", "customer,quantity\nShop,10\n");
    put("net/customer_lanes.csv", "dc,customer,unit_cost\nNorth,Shop,1\nSouth,Shop,2\n");
  }

  /// The base's cost, and then that of each scenario.
  std::vector<double> costs_with(const std::string& edits) {
    put("table.csv", "scenario,edit,item,value,period\n" + edits);
    ok({"scenarios", "net", "table.csv", "--out", "out"});
    std::vector<double> costs;
    for (const Json& row : rows("out/comparison.csv")) costs.push_back(std::stod(row["cost"].get<std::string>()));
    return costs;
  }

  void expect_refused(const std::string& table, const std::string& words) {
    put("table.csv", table);
    expect_refusal({"scenarios", "net", "table.csv", "--out", "out"}, 2, words);
  }

  static auto are(const std::vector<double>& costs) { return testing::Pointwise(testing::DoubleNear(1e-6), costs); }
};

TEST_F(Changes, AFrozenDcThatHasGrownStillCostsSomethingToClose) {
  put("net/dcs.csv", "dc,fixed_cost,existing,opening_cost,closing_cost\nNorth,,small,,1000\nSouth,50,,5000,\n");
  put("net/dc_sizes.csv", "dc,size,fixed_cost,capacity,opening_cost\nNorth,small,10,5,100\nNorth,large,20,30,300\n");
  EXPECT_THAT(costs_with("move,freeze,,,\nmove,close,North,,\nmove,open,South,,\n"),
              are({20 + 200 + 10, 1000 + 5000 + 50 + 20}));
}

TEST_F(Changes, AFrozenDcThatShrinksPaysInFullToGrowAgain) {
  put("net/dcs.csv", "dc,fixed_cost,existing\nNorth,,large\nSouth,9000,\n");
  put("net/dc_sizes.csv",
      "dc,size,fixed_cost,capacity,opening_cost\nNorth,large,1000,99,300\nNorth,small,10,10,100\nNorth,medium,200,20,"
      "200\n");
  put("net/periods.csv", "period,demand_factor\n2030,1\n2031,2\n");
  EXPECT_THAT(costs_with("same,freeze,,,\n"), are({10 + 10 + 100 + 200 + 20, 340}));
}

TEST_F(Changes, APlantThatThePlanClosesStaysClosed) {
  put("net/plants.csv", "plant,fixed_cost,existing,closing_cost\nMill,20,yes,30\n");
  put("net/production.csv", "plant,unit_cost\nMill,1\n");
  put("net/plant_lanes.csv", "plant,dc,unit_cost\nMill,North,1\n");
  put("net/periods.csv", "period,weight,demand_factor\nbusy,1,1\nidle,1,0\nstill idle,1,0\n");
  ok({"solve", "net", "--out", "plan"});
  ok({"evaluate", "net", "plan", "--out", "out"});
  EXPECT_EQ(cost("plan"), 20 + 10 * 3 + 30);
  EXPECT_EQ(cost(), 80);
  ok({"explain", "net", "plan", "--out", "why"});
  EXPECT_THAT(text("why/explanation.html"), HasSubstr("\"cost\":80"));
}

TEST_F(Changes, MoreDemandComesInMoreShipments) {
  put("net/customers.csv", "customer,shipments\nShop,5\n");
  put("net/customer_lanes.csv", "dc,customer,unit_cost,shipment_cost\nNorth,Shop,1,7\n");
  EXPECT_THAT(costs_with("all,scale_demand,,2,\nshop,scale_demand,Shop,3,\nproduct,scale_product_demand,,0.2,\n"),
              are({10 + 5 * 7, 2 * 45, 3 * 45, 9}));
  put("net/periods.csv", "period,demand_factor\n2030,1\n2031,2\n");
  EXPECT_THAT(costs_with("late,scale_period_demand,2031,2,\nearly,scale_demand,Shop,3,2030\n"),
              are({3 * 45, 5 * 45, 5 * 45}));
  // Without a row for all periods, the 5 shipments are those of the mean of 10.
  put("net/demand.csv", "customer,quantity,period\nShop,4,2030\nShop,16,2031\n");
  EXPECT_THAT(costs_with("late,scale_period_demand,2031,2,\n"), are({20 * 4.5, 36 * 4.5}));
}

TEST_F(Changes, AnEditWithAPeriodHoldsOnlyThen) {
  put("net/periods.csv", "period,demand_factor\n2030,1\n2031,2\n2032,4\n");
  EXPECT_THAT(costs_with("late,close,North,,2030\nspan,close,North,,2031..2032\nboom,scale_demand,,+50%,2031\n"
                         "skip,unmet_cost,,0.5,2032\n"),
              are({70, 70 + 10, 70 + 60, 70 + 10, 70 - 20}));
  const std::string header = "scenario,edit,item,value,period\n";
  expect_refused(header + "a,scale_fixed_cost,North,2,2031\n",
                 "row 2, column period: fixed_cost of dcs holds in all periods");
  expect_refused(header + "a,close,North,,2040\n", "unknown period '2040'");
  expect_refused("scenario,edit,item,year\na,close,North,2030\n", "did you mean 'period'");
  expect_refused("scenario,edit,value,customer\na,scale_demand,2,Shop\n",
                 "narrowed by the columns item, where and period");
}

TEST_F(Changes, AnEditHoldsAlsoInPeriodsThatHaveTheirOwnFigure) {
  put("net/customer_lanes.csv", "dc,customer,unit_cost,co2\nNorth,Shop,1,3\nSouth,Shop,2,1\n");
  put("net/periods.csv", "period,max_co2\n2030,100\n2031,50\n");
  put("net/dc_periods.csv", "dc,period,capacity\nNorth,2031,15\n");
  EXPECT_THAT(costs_with("cap,max_co2,,10,\nsmall,scale_capacity,North,0.5,\n"), are({20, 40, 30}));
}

TEST_F(Changes, TheBaseEndsNoDearerThanItsStart) {
  generate_hard();
  ok({"solve", "hard", "--iterations", "40", "--searches", "2", "--out", "shown"});
  put("table.csv", "scenario,edit,item,value\nsame,freeze,,\n");
  ok({"scenarios", "hard", "table.csv", "--start", "shown", "--iterations", "1", "--searches", "1", "--out", "out"});
  EXPECT_LE(cost("out/00-base"), cost("shown") * (1 + 1e-9));
  EXPECT_LE(cost("out/01-same"), cost("shown") * (1 + 1e-9));
}

}  // namespace
}  // namespace echelon::test
