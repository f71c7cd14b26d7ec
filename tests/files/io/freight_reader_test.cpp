#include <gtest/gtest.h>

#include "files/small_tables.hpp"

namespace echelon::test {
namespace {

TEST_F(SmallTables, AColumnThatHasOurNameAndAnotherMeaningIsAFaultUntilItIsIgnored) {
  EXPECT_THAT(fault_with("dcs.csv", "dc,fixed_cost,tier\nSão Paulo,1,gold\n007,2,silver\n"),
              HasSubstr("dcs.csv, row 3, column tier: 'silver' is not a finite number"));
  put("net/mapping.csv", "table,column,source\ndcs,ignore,tier\n");
  EXPECT_EQ(count(read().dcs), 2);
}

TEST_F(SmallTables, FaultsInFlowRulesNameTheirCell) {
  EXPECT_THAT(fault_with("flow_limits.csv", "leg,origin,mode,max\ncustomer,Rio,,5\ncustomer,,rial,5\n"),
              AllOf(HasSubstr("row 2, column origin"), HasSubstr("row 3, column mode")));
  put("net/transfer_lanes.csv", "from_dc,to_dc,unit_cost\n007,São Paulo,1\nSão Paulo,007,1\n");
  EXPECT_THAT(fault_with("flow_limits.csv", "leg,origin,min\ntransfer,007,5\n"),
              HasSubstr("row 2, column min: the lane from '007' to 'São Paulo' lies on a circle"));
  fs::remove(at("net/flow_limits.csv"));
  EXPECT_THAT(fault_with("transfer_lanes.csv", "from_dc,to_dc,unit_cost\n007,007,1\n"),
              HasSubstr("cannot send to itself"));
  EXPECT_THAT(fault_with("transfer_lanes.csv", "from_dc,to_dc,unit_cost,min_charge\n007,São Paulo,1,5\n"),
              HasSubstr("column 4: 'min_charge' asks for a charge for shipments before the last leg"));
  fs::remove(at("net/transfer_lanes.csv"));
  EXPECT_THAT(fault_with("settings.csv", "setting,value\nmax_mean_distance,9\n"),
              HasSubstr("row 2, column distance: not given, so max_mean_distance cannot be checked"));
  fs::remove(at("net/settings.csv"));
  EXPECT_THAT(fault_with("customer_lanes.csv", "dc,customer,unit_cost,product,shipment_cost\n007,Ana,1,product,2\n"),
              HasSubstr("row 2, column shipment_cost"));
}

TEST_F(SmallTables, ALimitOnAModeThatIsSpeltInTwoWaysIsRefused) {
  put("net/customer_lanes.csv", "dc,customer,unit_cost,mode\n007,Ana,1,rail\n007,Bob,1,Rail\n");
  EXPECT_EQ(count(read().customer_leg.lanes), 2);
  EXPECT_THAT(fault_with("flow_limits.csv", "leg,mode,max\ncustomer,rail,5\n"),
              HasSubstr("row 2, column mode: the customer leg also has the mode 'Rail'"));
}

TEST_F(SmallTables, RoadDistancesTakeCarbonAndChargesFromTheRates) {
  put("net/customer_lanes.csv", "dc,customer,distance,co2,capacity\n007,Ana,10,,\n007,Bob,20,7,30\n");
  put("net/rates.csv", "leg,cost_per_km,co2_per_km,min_charge\ncustomer,1,0.5,40\n");
  put("net/transfer_distances.csv", "from_dc,007,São Paulo\n007,0,8\nSão Paulo,,0\n");
  put("net/rates.csv", text("net/rates.csv") + "transfer,2,,\n");
  const Network net = read();
  EXPECT_THAT(net.customer_leg.details,
              testing::ElementsAre(LaneDetails{5, kUnlimited, 0, 40}, LaneDetails{7, 30, 0, 40}));
  ASSERT_EQ(count(net.transfer_leg.lanes), 1);
  EXPECT_EQ(net.transfer_leg.lanes[0].unit_cost, 16);
  EXPECT_THAT(warnings_, Not(HasSubstr("not used")));
}

TEST_F(SmallTables, RatesBesideLanesGetAWarning) {
  put("net/rates.csv", "leg,cost_per_km\ncustomer,1\n");
  read();
  EXPECT_THAT(warnings_, HasSubstr("the customer leg has lanes, so its rates are not used"));
  EXPECT_THAT(fault_with("settings.csv", "setting,value\nunlisted_lanes,rates\n"), HasSubstr("needs coordinates"));
}

TEST_F(SmallTables, ASettingIsReadByTheTablesDecimalMark) {
  put("net/settings.csv", "setting,value\ncarbon_price,1.125\n");
  EXPECT_EQ(read().carbon_price, 1.125);
  put("net/settings.csv", "setting;value\ncarbon_price;1.125\n");
  options_.decimal = DecimalMark::kComma;
  put("net/dcs.csv", "dc\nSão Paulo\n007\n");
  EXPECT_EQ(read().carbon_price, 1125);
}

}  // namespace
}  // namespace echelon::test
