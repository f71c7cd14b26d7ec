#include <gtest/gtest.h>

#include <string>

#include "files/small_tables.hpp"

namespace echelon::test {
namespace {

class PeriodTables : public SmallTables {
 protected:
  PeriodTables() { put("net/periods.csv", "period,weight,demand_factor,max_open_dcs\n2030,25%,1.5,\n2031,0.75,,1\n"); }
};

TEST_F(PeriodTables, AreReadWithTheirDemandAndOutages) {
  put("net/demand.csv", "customer,quantity,period\nAna,10,\nBob,20,\nBob,7,2031\n");
  put("net/dc_periods.csv", "dc,period,status,capacity\n007,2030,closed,\n007,2031,,0\n");
  const Network net = read();
  EXPECT_EQ(net.periods.at(0).weight, 0.25);
  EXPECT_EQ(net.periods[0].demand_factor, 1.5);
  EXPECT_EQ(net.periods[0].max_open_dcs, std::nullopt);
  EXPECT_EQ(net.periods.at(1).max_open_dcs, 1);
  EXPECT_EQ(net.demand.at(1).quantity, 20);
  EXPECT_EQ(net.demand.at(2).period, 1);
  EXPECT_EQ(net.dc_periods.at(0).status, DcStatus::kClosed);
  EXPECT_EQ(net.dc_periods[0].capacity, std::nullopt);
  EXPECT_EQ(net.dc_periods.at(1).capacity, 0);
  EXPECT_EQ(warnings_, "");
}

TEST_F(PeriodTables, AnUnknownPeriodIsAFault) {
  EXPECT_THAT(fault_with("demand.csv", "customer,quantity,period\nAna,10,2030\nBob,20,2032\n"),
              AllOf(HasSubstr("demand.csv, row 3, column period"), HasSubstr("2032")));
}

TEST_F(PeriodTables, YearsAcrossTheDemandAreNotProducts) {
  EXPECT_THAT(fault_with("demand.csv", "customer,2030,2031\nAna,10,11\nBob,20,22\n"), HasSubstr("is a period"));
}

TEST_F(PeriodTables, ATableThatHoldsInAllRefusesTheColumn) {
  EXPECT_THAT(fault_with("dcs.csv", "dc,fixed_cost,period\nSão Paulo,1,2030\n007,2,2031\n"),
              AllOf(HasSubstr("dcs.csv"), HasSubstr("period")));
}

TEST_F(PeriodTables, TooManyAreRefusedAtTheFirstTooMany) {
  std::string rows = "period\n";
  for (int day = 1; day <= 365; ++day) rows += "day " + std::to_string(day) + "\n";
  EXPECT_THAT(fault_with("periods.csv", rows), AllOf(HasSubstr("row 122"), HasSubstr("more than 120 periods")));
}

TEST_F(SmallTables, APeriodColumnNeedsThePeriods) {
  EXPECT_THAT(fault_with("demand.csv", "customer,quantity,period\nAna,10,2030\nBob,20,2031\n"),
              AllOf(HasSubstr("demand.csv"), HasSubstr("periods")));
}

TEST_F(SmallTables, AnExistingDcWithSizesNamesOne) {
  put("net/dc_sizes.csv", "dc,size,fixed_cost,opening_cost\n007,small,5,10\n007,large,9,30\n");
  put("net/dcs.csv", "dc,existing,closing_cost\nSão Paulo,no,\n007,large,4\n");
  const Dc dc = read().dcs.at(1);
  EXPECT_TRUE(dc.existing);
  EXPECT_EQ(dc.existing_size, 1);
  EXPECT_EQ(dc.sizes.at(1).opening_cost, 30);
  EXPECT_THAT(fault_with("dcs.csv", "dc,existing\nSão Paulo,no\n007,yes\n"), HasSubstr("row 3, column existing"));
  EXPECT_THAT(fault_with("dcs.csv", "dc,closing_cost\nSão Paulo,-5\n007,\n"), HasSubstr("row 2, column closing_cost"));
}

TEST_F(SmallTables, StockNeedsItsLoad) {
  EXPECT_THAT(fault_with("dcs.csv", "dc,stock_cost\nSão Paulo,5\n007,\n"), HasSubstr("stock_load"));
}

}  // namespace
}  // namespace echelon::test
