// A refusal ends with a line of mapping, and with that line the files are read.
#include <string>
#include <vector>

#include "files/shop_tables.hpp"

namespace echelon::test {
namespace {

using testing::ElementsAre;

class Refusals : public ShopTables {
 protected:
  /// The user puts `word` for the one in capitals.
  Network read_as_advised(Files files, const std::string& blank = "", const std::string& word = "") {
    const std::string refusal = fault(files);
    const std::size_t at = refusal.rfind("the line ");
    EXPECT_NE(at, std::string::npos) << refusal;
    std::string line = refusal.substr(at + std::string("the line ").size());
    if (!blank.empty()) line.replace(line.find(blank), blank.size(), word);
    files.try_emplace("mapping.csv", mapping("")).first->second += line + "\n";
    return read(files);
  }
  void expect_usual_loads_as_advised(const Files& files, const std::string& blank = "", const std::string& word = "") {
    EXPECT_THAT(customer_loads(read_as_advised(files, blank, word)), ElementsAre(20, 25, 30));
  }
  std::vector<double> by_period(const Files& files) {
    const Network net = read(files);
    std::vector<double> totals(net.periods.size());
    for (const Demand& row : net.demand) totals.at(row.period) += row.quantity;
    return totals;
  }

  const std::string shops_ = "customer,quantity,invoice\nBakery,20,1\nGrocer,25,2\nHotel,30,3\n";
};

TEST_F(Refusals, OfRowsThatAreNoDemand) {
  expect_usual_loads_as_advised({{"demand.csv", shops_ + ",4,4\n"}});
  expect_usual_loads_as_advised({{"demand.csv", shops_ + "Diner,-2,4\n"}});
  expect_usual_loads_as_advised({{"demand.csv", shops_ + "Hotel,30,3\n"}});
  expect_usual_loads_as_advised({{"customer_lanes.csv", "dc,customer,unit_cost\nNorth,Bakery,1\nNorth,Canteen,1\n"}});
}

TEST_F(Refusals, OfNamesAndWords) {
  expect_usual_loads_as_advised({{"demand.csv", ""}, {"Sales.csv", shops_ + "#a,b,c\n"}}, "FILE", "Sales.csv");
  expect_usual_loads_as_advised({{"demand.csv", "customer,Stk\nBakery,20\nGrocer,25\nHotel,30\n"}}, "HEADER", "Stk");
  EXPECT_EQ(
      read_as_advised({{"dcs.csv", "dc,fixed_cost,status\nNorth,1,\nSouth,1,1\n"}}, "MEANING", "open").dcs[1].status,
      DcStatus::kOpen);
  EXPECT_EQ(read_as_advised({{"dcs.csv", "dc,fixed_cost\nNorth,owned\nSouth,1\n"}}, "MEANING", "7").dcs[0].fixed_cost,
            7);
}

TEST_F(Refusals, OfDemandThatWouldCountTwice) {
  expect_usual_loads_as_advised(
      {{"demand.csv", ""},
       {"customer_lanes.csv",
        "dc,customer,quantity,unit_cost\nNorth,Bakery,20,1\nNorth,Grocer,25,1\nNorth,Hotel,30,1\nSouth,Hotel,30,2\n"},
       {"mapping.csv", mapping("demand,,customer_lanes\ncustomer_lanes,,customer_lanes\n")}});
  options_.sum_demand = true;
  expect_usual_loads_as_advised(
      {{"demand.csv",
        ",quantity,,revenue,\ncustomer,rice,tea,rice,tea\nBakery,9,11,16,60\nGrocer,21,4,40,25\nHotel,23,7,41,50\n"}});
}

TEST_F(Refusals, AMatrixLeavesOutRowNumbersAndWhatIsIgnored) {
  const Fingerprint clean = fingerprint(read({}));
  EXPECT_EQ(fingerprint(read({{"customer_lanes.csv", ",dc,Bakery,Grocer,Hotel\n0,North,1,2,4\n1,South,5,3,1\n"}})),
            clean);
  Files files{{"customer_lanes.csv", "dc,Manager,Bakery,Grocer,Hotel\nNorth,Ann,1,2,4\nSouth,Bo,5,3,1\n"},
              {"mapping.csv", mapping("customer_lanes,ignore,Manager\n")}};
  EXPECT_EQ(fingerprint(read(files)), clean);
  files["customer_lanes.csv"] = "dc,Manager,Bakery,Grocer,Hotel\nNorth,Ann,1,2,4\nSouth,Bo,5,x,1\n";
  EXPECT_THAT(fault(files), HasSubstr("row 3, column 4"));
}

TEST_F(Refusals, AMappedTableOfDcsNeedsNoRent) {
  EXPECT_EQ(fault({{"dcs.csv", "OBJECTID,Site\n4,North\n9,South\n"}, {"mapping.csv", mapping("dcs,dc,Site\n")}}),
            "(no error)");
}

TEST_F(Refusals, APeriodIsTakenFromADate) {
  const auto files = [](const std::string& grain, const std::string& periods, const std::string& last_day) {
    return Files{
        {"demand.csv", "customer,day,quantity\nBakery,01/02/2026,1\nBakery,03/02/2026,2\nGrocer,01/04/2026,4\nHotel," +
                           last_day + ",8\n"},
        {"periods.csv", "period,weight\n" + periods},
        {"mapping.csv", mapping("demand,period_by,day,," + grain + "\n")}};
  };
  EXPECT_THAT(by_period(files("month", "Feb,1\n2026-04,1\n", "28/02/2026")), ElementsAre(11, 4));
  EXPECT_THAT(by_period(files("month", "1,1\n2,1\n3,1\n", "02/28/2026")), ElementsAre(5, 8, 2));
  EXPECT_THAT(by_period(files("quarter", "Q1 2026,1\nQ2,1\n", "28/02/2026")), ElementsAre(11, 4));
  EXPECT_THAT(by_period(files("year", "2026,1\nFY27,1\n", "01/02/2027")), ElementsAre(7, 8));
  EXPECT_EQ(read_as_advised(files("month", "Feb,1\nApr,1\n", "05/04/2026")).demand.back().period, 1);
  EXPECT_THAT(fault(files("month", "Feb,1\nApr,1\n", "28/02/2027")), HasSubstr("'Feb' of another year"));
  EXPECT_THAT(fault(files("month", "Feb,1\n", "28/02/2026")), HasSubstr("no period 2026-04"));
}

}  // namespace
}  // namespace echelon::test
