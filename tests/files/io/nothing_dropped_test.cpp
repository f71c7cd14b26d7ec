// What could change the plan is read, or is an error that has its way out.

#include "files/small_tables.hpp"
#include "files/table/workbook_writer.hpp"

namespace echelon::test {
namespace {

using NothingDropped = SmallTables;

TEST_F(NothingDropped, AMisspeltColumnOfAnyRuleIsAFault) {
  for (const auto& [header, meant] : {std::pair("Opening costs", "opening_cost"),
                                      {"closing_cst", "closing_cost"},
                                      {"exsting", "existing"},
                                      {"stock_costs", "stock_cost"}}) {
    EXPECT_THAT(fault_with("dcs.csv", std::string("dc,fixed_cost,") + header + "\nSão Paulo,1,1\n007,1,1\n"),
                HasSubstr(std::string("did you mean '") + meant + "'?"));
  }
}

TEST_F(NothingDropped, AMisnamedTableIsAFault) {
  for (const char* file : {"flow_limit.csv", "contracts.csv"}) {
    EXPECT_THAT(fault_with(file, "leg,origin,max\ncustomer,007,5\n"), HasSubstr("'flow_limits'"));
    fs::remove(at("net") / file);
  }
  EXPECT_THAT(fault_with("period.csv", "period,weight\n2030,1\n"), HasSubstr("'periods'"));
}

TEST_F(NothingDropped, ACellThatIsNoNumberIsAFaultWhereverItsRuleComesFrom) {
  const std::string lanes = "dc,customer,unit_cost,co2\n007,Ana,1,33 kg\n007,Bob,1,2\n";
  EXPECT_THAT(fault_with("customer_lanes.csv", lanes), HasSubstr("row 2, column co2: '33 kg'"));
  options_.settings = {{"max_co2", "1000"}};
  EXPECT_THAT(fault_with("customer_lanes.csv", lanes), HasSubstr("row 2, column co2: '33 kg'"));
}

TEST_F(NothingDropped, AChangeOrARateIsNoFactor) {
  for (const char* column : {"demand_factor", "weight", "discount"}) {
    EXPECT_THAT(fault_with("periods.csv", std::string("period,") + column + "\n2030,1\n2031,+8%\n"),
                AllOf(HasSubstr("row 3"), HasSubstr("'+8%'"), HasSubstr("1.08")));
  }
  EXPECT_THAT(fault_with("periods.csv", "period,discount\n2030,8%\n2031,8%\n"), HasSubstr("looks like a rate"));
  put("net/periods.csv", "period,demand_factor\n2030,1\n2031,108%\n");
  EXPECT_DOUBLE_EQ(read().periods.at(1).demand_factor, 1.08);
}

TEST_F(NothingDropped, ANoteBelowThePeriodsIsNoPeriod) {
  for (const std::string note : {"Draft", "as agreed in May 2029"}) {
    EXPECT_THAT(fault_with("periods.csv", "period,weight\n2030,1\n2031,2\n" + note + ",\n"),
                HasSubstr("begin it with #"));
  }
  EXPECT_THAT(fault_with("periods.csv", "period,weight\nMay,1\n```,\n"), HasSubstr("begin it with #"));
  put("net/periods.csv", "period,weight\n2030,1\n2031,2\n2032,\n");
  EXPECT_EQ(count(read().periods), 3);
  EXPECT_THAT(warnings_, HasSubstr("'2032' has no figures"));
}

TEST_F(NothingDropped, OrdersOfTwoYearsNeedAWordOnWhichCount) {
  EXPECT_THAT(fault_with("demand.csv",
                         "customer,quantity,date\nAna,10,2029-01-05\nBob,20,2029-06-01\nAna,30,2030-12-20\n"
                         "Bob,40,2030-07-01\n"),
              AllOf(HasSubstr("from 2029 to 2030"), HasSubstr("where_year")));
  put("net/mapping.csv", "table,column,source,scale,value\ndemand,where_year,date,,2030\n");
  EXPECT_EQ(read().demand.at(0).quantity, 30);
  put("net/mapping.csv", "table,column,source,scale,value\ndemand,quantity,quantity,0.5,\n");
  EXPECT_EQ(read().demand.at(0).quantity, 20);
}

TEST_F(NothingDropped, OneProductInTwoUnitsIsAFault) {
  EXPECT_THAT(fault_with("demand.csv", "customer,product,quantity,unit\nAna,tea,10,kg\nBob,tea,2,t\n"),
              HasSubstr("their numbers are not converted"));
}

TEST_F(NothingDropped, ASlipInAGroupsNameIsAFaultButAnotherGroupIsNot) {
  put("net/groups.csv", "group,max_open\nCoast,1\n");
  EXPECT_THAT(fault_with("dcs.csv", "dc,fixed_cost,group\nSão Paulo,1,Coast\n007,1,Coats\n"),
              HasSubstr("did you mean 'Coast'?"));
  put("net/dcs.csv", "dc,fixed_cost,group\nSão Paulo,1,Coast\n007,1,Inland\n");
  EXPECT_EQ(count(read().groups), 2);
}

TEST_F(NothingDropped, AWorkbookBesideATextFileOfItsTableMustSayTheSame) {
  const auto rows = [](const RowSink& sink) {
    sink({"Ana", 10.0});
    sink({"Bob", 20.0});
  };
  StagedFiles files;
  stage_workbook({{"demand", {"customer", "quantity"}, rows}}, at("net/demand.xlsx"), files);
  files.commit();
  EXPECT_EQ(count(read().demand), 2);
  EXPECT_THAT(fault_with("demand.csv", "customer,quantity\nAna,10\nBob,21\n"), HasSubstr("and differ"));
}

TEST_F(NothingDropped, AFileOfPlacesThatIsNotThereIsAFault) {
  options_.places = {at("postcodes.txt")};
  EXPECT_THAT(input_error([&] { read(); }), HasSubstr("postcodes.txt: there is no such file"));
}

}  // namespace
}  // namespace echelon::test
