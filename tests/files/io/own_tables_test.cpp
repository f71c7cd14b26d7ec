#include <gtest/gtest.h>

#include <string>
#include <utility>

#include "files/io/draft_mapping.hpp"
#include "files/small_tables.hpp"
#include "support/networks.hpp"

namespace echelon::test {
namespace {

class OwnTables : public SmallTables {
 protected:
  /// The file, laid over the sound folder, must give the same network.
  void expect_same(const std::string& file, const std::string& bytes) {
    put("net/" + file, bytes);
    EXPECT_EQ(fingerprint(read()), clean_) << bytes;
  }
  const decltype(fingerprint(Network{})) clean_ = fingerprint(read());
};

TEST_F(OwnTables, TotalsNotesAndCommentsAreSkippedAndReported) {
  expect_same("demand.csv", "customer,quantity\nAna,10\n#Eve,4\nBob,20\nGrand Total,30\n\nSource: sales, 2026\n");
  EXPECT_THAT(warnings_,
              AllOf(HasSubstr("1 row skipped as a total"), HasSubstr("as a note"), HasSubstr("commented out")));
  expect_same("demand.csv", "customer,product,quantity\nAna,,10\nAna,Total,10\nBob,,20\nBob,Total,20\n");
}

TEST_F(OwnTables, ACustomerMayBeCalledTotal) {
  put("net/demand.csv", "customer,quantity\nAna,10\nBob,20\nTotal,30\n");
  put("net/customer_lanes.csv", "dc,customer,unit_cost\n007,Ana,1\n007,Bob,2\n007,Total,3\n");
  EXPECT_EQ(read().demand.size(), 3);
  put("net/dcs.csv", "dc,latitude,longitude\n007,10,5\nTotal Logistics,20,6\nTotal,30,11\n");
  EXPECT_EQ(read().dcs.size(), 2);
}

TEST_F(OwnTables, UnitsAndWordsForNoLimit) {
  expect_same("dcs.csv", "DC,Fixed cost ($/year),Capacity [t]\nSão Paulo,1234.5,2000\n007,800,unlimited\n");
}

TEST_F(OwnTables, WhatCouldBeMisreadIsRefused) {
  EXPECT_THAT(fault_with("dcs.csv", "dc,fixed_cost\nSão Paulo,$1\n007,€2\n"),
              HasSubstr("row 3, column fixed_cost: '€2' is in another currency"));
  EXPECT_THAT(fault_with("dcs.csv", "dc,fixed_cost,capacity\nSão Paulo,1,234,\n007,800,\n"),
              HasSubstr("row 2: has more cells"));
  EXPECT_THAT(fault_with("demand.csv", "Ana,10\ncustomer,quantity\nBob,20\n"), HasSubstr("above the header"));
}

TEST_F(OwnTables, OrderLinesAreSummed) {
  expect_same("demand.csv", "order,customer,quantity\n1,Ana,4\n2,Bob,20\n3,Ana,6\n");
  EXPECT_THAT(warnings_, HasSubstr("3 lines are summed into 2"));
  EXPECT_THAT(fault_with("demand.csv", "customer,quantity\nAna,5\nBob,20\nAna,5\n"), HasSubstr("--sum-demand"));
  options_.sum_demand = true;
  EXPECT_EQ(fingerprint(read()), clean_);
}

TEST_F(OwnTables, MatricesEitherWayRoundAndDistances) {
  expect_same("customer_lanes.csv", "dc,Ana,Bob\nSão Paulo,1,2\n007,,3\n");
  expect_same("customer_lanes.csv", ";São Paulo;007\nAna;1;\nBob;2;3\nTotal;3;3\n");
  fs::remove(at("net/customer_lanes.csv"));
  put("net/customer_distances.csv", "dc,Ana,Bob\nSão Paulo,10,20\n007,,30\n");
  put("net/rates.csv", "leg,cost_per_km,base_cost,circuity\ncustomer,0.5,1,2\n");
  EXPECT_EQ(read().customer_leg.lanes.at(2).unit_cost, 16);
}

TEST_F(OwnTables, AMappingRenamesScalesAndFills) {
  fs::remove(at("net/dcs.csv"));
  put("net/Depots.csv", "Depot,Rent,capacity,Pallets\nSão Paulo,617.25,1,2000\n007,400,1,\n");
  EXPECT_THAT(draft_mapping(at("net"), {}), AllOf(HasSubstr("dcs,,Depots.csv,"), HasSubstr("dcs,fixed_cost,Rent,")));
  expect_same("mapping.csv",
              "table,column,source,scale,value\ndcs,,Depots,,\ndcs,dc,Depot,,\ndcs,fixed_cost,Rent,2,\ndcs,capacity,"
              "Pallets,,\ndcs,status,,,optional\n");
  EXPECT_THAT(fault_with("mapping.csv", "table,column,source\ndcs,,Depots\ndcs,dc,Site\n"), HasSubstr("lacks 'Site'"));
}

TEST_F(OwnTables, DegreesIdsAndSuspicions) {
  put("net/dcs.csv", "dc,latitude,longitude\nSão Paulo,23°30'S,46.5° W\n007,23°30'S,46°W\n");
  put("net/customers.csv", "customer,latitude,longitude\n1,-46,-23\nBob,-46,-23\nBOB,-46,-23\n");
  put("net/demand.csv", "customer,quantity\n1.0,10\n");
  put("net/customer_lanes.csv", "dc,customer,unit_cost\n007,1,3\n");
  const Location place = read().dcs[0].location.value_or(Location{});
  EXPECT_EQ(std::pair(place.latitude, place.longitude), std::pair(-23.5, -46.5));
  EXPECT_THAT(warnings_, AllOf(HasSubstr("may be swapped"), HasSubstr("differ only by case")));
}

TEST_F(OwnTables, AWorkbookKeepsSixteenDigitsAndEveryName) {
  Network net = two_dcs();
  net.dcs[0].fixed_cost = 0.1234567890123456;
  net.dcs[0].name = "_x0041_ _x000A_";
  write_network(net, at("book.xlsx"));
  const Dc dc = read_network(at("book.xlsx")).dcs[0];
  EXPECT_EQ(dc.fixed_cost, 0.1234567890123456);
  EXPECT_EQ(dc.name, net.dcs[0].name);
}

}  // namespace

}  // namespace echelon::test
